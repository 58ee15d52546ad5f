"""Following one memo through its versions, even where its number has changed."""

import datetime as dt

from memos.models import Memo


def versions_under(row: Memo) -> list[Memo]:
    """Every version that has had the row's references, oldest first. Some may be other memos."""
    rows = Memo.objects.public().filter(ref__in=[row.ref, row.local_ref])
    return list(rows.order_by("published_at", "pk"))


def under_its_number(row: Memo) -> Memo:
    """The row or, if its number was wrong, a version of its memo under the right one."""
    first = row.first_version
    while row.renumbered_to:
        rows = Memo.objects.public().filter(ref=row.renumbered_to, pk__gt=row.pk).order_by("-pk")
        if (moved := next((each for each in rows if each.first_version == first), None)) is None:
            break  # It is on its way there, in this transaction.
        row = moved
    return row


def holder_of(row: Memo) -> Memo:
    """The latest version under the row's reference."""
    latest = Memo.objects.latest_versions()
    return latest.with_ref(row.ref).first() or latest.filter(local_ref=row.ref).latest("pk")


def number_now(ref: str, at: dt.datetime) -> str:
    """The reference of the memo that `ref` meant at that time."""
    rows = Memo.objects.public().filter(ref=ref, published_at__lte=at)
    meant = rows.order_by("published_at", "pk").last()
    return under_its_number(meant).ref if meant else ref
