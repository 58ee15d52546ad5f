"""OCC's search export: the memos known to exist."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.template.defaultfilters import pluralize

from adjustments.terms import Kind
from memos.models import KnownMemo, Memo
from memos.store.database.lock import writing
from memos.workflow.audit_log import log
from memos.workflow.permissions import Actor, require
from memos.workflow.putting_away import keys_put_away

if TYPE_CHECKING:
    from memos.reading.index import IndexReading

# The desk's panel of missing memos. What is put away there is a memo's number, or a kind.
MISSING_PANEL = "missing"


def import_index(data: bytes, name: str, user: Actor) -> "IndexReading":
    # Imported here, so that starting the site does not compile the reader's patterns.
    from memos.reading.index import read_index

    require(user, "add_knownmemo")
    reading = read_index(data)
    rows = {
        entry.number: KnownMemo(
            number=entry.number,
            posted=entry.posted,
            effective=entry.effective,
            title=entry.title,
            symbols=list(entry.symbols),
            kinds=[kind.value for kind in entry.kinds],
        )
        for entry in reading.entries
    }
    with writing():
        KnownMemo.objects.bulk_create(
            rows.values(),
            batch_size=1000,
            update_conflicts=True,
            unique_fields=["number"],
            update_fields=["posted", "effective", "title", "symbols", "kinds"],
        )
        log(user, "imported the index", name, note=f"{len(rows):,} memo{pluralize(len(rows))}")
    return reading


def outcome(reading: "IndexReading") -> str:
    listed = len(reading.entries)
    return f"{listed:,} memo{pluralize(listed)} listed; {missing().count():,} not held."


def held() -> Exists:
    return Exists(Memo.objects.filter(number=OuterRef("number"), renumbered_to=""))


def missing() -> QuerySet[KnownMemo]:
    """The known memos of which the site has not even a draft."""
    return KnownMemo.objects.filter(~held())


def of_kind(kind: str) -> Q:
    return Q(kinds__icontains=f'"{kind}"')


def still_wanted() -> Q:
    """The known memos that staff have not put away, by their number or by each of their kinds."""
    keys = keys_put_away(MISSING_PANEL)
    wanted = ~Q(number__in=[0, *filter(str.isdecimal, keys)])
    if keys.isdisjoint(Kind):
        return wanted
    return wanted & reduce(or_, (of_kind(kind) for kind in Kind if kind not in keys), Q(kinds=[]))
