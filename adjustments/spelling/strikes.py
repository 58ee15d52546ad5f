"""A strike, as vendors and spreadsheets write it."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from adjustments.spelling.ways import LARGE, Way

MAX_STRIKE = 100_000
# Where digits with no point stand: after C or P in one word, loose in a code, or among words.
Setting = Literal["glued", "coded", "worded"]

_WRITTEN = re.compile(r"(\d{0,8}|\d{1,2}[,.]\d{3})(?:([.,])(\d{1,9}))?", re.ASCII)


@lru_cache(20_000)
def strike_ways(written: str, setting: Setting) -> tuple[Way[Decimal], ...]:
    """Each way of reading the text as a strike, or None where it is no strike."""
    if not written or not (found := _WRITTEN.fullmatch(written)):
        return ()
    whole, mark, part = found.groups()
    if mark is None:
        ways = _unpointed(whole, setting)
    else:
        ways = _pointed(re.sub(r"\D", "", whole), mark, part, setting)
    return tuple(way for way in ways if 0 < way.value < MAX_STRIKE and not way.value * 1000 % 1)


def _unpointed(digits: str, setting: Setting) -> list[Way[Decimal]]:
    dollars = Decimal(digits)
    if len(digits) == 8:
        return [Way(dollars.scaleb(-3))]
    # Padded, but not to eight: a digit was lost, and either reading could be wrong.
    if digits[0] == "0":
        return []
    if setting == "worded":
        return [Way(dollars)]
    doubtful = len(digits) > (3 if setting == "glued" else 4)
    ways = [Way(dollars, LARGE if len(digits) > 4 else "dollars", not doubtful)]
    # Listed strikes are whole cents, and none is under ten of them.
    if len(digits) > 2 and digits[-1] == "0":
        ways.append(Way(dollars.scaleb(-3), "thousandths"))
    return ways


def _pointed(whole: str, mark: str, part: str, setting: Setting) -> list[Way[Decimal]]:
    decimal = Decimal(f"{whole or 0}.{part}")
    if setting == "glued":
        return [Way(decimal, "dollars")] if mark == "." or len(part) != 3 else []
    own, other = ("decimal-point", "decimal-comma")[:: 1 if mark == "." else -1]
    if len(part) != 3 or len(whole) > 2 or not whole.strip("0"):
        return [Way(decimal, own)]
    # `2,500` may be 2.5 or 2500.
    if setting == "coded":
        return [Way(decimal, own, mark == "."), Way(Decimal(whole + part), other)]
    return [Way(decimal if mark == "." else Decimal(whole + part))]
