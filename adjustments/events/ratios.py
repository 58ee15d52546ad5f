"""The ratios that a memo's prose gives. It is read loosely: any of them may be the event's."""

import re
from collections.abc import Iterator
from decimal import Decimal

from adjustments.money import HUNDRED, ONE
from adjustments.terms import Memo

_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
FIGURE = r"(?:\d{1,6}(?:,\d{3}){0,2}(?:\.\d{1,12})?|\.\d{1,12})"
COUNT = rf"(?<![\w$.,#/])({FIGURE}|{'|'.join(_WORDS)})(?![\w/])"
# 1-for-10, or one right for every four shares.
_ONE_FOR_ANOTHER = re.compile(
    rf"{COUNT}(?:[- ]for[- ]{COUNT}"
    rf"|(?: (?!half|third|quarter)[a-z()]+){{1,6}} for (?:each|every)\b(?: {COUNT})?)"
)
# 0.64 of a share, but not $0.64.
_DECIMAL = re.compile(r"(?<![\w$.,])(?<!\$ )(\d{0,3}\.\d{1,12})(?!\d| ?%)")
_PERCENT = re.compile(rf"({FIGURE}) ?% (?:stock|share) dividend")


def prose_of(memo: Memo) -> str:
    """The subject and the narrative, in lower case and on one line."""
    return " ".join(f"{memo.subject}. {memo.background}".lower().split())


def ratios_in(prose: str) -> Iterator[Decimal]:
    for new, old, every in _ONE_FOR_ANOTHER.findall(prose):
        if per := number(old or every or "1"):
            yield number(new) / per
    yield from map(Decimal, _DECIMAL.findall(prose))
    yield from (number(each) / HUNDRED for each in _PERCENT.findall(prose))


def with_dividends(ratios: list[Decimal]) -> list[Decimal]:
    """Adds the other reading of each: one for ten, said of a dividend, is on top of the ten."""
    return [*ratios, *(ONE + each for each in ratios if each < ONE)]


def number(text: str) -> Decimal:
    return Decimal(_WORDS.index(text) + 1 if text in _WORDS else text.replace(",", ""))
