"""The Equity Special Settlements report: a printer's pages, with a line for each component."""

import datetime as dt
import re
from collections import defaultdict
from decimal import Decimal
from functools import lru_cache

from adjustments.daily_files.reported import Component, Reported
from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.symbols import ROOT, TICKER
from memos.reading.daily_files.result import Daily, Line, quoted

_PAGE_HEAD = re.compile(r"1\s*THE\s+OPTIONS\s+CLEARING\s|1.*\sPAGE\s+[0-9]+$")
_PRINTED = re.compile(r"TIME\s+([0-9:]{8})\s+DATE\s+([0-9]{2})/([0-9]{2})/([0-9]{2})")
_ACTIVITY = re.compile(r"ACTIVITY\s+DATE\s+([0-9]{2})/([0-9]{2})/([0-9]{2})\b")
_TOTAL = re.compile(r"-?\s*REPORT\s+DETAIL\s+TOTAL\s+([0-9][0-9,]{0,9})")
_OWN_LINE = re.compile(
    r"0706\W+\w+\W+OSTK\b|1THE\s+OPTIONS\s+CLEARING|NON-STANDARD\s+SETTLEMENTS\s+MRD"
    r"|-REPORT\s+DETAIL\s+TOTAL"
)
# The title, and two lines of headings.
_UNDER_THE_HEAD = 3
_FIELDS = {
    "the record type 0706": re.compile("0706"),
    "a root": ROOT,
    "a kind of product such as OSTK": re.compile("[A-Z]{4}"),
    "the currency USD": re.compile("USD"),
    "a product group such as EU": re.compile("[A-Z]{2}"),
    "a count of components": re.compile("[0-9]{1,3}"),
    "a component's number": re.compile("[0-9]{1,3}"),
    "a security": TICKER,
    "a whole number of units": re.compile("[0-9]{1,12}"),
    "CNS, MON or BTB": re.compile("CNS|MON|BTB"),
    "a percent": re.compile(r"0?(100(\.0{1,6})?|[0-9]{1,2}(\.[0-9]{1,6})?)"),
    "an amount with six places": re.compile(r"[0-9]{0,12}\.[0-9]{6}"),
    "the report's date as YYYYMMDD": re.compile("[0-9]{8}"),
    "a settlement date as YYYYMMDD, or zeros": re.compile("[0-9]{8}|0+"),
}


def looks_like(lines: list[Line]) -> bool:
    return any(_OWN_LINE.match(line.text.lstrip('"')) for line in lines)


def read(lines: list[Line]) -> Daily:
    *body, last = lines
    day, headings = None, 0
    counts: dict[tuple[str, str], int] = {}
    entries: dict[tuple[str, str], dict[int, Component]] = defaultdict(dict)
    for line in body:
        if line.text.startswith("0706"):
            if day is None:
                raise line.refused("has no ACTIVITY DATE above it: the top of the file is missing")
            headings = 0
            key, count, number, component = _component(line, day)
            if counts.setdefault(key, count) != count or not 1 <= number <= count:
                raise line.refused(f"is component {number} of {count}, which does not fit {key[0]}")
            if entries[key].setdefault(number, component) is not component:
                raise line.refused(f"repeats component {number} of {key[0]}")
        elif _TOTAL.fullmatch(line.text):
            raise line.refused("is the total, yet the file goes on after it")
        elif _PAGE_HEAD.match(line.text):
            headings = _UNDER_THE_HEAD
        elif headings:
            headings -= 1
            day = _activity_date(line, day)
        else:
            raise line.refused(f"is neither a heading nor a component: {quoted(line.text)}")
    _check_total(last, sum(map(len, entries.values())))
    roots: dict[str, dict[Reported, None]] = defaultdict(dict)
    for key, numbered in sorted(entries.items()):
        roots[key[0]][Reported(counts[key], tuple(numbered[at] for at in sorted(numbered)))] = None
    printed = _PRINTED.search(lines[0].text)
    return Daily(
        "settlements",
        {SETTLEMENTS: {root: tuple(found) for root, found in roots.items()}},
        day,
        printed.expand(r"20\4-\2-\3 \1") if printed else "",
    )


def _activity_date(line: Line, earlier: dt.date | None) -> dt.date | None:
    if not (found := _ACTIVITY.search(line.text)):
        return earlier
    day = _date(found.expand(r"20\3\1\2"))
    if day is None:
        raise line.refused(f"has {quoted(found[0])}, which is not a date as mm/dd/yy")
    if earlier not in (None, day):
        raise line.refused(f"is of {day}, and the pages before it of {earlier}")
    return day


def _component(line: Line, day: dt.date) -> tuple[tuple[str, str], int, int, Component]:
    fields = line.text.split()
    if len(fields) != len(_FIELDS):
        raise line.refused(f"has {len(fields)} fields, and a component has {len(_FIELDS)}")
    for field, (what, shape) in zip(fields, _FIELDS.items(), strict=True):
        if not shape.fullmatch(field):
            raise line.refused(f"has {quoted(field)} in place of {what}")
    _, root, _, _, group, count, number, security, units, how, percent, amount, of, settles = fields
    if _date(of) != day:
        raise line.refused(f"is dated {of}, and the report {day}")
    held = not int(settles)
    if not held and _date(settles) is None:
        raise line.refused(f"has {quoted(settles)} in place of a settlement date")
    cash = Decimal(amount) if how == "MON" or (security == "USD" and Decimal(amount)) else None
    component = Component(security, int(units), Decimal(percent), cash, held, how == "BTB")
    return (root, group), int(count), int(number), component


def _check_total(last: Line, components: int) -> None:
    if not (found := _TOTAL.fullmatch(last.text)):
        raise last.refused(
            "is the last, and is not the REPORT DETAIL TOTAL: the file is cut off, or has "
            "something added",
            "cut_off",
        )
    if (total := int(found[1].replace(",", ""))) != components:
        raise last.refused(
            f"gives a total of {total:,} components, and the file has {components:,}", "wrong_total"
        )
    if not total:
        raise last.refused("gives a total of 0: the report is empty", "empty")


@lru_cache(64)
def _date(digits: str) -> dt.date | None:
    try:
        return dt.date.fromisoformat(digits)
    except ValueError:
        return None
