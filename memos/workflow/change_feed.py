"""The feed of changes to what is public."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db.models import QuerySet
from django.dispatch import Signal

from memos.models import Change
from memos.store.database.lock import writing
from memos.store.history.timelines import refreshing_once

# Sent with `change`, inside the transaction that makes it, and again if staff send its alert.
changed = Signal()
# Sent with `changes`. A receiver returns the set of readers whom it would tell of them.
finding_readers = Signal()


def record(
    action: Change.Action, at: dt.datetime, symbols: Iterable[str], **columns: object
) -> None:
    """`symbols` are those whose answers it changed."""
    change = Change.objects.create(action=action, at=at, symbols=sorted(symbols), **columns)
    changed.send(Change, change=change)


def changes_from_now() -> QuerySet[Change]:
    """Those that will have been recorded by the time that it is read. Hold the write lock."""
    last = Change.objects.order_by("-pk").values_list("pk", flat=True).first() or 0
    return Change.objects.filter(pk__gt=last).select_related("memo").order_by("pk")


@contextmanager
def publishing_together() -> Iterator[None]:
    """A transaction for several memos, whose history is worked out once, at its end.

    Each change gets the symbols that its memo names, and the last also gets those that none does.
    """
    with writing():
        changes = changes_from_now()
        with refreshing_once() as symbols:
            yield
        rows = list(changes)
        named = [symbols & row.memo.as_published().roots if row.memo else set() for row in rows]
        unnamed = symbols.difference(*named)
        for row, own in zip(rows, named, strict=True):
            row.symbols = sorted(own | unnamed if row is rows[-1] else own)
        Change.objects.bulk_update(rows, ["symbols"])
