"""How near to the present an answer can be asked for, and never change afterwards."""

import datetime as dt

from django.utils import timezone

from memos.models import Change
from memos.store.database.lock import write_under_way

# No transaction that publishes stays open longer than this.
_LONGEST_WRITE = dt.timedelta(minutes=2)


def last_settled(known_at: dt.datetime) -> dt.datetime:
    """`known_at` itself or, if a write under way may be stamped before it, an earlier moment.

    Writers take turns, so whatever one is doing is stamped after the last change that committed.
    """
    long_ago = timezone.now() - _LONGEST_WRITE
    if known_at <= long_ago or not write_under_way():
        return known_at
    last_change = Change.objects.order_by("pk").values_list("at", flat=True).last()
    return min(known_at, max(last_change or long_ago, long_ago))
