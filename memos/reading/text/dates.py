"""Dates in every spelling. Figures alone are read the American way, month first."""

import datetime as dt
import re

from memos.reading.text.patterns import part, rx

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = part(
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?",
    "Sept.",
)
_DAY = r"\d{1,2}(?: ?(?:st|nd|rd|th))?"
_WEEKDAY = part(
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? )?", "Monday, "
)
MONTH_DAY = rf"{_MONTH} ?{_DAY}(?!\d)"
_YEAR = r"\d{2}(?:\d\d)?"
_MONTH_FIRST = part(
    rf"{_MONTH} ?{_DAY}(?: ?[,.] ?| )\d{{4}}|{_MONTH}[-/]\d{{1,2}}[-/]{_YEAR}",
    "May 6th, 2024",
    "May-06-24",
)
_DAY_FIRST = part(
    rf"{_DAY} (?:of )?{_MONTH},? \d{{4}}|\d{{1,2}}-?{_MONTH}-?{_YEAR}", "6 May 2024", "06MAY24"
)
_IN_FIGURES = part(
    rf"\d{{4}}[-/.]\d{{1,2}}[-/.]\d{{1,2}}|\d{{1,2}} ?/ ?\d{{1,2}} ?/ ?{_YEAR}"
    rf"|\d{{1,2}}-\s?\d{{1,2}}-\s?{_YEAR}|\d{{1,2}}\.\d{{1,2}}\.\d{{4}}(?!\.\d)",
    "2024-05-06",
    "5/6/24",
    "5-6-24",
    "5.6.2024",
)
# Passes over most words at once.
_MAY_BE_A_DATE = r"(?<![a-z\d])(?=\d|[a-z]{3,9}+[\s.,/-]{0,3}+(?:\d|[a-z]{3,9}+\.?\s*+\d))"
ANY_DATE = part(
    rf"{_MAY_BE_A_DATE}{_WEEKDAY}(?:{_MONTH_FIRST}|{_DAY_FIRST}|{_IN_FIGURES})(?!\d)",
    "Monday, May 6, 2024",
)
DATE = rx(ANY_DATE)
_MONTH_NAME = re.compile("|".join(_MONTHS))


def date_of(text: str) -> dt.date | None:
    """The date that a match of `DATE` names, or None where the calendar has no such day."""
    figures = re.findall(r"\d+", text)
    if name := _MONTH_NAME.search(text.lower()):
        month, (day, year) = _MONTHS.index(name[0]) + 1, map(int, figures)
    elif len(figures[0]) == 4:
        year, month, day = map(int, figures)
    else:
        month, day, year = map(int, figures)
    if year < 100:
        year += 1900 if year >= 73 else 2000
    try:
        return dt.date(year, month, day)
    except ValueError:
        return None


def dates_in(text: str) -> list[dt.date]:
    return [day for found in DATE.finditer(text) if (day := date_of(found[0]))]
