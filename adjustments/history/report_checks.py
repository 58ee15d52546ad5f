"""How a root fared against OCC's settlement reports."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from adjustments.calendar import DAY
from adjustments.serial import scalar

# Opening terms are not checked against the report from which they were `adopted`.
Result = Literal["agrees", "differs", "incomplete", "adopted"]


@dataclass(frozen=True, slots=True)
class Days:
    """The days that have a report, in order."""

    days: tuple[dt.date, ...] = ()

    def latest(self, day: dt.date) -> dt.date | None:
        """The last day with a report, on or before `day`."""
        at = bisect_right(self.days, day)
        return self.days[at - 1] if at else None

    def earliest(self, day: dt.date) -> dt.date:
        """The first day with a report, on or after `day`, or else the end of time."""
        at = bisect_left(self.days, day)
        return self.days[at] if at < len(self.days) else dt.date.max


class Check(NamedTuple):
    """The result of every report from `first` to the eve of `until`.

    One more report that says the same changes nothing here. With `no_memo`, there were no terms
    to compare.
    """

    first: dt.date
    until: dt.date
    result: Result
    no_memo: bool = False


def checks_json(checks: Sequence[Check]) -> list[list[Any]]:
    return [[*map(scalar, each)] for each in checks]


def checks_from(data: Sequence[Sequence[Any]]) -> tuple[Check, ...]:
    day = dt.date.fromisoformat
    return tuple(Check(day(first), day(until), *rest) for first, until, *rest in data)


class Checked(NamedTuple):
    date: dt.date
    result: Result
    no_memo: bool

    @property
    def outcome(self) -> str:
        """The result, telling a root with no memo from one whose memos differ."""
        return "no_memo" if self.no_memo and self.result == "differs" else self.result


def checked_on(checks: Sequence[Check], days: Days, day: dt.date) -> Checked | None:
    """The result of the latest report, on or before `day`, that lists the root."""
    at = bisect_right(checks, day, key=lambda check: check.first)
    if not at:
        return None
    check = checks[at - 1]
    date = days.latest(min(day, check.until - DAY)) or check.first
    return Checked(date, check.result, check.no_memo)
