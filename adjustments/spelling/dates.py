"""An expiry, as vendors and spreadsheets write it."""

import datetime as dt
import re
from collections.abc import Iterator
from functools import lru_cache

from adjustments.calendar import FRIDAY_EXPIRIES_FROM
from adjustments.spelling.ways import Way

_NAMES = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_MONTHS = {
    spelt: number for number, name in enumerate(_NAMES.split(), 1) for spelt in (name, name[:3])
} | {"SEPT": 9}
MONTH = f"(?:{'|'.join(sorted(_MONTHS, key=len, reverse=True))})"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?", r"'?(?P<year>(?:20)?\d\d)"
_START, _END = r"(?<![\d$])(?<!\d[.,/])", r"(?!\d|[.,]\d)"
_GAP = r"[ ./-]?"
# In `AZN1 JAN 2022`, the 1 is no day.
_NO_ROOTS_DIGIT = r"(?!(?<=[A-Z])\d[ ./-])"
_SHAPES = [
    re.compile(shape, re.ASCII)
    for shape in (
        # The day may follow a root's digit at once: XYZ116JAN26.
        rf"(?:{_START}{_NO_ROOTS_DIGIT}|(?<=[A-Z]\d)(?=\d\d[A-Z]))"
        rf"{_DAY}{_GAP}(?P<month>{MONTH}),?{_GAP}{_YEAR}{_END}",
        rf"(?<![A-Z])(?P<month>{MONTH})\.?{_GAP}{_DAY}(?:[ ,/-]+|(?=')){_YEAR}{_END}",
        rf"{_START}(?P<year>20\d\d){_GAP}(?P<month>{MONTH}){_GAP}{_DAY}{_END}",
        rf"{_START}(?P<year>20\d\d)(?P<gap>[ ./-])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?){_END}",
        rf"{_START}(?P<a>\d\d?)(?P<gap>[./-])(?P<b>\d\d?)(?P=gap)(?P<c>(?:20)?\d\d){_END}",
        rf"(?:{_START}|(?<=[A-Z]\d))(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d){_END}",
        rf"(?:{_START}|(?<=[A-Z]\d))(?P<a>\d\d)(?P<b>\d\d)(?P<c>\d\d){_END}",
    )
]
_TIME = re.compile(r"[ T]+\d\d?:\d\d.*")
# A spreadsheet takes 20260116 for an amount.
_AS_A_NUMBER = re.compile(r"(20[ ,.']\d{3}[ ,.']\d{3}|\d{5,8})(?:[.,]0+)?", re.ASCII)
_SERIAL, _DAY_ZERO = re.compile(r"[45]\d{4}", re.ASCII), dt.date(1899, 12, 30)
# Contract symbols have had a day in them since this year.
_FIRST_YEAR = 2010

Days = tuple[Way[dt.date], ...]


def day_of(year: str, month: str, day: str) -> dt.date | None:
    try:
        return dt.date(2000 + int(year[-2:]), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None


def dates_in(text: str, month_first: bool = False) -> Iterator[tuple[int, int, Days]]:
    """Where each possible date starts and ends in a text in capitals, and its readings.

    `month_first` is for the vendors who write six digits so.
    """
    for shape in _SHAPES:
        start = 0
        while found := shape.search(text, start):
            yield found.start(), found.end(), _readings(found, month_first)
            start = found.start() + 1 + (text[found.start() + 1].isdigit())


@lru_cache(5000)
def date_ways(cell: str) -> Days:
    """A cell of its own has been through a spreadsheet, whose order is the computer's."""
    text = _TIME.sub("", " ".join(cell.upper().split()))
    if number := _AS_A_NUMBER.fullmatch(text):
        text = re.sub(r"\D", "", number[1])
    if _SERIAL.fullmatch(text):
        return (Way(_DAY_ZERO + dt.timedelta(int(text))),)
    whole = (days for start, end, days in dates_in(text) if (start, end) == (0, len(text)))
    ways = next(whole, ())
    if text.isdigit():
        return ways
    best = max((_likelihood(way.value) for way in ways), default=0)
    likeliest = [way for way in ways if _likelihood(way.value) == best]
    return tuple(way._replace(usual=way.usual and likeliest == [way]) for way in ways)


def _readings(found: re.Match[str], month_first: bool) -> Days:
    parts = found.groupdict()
    if "year" in parts:
        day = day_of(parts["year"], parts["month"], parts["day"])
        return (Way(day),) if day else ()
    a, b, c, gap = parts["a"], parts["b"], parts["c"], parts.get("gap")
    orders = {"month-first": day_of(c, a, b)}
    if gap:
        orders["day-first"] = day_of(c, b, a)
    if not gap or (len(a) == len(c) == 2 and int(a) > 12):
        orders["year-first"] = day_of(a, b, c)
    days = {habit: day for habit, day in orders.items() if day}
    usual = "day-first" if gap == "." else "month-first" if gap or month_first else "year-first"
    if usual in days and len({*days.values()}) > 1 and _is_odd(days[usual], *days.values()):
        usual = ""
    if len({*days.values()}) == 1 and len(days) > 1:
        return (Way(next(iter(days.values()))),)
    return tuple(Way(day, habit, habit == usual) for habit, day in days.items())


def _is_odd(day: dt.date, *others: dt.date) -> bool:
    """Whether no option expires then, while another reading is a day on which one could."""
    return not _likelihood(day) and any(map(_likelihood, others))


def can_expire_on(day: dt.date) -> bool:
    """Whether it is a weekday, or a Saturday of the years in which options expired on one."""
    return day.weekday() < 5 or (day.weekday() == 5 and day < FRIDAY_EXPIRIES_FROM)


def _likelihood(day: dt.date) -> int:
    """Most options expire at the end of a week, and a few on other days."""
    if day.year < _FIRST_YEAR or not can_expire_on(day):
        return 0
    return 2 if day.weekday() >= 4 else 1
