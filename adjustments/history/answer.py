"""The terms of one symbol on one date."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from adjustments.history.lineage import fixed_later, follow, not_followed_up, until
from adjustments.history.steps import Step, Timeline, TimelineOf, position
from adjustments.serial import Json, cash_in_lieu_json, scalar, series_json
from adjustments.terms import Series

Status = Literal["in_force", "moved", "upcoming", "ended", "conflict", "superseded"]
_STATUS: dict[str, Status] = {"move": "moved", "end": "ended", "conflict": "conflict"}


@dataclass(frozen=True, slots=True)
class Answer:
    """`step` is the one that holds on `as_of`; `successor` is the last symbol of any chain."""

    symbol: str
    as_of: dt.date
    status: Status
    timeline: Timeline
    step: Step | None = None
    successor: str | None = None
    upcoming: tuple[Step, ...] = ()
    fixed_later: Step | None = None
    not_followed_up: tuple[Step, ...] = ()

    @property
    def terms(self) -> Series | None:
        return self.step.terms if self.step and self.status != "moved" else None

    @property
    def memo(self) -> str | None:
        step = self.step or next(iter(self.upcoming), None)
        return step.memo if step else None

    @property
    def conflicts(self) -> list[str]:
        step = self.step
        return [step.memo or "", *step.others] if step and step.disputed else []


def answer(timeline_of: TimelineOf, symbol: str, as_of: dt.date) -> Answer | None:
    """None where no published series has the symbol."""
    steps = timeline_of(symbol)
    if not steps:
        return None
    index = position(steps, as_of)
    upcoming = _upcoming(steps, index)
    if index < 0:
        ahead = any(step.action != "superseded" for step in steps)
        return Answer(
            symbol, as_of, "upcoming" if ahead else "superseded", steps, upcoming=upcoming
        )
    step = steps[index]
    successor = fixed = None
    if step.action == "move":
        chain = until(follow(timeline_of, symbol, index - 1), as_of)
        successor = [each.terms.symbol for each in chain if each.action == "move" and each.terms][
            -1
        ]
    elif step.terms and step.terms.fractions:
        fixed = fixed_later(timeline_of, symbol, index)
    status = _STATUS.get(step.action, "in_force")
    since = not_followed_up(timeline_of, step, as_of) if status == "in_force" else []
    return Answer(symbol, as_of, status, steps, step, successor, upcoming, fixed, tuple(since))


def _upcoming(steps: Timeline, index: int) -> tuple[Step, ...]:
    # A series whose symbol changes later than its terms has two steps, but is listed once.
    seen = [steps[index].terms] if index >= 0 else []
    found = []
    for step in steps[index + 1 :]:
        if step.terms and step.terms not in seen and step.action not in ("superseded", "end"):
            seen.append(step.terms)
            found.append(step)
    return tuple(found)


def answer_json(found: Answer) -> Json:
    terms, fixed = found.terms, found.fixed_later
    return {
        "symbol": found.symbol,
        "as_of": scalar(found.as_of),
        "status": found.status,
        "successor": found.successor,
        "memo": found.memo,
        "terms": series_json(terms) if terms else None,
        "upcoming": [
            {**series_json(step.terms), "memo": step.memo, "anticipated": step.start is None}
            for step in found.upcoming
            if step.terms
        ],
        "fixed_later": fixed
        and {"memo": fixed.memo, **(cash_in_lieu_json(fixed.settlement) or {})},
        "conflicts": found.conflicts,
        "not_followed_up": [step.memo for step in found.not_followed_up],
        "timeline": [
            {
                "date": scalar(step.start),
                "action": step.action,
                "memo": step.memo,
                "summary": step.summary,
            }
            for step in found.timeline
        ],
    }
