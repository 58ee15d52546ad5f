"""A deliverable that is shown in place of an adjusted root, as thinkorswim does.

`31/100 (US$ 482.5) 19 JAN 24 6 CALL` delivers 31 shares of the stock that it stands under, and
$482.50, with a multiplier of 100. `100 (ABC 25: 5.0) …` delivers 100 shares and 25 ABC, which take
5% of the settlement allocation.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from adjustments.money import HUNDRED, ZERO, dollars
from adjustments.spelling.dates import MONTH
from adjustments.symbols import root_of

_FIGURE = r"(?:\d{1,3}(?:,\d{3}){1,2}|\d{1,9})(?:\.\d{1,9})?"
_SHOWN = re.compile(
    rf"(?P<ticker>[A-Z][A-Z\d./]* )?(?P<shares>{_FIGURE})(?:/(?P<multiplier>{_FIGURE}))?"
    r"(?P<brackets>(?: \([^()]*\))*)"
    rf"(?P<rest> \d\d? {MONTH} \d\d (?:\[[AP]M\] )?[\d.]+ (?:CALL|PUT))?"
)
_ITEM = re.compile(rf"(?:(?:US)?\$ ?|(?P<ticker>[A-Z][A-Z\d./+ ]*?) )(?P<size>{_FIGURE})(?::.*)?")
_BETWEEN_ITEMS = re.compile(r"[();]|, ")
_CYCLE = re.compile(r"WEEKLYS?|QUARTERLYS?")


class ShownDeliverable(NamedTuple):
    """`shares` are of the stock, whose ticker stands elsewhere. `others` are further securities."""

    shares: Decimal
    multiplier: Decimal | None
    cash: Decimal
    others: tuple[tuple[str, Decimal], ...]

    def text(self, ticker: str) -> str:
        """`31 SWQ + $482.50 cash`."""
        securities = [(ticker or "shares", self.shares), *self.others]
        items = [f"{count:,f} {name}" for name, count in securities if count]
        return " + ".join([*items, f"{dollars(self.cash)} cash"] if self.cash else items)


def split_deliverable(text: str) -> tuple[ShownDeliverable | None, str]:
    """Any deliverable in a text in capitals, other than 100 shares, and the text without it."""
    found = _SHOWN.fullmatch(text)
    if not (found and any(found.group("multiplier", "brackets", "rest"))):
        return None, text
    listed = filter(None, map(str.strip, _BETWEEN_ITEMS.split(found["brackets"])))
    cash, others = ZERO, []
    for written in (each for each in listed if not _CYCLE.fullmatch(each)):
        if not (item := _ITEM.fullmatch(written)):
            return None, text
        if item["ticker"]:
            others.append((root_of(item["ticker"]), _figure(item["size"])))
        else:
            cash += _figure(item["size"])
    multiplier = _figure(found["multiplier"]) if found["multiplier"] else None
    shown = ShownDeliverable(_figure(found["shares"]), multiplier, cash, (*others,))
    if shown == (HUNDRED, None, ZERO, ()):
        return None, text
    return shown, " ".join(f"{found['ticker'] or ''}{found['rest'] or ''}".split())


def _figure(written: str) -> Decimal:
    return Decimal(written.replace(",", ""))
