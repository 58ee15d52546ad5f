"""Doubts that travel with an answer."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from adjustments.serial import Json

Code = Literal[
    "probably_expired",
    "not_followed_up",
    "unsettled_question",
    "conflict",
    "missing_memo",
    "assumed",
    "lapsed",
    "report_differs",
]


@dataclass(frozen=True, slots=True)
class Caution:
    """A reason to doubt an answer.

    It holds for the days from `since` through `until`. `memo` is what raises it, for `root`.
    """

    code: Code
    message: str
    since: dt.date = dt.date.min
    until: dt.date = dt.date.max
    memo: str | None = None
    root: str | None = None


def holding(cautions: Iterable[Caution], first: dt.date, last: dt.date) -> tuple[Caution, ...]:
    """The cautions that hold on any day of the range, each once."""
    found = {each.message: each for each in cautions if each.since <= last and first <= each.until}
    return tuple(found.values())


def in_words(cautions: Iterable[Caution]) -> str:
    return " ".join(each.message for each in cautions)


def cautions_json(cautions: Iterable[Caution]) -> list[Json]:
    return [{"code": each.code, "message": each.message} for each in cautions]
