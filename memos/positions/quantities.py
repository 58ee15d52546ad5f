"""How many contracts a row holds, and on which side."""

import re
from collections.abc import Callable

from memos.positions.cells import is_blank, is_negative, sign_of
from memos.positions.columns import Columns
from memos.positions.headings import EITHER
from memos.positions.names import flags_short, meaning_of

Count = Callable[[str], int | str]
_ENDED = re.compile(r"(?i)\s*(?:closed|expired|exercised|assigned|rolled|cancell?ed|inactive)\b")
_BY_HEADING = "Taken as short from its heading, though other rows have a minus sign."
_TAKEN_AS_LONG = "Taken as long, though a heading above speaks of short positions."


def quantity_in(
    cells: list[str], columns: Columns, counted: Count, heading: int
) -> tuple[int | str, str]:
    """The signed quantity or else what is wrong, and any caution.

    `heading` is -1 under a heading such as "Short positions".
    """
    quantity, caution = counted(cells[columns.quantity]), ""
    if columns.short is not None:
        quantity, caution = _less_short(cells, columns, columns.short, counted)
    if isinstance(quantity, str):
        return quantity, ""
    if columns.side is None:
        if heading < 0 and columns.short is None:
            return -abs(quantity), _BY_HEADING if quantity > 0 and columns.signed else caution
        if quantity > 0 and columns.value is not None and is_negative(cells[columns.value]):
            negative = f'"{columns.label(columns.value)[:40]}" is negative'
            return f"The quantity has no sign, but {negative}. Say which side it is on.", ""
        unsure = heading == EITHER and quantity > 0 and columns.short is None and not columns.signed
        return quantity, _TAKEN_AS_LONG if unsure else caution
    side = cells[columns.side].strip()
    if (sign := sign_of(side, flags_short(columns.label(columns.side)))) is None:
        if quantity <= 0 or (not side and not columns.sided):
            return quantity, caution
        return f'The side "{side[:40]}" is not long or short.', ""
    if sign > 0 > quantity:
        return f'The side is "{side[:40]}", but the quantity is {quantity}.', ""
    return sign * abs(quantity), caution


def _less_short(
    cells: list[str], columns: Columns, at: int, counted: Count
) -> tuple[int | str, str]:
    if is_blank(cells[at]):
        return counted(cells[columns.quantity]), ""
    long = 0 if is_blank(cells[columns.quantity]) else counted(cells[columns.quantity])
    short = counted(cells[at])
    if isinstance(long, str) or isinstance(short, str):
        return long if isinstance(long, str) else short, ""
    if not (long and short) or long == -abs(short):
        return long or -abs(short), ""
    meaning = meaning_of(columns.label(columns.quantity))
    # "Quantity" beside "Short" could be the long side, the net or the sum.
    if long < 0 or (meaning and meaning.role == "quantity"):
        return f"It has both {long} and {abs(short)} short. Give each a row.", ""
    return long - abs(short), f"This is the net of {long:,} long and {abs(short):,} short."


def closed_in(cells: list[str], columns: Columns) -> str:
    """Only a caution: it may have been closed after the date at which the book is wanted."""
    for status in filter(_ENDED.match, (cells[at] for at in columns.status)):
        return f'Its status is "{status.strip()[:40]}", so it may no longer be held.'
    return ""
