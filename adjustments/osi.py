"""Contract symbols, however a vendor spells them."""

import datetime as dt
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

# Read from the right: a root may end in a digit, and only the date's length says where it stops.
_CONTRACT = re.compile(
    r"(?:[A-Z]{1,5}:|[.+-])?(?P<root>[A-Z0-9]{1,6}?)[ _]*"
    r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d) ?(?P<right>[CP]) ?"
    r"(?P<strike>\d{1,8}(?:\.\d{1,3})?)",
    re.ASCII,
)


@dataclass(frozen=True, slots=True)
class Contract:
    root: str
    expiration: dt.date
    right: Literal["call", "put"]
    strike: Decimal

    @property
    def osi(self) -> str:
        """The standard 21 characters: `GE    270115C00340000`."""
        thousandths = int(self.strike * 1000)
        return f"{self.root:<6}{self.expiration:%y%m%d}{self.right[0].upper()}{thousandths:08}"


def parse_contract(text: str) -> Contract | None:
    """Eight digits are a strike in thousandths; anything shorter, or with a point, is dollars."""
    found = _CONTRACT.fullmatch(" ".join(text.upper().split()))
    if not found:
        return None
    try:
        expiration = dt.date(2000 + int(found["year"]), int(found["month"]), int(found["day"]))
    except ValueError:
        return None
    digits = found["strike"]
    strike = (
        Decimal(digits).scaleb(-3) if len(digits) == 8 and digits.isdigit() else Decimal(digits)
    )
    if not 0 < strike < 100_000:
        return None
    return Contract(found["root"], expiration, "call" if found["right"] == "C" else "put", strike)
