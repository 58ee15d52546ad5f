"""Doubts that travel with an answer."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from adjustments.serial import Json
from adjustments.terms import ENDED_BY

Code = Literal[
    "probably_expired",
    "not_followed_up",
    "unsettled_question",
    "conflict",
    "missing_memo",
    "assumed",
    "lapsed",
    "report_differs",
    "broker_to_broker",
    "no_automatic_exercise",
    "no_figure",
]


@dataclass(frozen=True, slots=True)
class Caution:
    """A reason to doubt an answer.

    It holds for the days from `since` through `until`. `memo` is what raises it, for `root`.
    A restriction may be `ended_by` another memo.
    """

    code: Code
    message: str
    since: dt.date = dt.date.min
    until: dt.date = dt.date.max
    memo: str | None = None
    root: str | None = None
    ended_by: str | None = None

    @property
    def is_restriction(self) -> bool:
        """Whether it is no doubt of the terms, but a restriction on exercising under them."""
        return self.code in ENDED_BY


def holding(cautions: Iterable[Caution], first: dt.date, last: dt.date) -> tuple[Caution, ...]:
    """The cautions that hold on any day of the range, each once."""
    found = {each.message: each for each in cautions if each.since <= last and first <= each.until}
    return tuple(found.values())


def has_code(cautions: Iterable[Caution], code: Code) -> bool:
    return any(each.code == code for each in cautions)


def in_words(cautions: Iterable[Caution]) -> str:
    return " ".join(each.message for each in cautions)


def cautions_json(cautions: Iterable[Caution]) -> list[Json]:
    return [{"code": each.code, "message": each.message} for each in cautions]
