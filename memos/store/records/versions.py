"""A checked draft into the next public version of its memo."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from adjustments import terms
from memos.models import Counter, Memo, Mention, Overrule, SearchEntry
from memos.store.records import documents
from memos.store.records.provenance import derive_source


def put(
    row: Memo,
    value: terms.Memo,
    previous: Memo | None,
    overrules: Iterable[Overrule],
    at: dt.datetime,
    freed: Memo | None = None,
) -> terms.Memo:
    """Freeze and index the row, in place of `previous`. Returns the value with its references.

    It takes the number of `freed`, which had that by mistake, and is no correction of that one.
    """
    local_ref = row.local_ref or (previous.local_ref if previous else "")
    local_ref = local_ref or ("" if value.number else _next_ref((value.date or at).year))
    value = replace(value, ref=str(value.number or local_ref), local_ref=local_ref or None)
    row.corrects = previous
    for old in filter(None, [previous, freed]):
        old.state, old.ended_at = Memo.State.REPLACED, old.ended_at or at
        documents.derive_columns(old, old.as_published())
        old.save(update_fields=["state", "ended_at", "listing"])
        SearchEntry.objects.filter(pk=old.sort_key).delete()
        row.version = max(row.version, old.version + 1)
    row.open_errors, row.supersedes = 0, list(value.supersedes)
    derive_source(row, value)
    documents.freeze(row, value, at, overrules)
    row.save()
    Mention.objects.bulk_create(documents.mentions(row, value))
    SearchEntry.objects.bulk_create([documents.search_entry(row, value)])
    mark_replaced([value.ref, *value.supersedes, *(previous.supersedes if previous else ())])
    return value


def replacers(rows: Iterable[Memo]) -> dict[int, str]:
    """The newest published memo that supersedes each of these rows, by the row's key."""
    latest = [row for row in rows if row.state != Memo.State.REPLACED]
    pks = {ref: row.pk for row in latest for ref in (row.ref, row.local_ref) if ref}
    naming = Mention.objects.filter(role=Mention.Role.SUPERSEDES, key__in=pks, memo__ended_at=None)
    found = naming.order_by("sort_key", "pk").values_list("key", "memo__ref")
    return {pks[key]: ref for key, ref in found if pks.get(ref) != pks[key]}


def mark_replaced(refs: Iterable[str]) -> None:
    """Bring these memos' list entries up to date with what supersedes them."""
    rows = [row for ref in set(refs) for row in Memo.objects.latest_versions().with_ref(ref)]
    found = replacers(rows)
    for row in rows:
        if row.replaced_by != found.get(row.pk):
            documents.derive_columns(row, row.as_published(), found.get(row.pk))
            row.save(update_fields=["listing"])


def _next_ref(year: int) -> str:
    counter, _ = Counter.objects.get_or_create(year=year)
    counter.last += 1
    counter.save()
    return f"N-{year}-{counter.last:04}"
