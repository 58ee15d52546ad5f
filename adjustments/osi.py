"""Contract symbols, however a vendor spells them."""

import datetime as dt
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from adjustments.calendar import long_date
from adjustments.money import dollars
from adjustments.spelling.dates import MONTH, dates_in, day_of
from adjustments.spelling.parts import Parts, parts_of
from adjustments.spelling.strikes import MAX_STRIKE as MAX_STRIKE
from adjustments.spelling.vendors import MONTH_ONLY
from adjustments.spelling.ways import left

# Read from the right: a root may end in a digit, and only the date's length says where it stops.
STANDARD = re.compile(r"([A-Z0-9]{1,6}) *+(\d{6})([CP])(\d{8})", re.ASCII)
_COMPACT = re.compile(r"(?:[A-Z]{1,5}:|'?[.+-])?([A-Z0-9]{1,6})[ _]*+(\d{6}) ?([CP]) ?([\d.]+)")
_NO_DAY = re.compile(rf"(?<![A-Z]){MONTH} ?'?(?:20)?\d\d\b|(?<![\d/])\d\d?/(?:20)?\d\d(?![\d/])")
_A_RIGHT = re.compile(r"(?<![A-Z])(?:C|P|CALL|PUT)(?![A-Z])")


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
        return f"{self.root:<6}{day_digits(self.expiration)}{right}{strike_digits(self.strike)}"

    def __str__(self) -> str:
        return (
            f"the {self.root} {dollars(self.strike)} {self.right} of {long_date(self.expiration)}"
        )


@lru_cache(5000)
def day_digits(day: dt.date) -> str:
    return f"{day:%y%m%d}"


def strike_digits(strike: Decimal) -> str:
    return str(int(strike * 1000)).zfill(8)


def contracts_from(found: Iterable[Parts], habits: Collection[str] = ()) -> list[Contract]:
    """Every reading that is left, given what is known of the writer's habits."""
    contracts = (
        Contract(parts.root, day, "call" if parts.right == "C" else "put", strike)
        for parts in found
        if not parts.doubt_of_root
        for day in left(parts.days, habits)
        for strike in left(parts.strikes, habits)
    )
    return [*dict.fromkeys(contracts)]


def parse_contract(text: str) -> Contract | None:
    """The contract that the text names, or None unless it has exactly one reading."""
    if found := STANDARD.fullmatch(text):
        day, strike = parse_expiration(found[2]), parse_strike(found[4])
        right: Literal["call", "put"] = "call" if found[3] == "C" else "put"
        return Contract(found[1], day, right, strike) if day and strike else None
    contracts = contracts_from(parts for parts in parts_of(text) if parts.root)
    return contracts[0] if len(contracts) == 1 else None


def why_no_contract(text: str) -> str:
    """What is wrong with a text that comes near to being one, or else nothing."""
    return fault_in(text, [parts for parts in parts_of(text) if parts.root])


def fault_in(text: str, found: list[Parts], habits: Collection[str] = ()) -> str:
    shown = f'"{text.strip()[:60]}"'
    if not found:
        typed = " ".join(text[:200].upper().split())
        beside = (typed[:start] + typed[end:] for start, end, _ in dates_in(typed))
        whole = any(re.search(r"(?<![A-Z])\d|[CP]\d", rest) for rest in beside)
        undated = _NO_DAY.search(typed) and _A_RIGHT.search(typed) and not whole
        if MONTH_ONLY.search(typed):
            return f"{shown} reads as shares, month, year and strike, and lacks the day."
        return f"{shown} lacks the day or the year of its expiry." if undated else ""
    if not found[0].days:
        return f"The expiry in {shown} is not a date."
    if not found[0].strikes:
        return f"The figure in {shown} is not a strike that an option can have."
    if doubt := found[0].doubt_of_root:
        return f"{shown} {doubt}. Give the root."
    contracts = contracts_from(found, habits)
    either = " or ".join(f"{each} ({each.osi})" for each in contracts)
    return f"{shown} could be {either}." if contracts[1:] else ""


def split_contract(text: str) -> tuple[str, ...] | None:
    """The root, YYMMDD, C or P, and the strike as written. The date and strike may be unsound."""
    if contract := parse_contract(text):
        written = next((parts.written for parts in parts_of(text)), "")
        plain = re.fullmatch(r"\d+(\.\d+)?", written) and parse_strike(written) == contract.strike
        osi = contract.osi
        return contract.root, osi[6:12], osi[12], written if plain else osi[13:]
    found = _COMPACT.fullmatch(" ".join(text.upper().split()))
    return found.groups() if found else None


# A file repeats few dates and strikes, however many rows it has.
@lru_cache(5000)
def parse_expiration(digits: str) -> dt.date | None:
    return day_of(digits[:2], digits[2:4], digits[4:])


@lru_cache(20_000)
def parse_strike(digits: str) -> Decimal | None:
    """Eight digits are a strike in thousandths; anything shorter, or with a point, is dollars."""
    if len(digits) == 8 and digits.isdigit():
        return Decimal(digits).scaleb(-3) or None
    # Padded, but not to eight: a digit was lost, and either reading could be wrong.
    if len(digits) > 1 and digits.startswith("0") and "." not in digits:
        return None
    strike = Decimal(digits)
    return strike if 0 < strike < MAX_STRIKE else None
