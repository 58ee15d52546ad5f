"""The figures in which a memo differs from what its file was read as."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import zip_longest

from adjustments.describe import deliverable_text, directive_text, series_text
from adjustments.differences import Difference, differences
from adjustments.serial import memo_json
from adjustments.terms import Memo

_FIGURES = ("number", "date", "anticipated", "series.", "cash_in_lieu.", "key_dates.")
_WORDING = (".name", ".security_type")


def edits(read: Memo, now: Memo) -> list[Difference]:
    """A part that was added or removed is one edit, and not one for each of its fields."""
    parts = list(_parts(read, now))
    whole = tuple(f"{each.path}." for each in parts)
    return parts + [
        each
        for each in differences(memo_json(read), memo_json(now))
        if each.path.startswith(_FIGURES) and not each.path.startswith(whole)
        if not (".printed." in each.path or each.path.endswith(_WORDING) or _equal(each))
    ]


def _parts(read: Memo, now: Memo) -> Iterator[Difference]:
    for at, (old, new) in enumerate(zip_longest(read.series, now.series)):
        if old is None or new is None:
            yield Difference(f"series.{at}", old and series_text(old), new and series_text(new))
        elif [leg.kind for leg in old.legs] != [leg.kind for leg in new.legs]:
            yield Difference(f"series.{at}.legs", deliverable_text(old), deliverable_text(new))
    was, said = ([*map(directive_text, each.directives)] for each in (read, now))
    gone, added = [each for each in was if each not in said], [e for e in said if e not in was]
    if gone or added:
        yield Difference("directives", " ".join(gone) or None, " ".join(added) or None)


def _equal(change: Difference) -> bool:
    """Whether only the trailing zeros differ."""
    if change.path.endswith((".cusip", ".ticker", "symbol")):
        return False
    try:
        return Decimal(str(change.before)) == Decimal(str(change.after))
    except InvalidOperation:
        return False
