"""A price or a cost in one cell of a member's file."""

import re
from decimal import Decimal

from adjustments.symbols import narrow
from memos.positions.cells import WHICH_MARK, in_full, unsaved

_CURRENCY = re.compile(r"(?i)us\$|usd|\$|\s")
_SIGNED = re.compile(r"(?P<open>\()?[+-]?(?P<digits>[\d.,']{1,30})(?(open)\)|-?)")
_WRITTEN = {
    mark: re.compile(rf"(?:[1-9]\d{{0,2}}(?:[{other}']\d{{3}})+|\d*)(?:[{mark}]\d+)?", re.ASCII)
    for mark, other in {".": ",", ",": "."}.items()
}


def parse_amount(text: str, mark: str = "") -> Decimal | str:
    """The figure, or else what is wrong with it.

    `mark` is what the file puts before decimals, if that is known. Otherwise `1.234` has
    decimals, as prices often do, and `1,234` is in doubt.
    """
    shown = f'"{text.strip()[:40]}"'
    if text.lstrip().startswith("="):
        return unsaved("figure")
    typed = _CURRENCY.sub("", narrow(text).replace("−", "-").replace("’", "'")).removeprefix("'")
    if not (found := _SIGNED.fullmatch(in_full(typed))):
        return f"{shown} is not a figure."
    digits = found["digits"]
    readings = {
        each: Decimal(re.sub(rf"[^\d{each}]", "", digits).replace(",", "."))
        for each, written in _WRITTEN.items()
        if written.fullmatch(digits)
    }
    if not readings:
        return f"{shown} is not a figure."
    if len(readings) > 1 and not mark and "," in digits:
        return f"{shown} could be {readings[',']} or {readings['.']}. {WHICH_MARK}"
    amount = readings.get(mark, next(iter(readings.values())))
    return -amount if found["open"] or "-" in found[0] else amount
