"""Contract symbols, however a vendor spells them."""

import datetime as dt
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

MAX_STRIKE = 100_000

# Read from the right: a root may end in a digit, and only the date's length says where it stops.
_CONTRACT = re.compile(
    r"(?:[A-Z]{1,5}+:|'?[.+-])?([A-Z0-9]{1,6})[ _]*+(\d{6}) ?([CP]) ?(\d{1,8}(?:\.\d{1,3})?)",
    re.ASCII,
)
_CLASS_SUFFIX = re.compile(r"^([.+-]?[A-Z]{1,5})[./ -]([A-Z])(?=[ _]*+\d)")
# As brokers' statements write it: `AAPL 01/17/2025 150.00 C` and `AAPL 17JAN25 150 C`.
_SPELT_OUT = re.compile(
    r"([A-Z0-9]{1,6}) (?:(\d\d?)/(\d\d?)/20(\d\d)|(\d\d)([A-Z]{3})(\d\d)) "
    r"\$?(\d{1,5}(?:\.\d{1,3})?) (C|P|CALL|PUT)",
    re.ASCII,
)
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]


@dataclass(frozen=True, slots=True)
class Contract:
    root: str
    expiration: dt.date
    right: Literal["call", "put"]
    strike: Decimal

    @property
    def osi(self) -> str:
        """The standard 21 characters: `GE    270115C00340000`."""
        right = self.right[0].upper()
        return f"{self.root:<6}{self.expiration:%y%m%d}{right}{strike_digits(self.strike)}"


def strike_digits(strike: Decimal) -> str:
    return str(int(strike * 1000)).zfill(8)


def split_contract(text: str) -> tuple[str, ...] | None:
    """The root, YYMMDD, C or P, and the strike as written. The date and strike may be unsound."""
    if found := _CONTRACT.fullmatch(text):
        return found.groups()
    text = _CLASS_SUFFIX.sub(r"\1\2", " ".join(text.upper().split()))
    if found := _CONTRACT.fullmatch(text):
        return found.groups()
    if not (found := _SPELT_OUT.fullmatch(text)):
        return None
    root, month, day, year, *named, strike, right = found.groups()
    if year is None:
        day, name, year = named
        month = str(_MONTHS.index(name) + 1 if name in _MONTHS else 0)
    return root, f"{year}{month:0>2}{day:0>2}", right[0], strike


def parse_expiration(digits: str) -> dt.date | None:
    try:
        return dt.date(2000 + int(digits[:2]), int(digits[2:4]), int(digits[4:]))
    except ValueError:
        return None


def parse_strike(digits: str) -> Decimal | None:
    """Eight digits are a strike in thousandths; anything shorter, or with a point, is dollars."""
    if len(digits) == 8 and digits.isdigit():
        return Decimal(digits).scaleb(-3) or None
    # Padded, but not to eight: a digit was lost, and either reading could be wrong.
    if len(digits) > 1 and digits.startswith("0") and "." not in digits:
        return None
    strike = Decimal(digits)
    return strike if 0 < strike < MAX_STRIKE else None


def parse_contract(text: str) -> Contract | None:
    if not (parts := split_contract(text)):
        return None
    root, day, right, digits = parts
    expiration, strike = parse_expiration(day), parse_strike(digits)
    if expiration is None or strike is None:
        return None
    return Contract(root, expiration, "call" if right == "C" else "put", strike)
