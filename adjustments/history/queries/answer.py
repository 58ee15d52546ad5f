"""The terms of one symbol on one date."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from adjustments.calendar import DAY
from adjustments.history.cautions import Caution, cautions_json, has_code, holding
from adjustments.history.queries.lineage import fixed_later, trail_from_move, until
from adjustments.history.report_checks import Checked
from adjustments.history.steps import (
    Step,
    Timeline,
    TimelineOf,
    checked_in,
    gaps_in,
    position,
    restrictions_in,
)
from adjustments.serial import Json, cash_in_lieu_json, scalar, series_json
from adjustments.settlement.release import cash_release
from adjustments.settlement.rules import routed, with_cash_delayed
from adjustments.terms import Series

Status = Literal["in_force", "moved", "upcoming", "ended", "conflict", "superseded"]
_STATUS: dict[str, Status] = {"move": "moved", "end": "ended", "conflict": "conflict"}


@dataclass(frozen=True, slots=True)
class EarlierContracts:
    """Contracts that left a root on a `day`, before its later steps, and may still be open.

    They now trade as `successor`. None of them expires after `last_day`.
    """

    day: dt.date
    memo: str
    successor: str
    last_day: dt.date


@dataclass(frozen=True, slots=True)
class Answer:
    """What the site says of one symbol on one date.

    `step` is the one that holds on `as_of`.

    Contracts that have moved are now in `successor`, the last symbol of any chain, under the step
    `became`. That root may since have passed to other contracts.

    `cash_released` is all the cash that waited for an exercise on `as_of`, once that is known.
    `restrictions` are all that the symbol has had, on any date. `earlier_contracts` are those that
    the `step` is not about, latest first.
    """

    symbol: str
    as_of: dt.date
    status: Status
    timeline: Timeline
    step: Step | None = None
    successor: str | None = None
    upcoming: tuple[Step, ...] = ()
    fixed_later: Step | None = None
    not_followed_up: tuple[Step, ...] = ()
    cautions: tuple[Caution, ...] = ()
    became: Step | None = None
    checked: Checked | None = None
    cash_released: Decimal | None = None
    restrictions: tuple[Caution, ...] = ()
    earlier_contracts: tuple[EarlierContracts, ...] = ()

    @property
    def terms(self) -> Series | None:
        if self.step is None or self.status == "moved":
            return None
        return terms_on(self.step, self.as_of, self.cautions)

    @property
    def successors_terms(self) -> Series | None:
        return terms_on(self.became, self.as_of, self.cautions) if self.became else None

    @property
    def valued_on(self) -> dt.date:
        """The day on which its deliverable is counted.

        A right that lapses after the contracts have ended counted to the last.
        """
        step = self.became or self.step
        return step.start - DAY if step and step.start and step.action == "end" else self.as_of

    @property
    def memo(self) -> str | None:
        step = self.step or next(iter(self.upcoming), None)
        return step.memo if step else None

    @property
    def conflicts(self) -> list[str]:
        step = self.step
        return [step.memo or "", *step.others] if step and step.disputed else []


def terms_on(step: Step, day: dt.date, cautions: Iterable[Caution]) -> Series | None:
    """A step's terms as they settle for an exercise on a day, under that day's `cautions`."""
    if step.terms is None:
        return None
    terms = routed(step.terms, has_code(cautions, "broker_to_broker"))
    return with_cash_delayed(terms) if step.holds_cash_on(day) else terms


def answer(timeline_of: TimelineOf, symbol: str, as_of: dt.date) -> Answer | None:
    """The symbol's answer on a date, or None where no published series has it."""
    stored = timeline_of(symbol)
    steps = [step for step in stored if step.action != "gap"]
    if not steps:
        return None
    index, checked = position(steps, as_of), checked_in(stored, as_of)
    upcoming = _upcoming(steps, index)
    doubts = [*gaps_in(stored), *(c for step in upcoming if not step.start for c in step.cautions)]
    restrictions = (*restrictions_in(stored),)
    if index < 0:
        ahead = any(step.action != "superseded" for step in steps)
        status: Status = "upcoming" if ahead else "superseded"
        cautions = holding(doubts, as_of, as_of)
        return Answer(
            symbol,
            as_of,
            status,
            steps,
            upcoming=upcoming,
            cautions=cautions,
            checked=checked,
            restrictions=restrictions,
        )
    step = steps[index]
    successor = fixed = became = released = None
    if step.action == "move" and step.terms:
        chain = [step, *until(trail_from_move(timeline_of, step), as_of)]
        became, successor = chain[-1], chain[-1].symbol
        doubts += gaps_in(timeline_of(successor)) if as_of <= became.last_day else []
    elif step.terms and step.terms.waits:
        fixed = fixed_later(timeline_of, symbol, index)
        released = cash_release(timeline_of, symbol, index).amount
    cautions = holding([*(became or step).cautions, *doubts], as_of, as_of)
    since = tuple(
        Step(each.root or "", "set", each.since, each.memo)
        for each in cautions
        if each.code == "not_followed_up" and not became
    )
    status = _STATUS.get(step.action, "in_force")
    return Answer(
        symbol,
        as_of,
        status,
        steps,
        step,
        successor,
        upcoming,
        fixed,
        since,
        cautions,
        became,
        checked,
        released,
        restrictions,
        (*_earlier_contracts(timeline_of, steps[:index], as_of),),
    )


def _earlier_contracts(
    timeline_of: TimelineOf, steps: Timeline, as_of: dt.date
) -> Iterator[EarlierContracts]:
    for move in reversed(steps):
        if not (move.action == "move" and move.start and move.memo):
            continue
        # Even a move of long ago is followed: stored answers learn from the last what they read.
        now = [move, *until(trail_from_move(timeline_of, move), as_of)][-1]
        last_day = min(move.last_day, now.last_day)
        expired = has_code(holding(now.cautions, as_of, as_of), "probably_expired")
        if as_of <= last_day and now.action != "end" and not expired:
            yield EarlierContracts(move.start, move.memo, now.symbol, last_day)


def _upcoming(steps: Timeline, index: int) -> tuple[Step, ...]:
    # A series whose symbol changes later than its terms has two steps, but is listed once.
    seen = {steps[index].terms} if index >= 0 else set()
    found = []
    for step in steps[index + 1 :]:
        if step.terms and step.terms not in seen and step.action not in ("superseded", "end"):
            seen.add(step.terms)
            found.append(step)
    return tuple(found)


def turning_days(timeline: Timeline) -> set[dt.date]:
    """The days on which an answer read from these steps can differ from the day before's.

    `checked` is left aside, since each report moves it.
    """
    cautions = [each for step in timeline for each in step.cautions]
    legs = [leg for step in timeline if step.terms for leg in step.terms.legs]
    firsts = [*(step.start for step in timeline), *(each.since for each in cautions)]
    lasts: list[dt.date | None] = [step.last_day for step in timeline]
    lasts += [each.until for each in cautions]
    lasts += [step.settlement.delayed_through or step.start for step in timeline if step.settlement]
    ends = filter(None, [*lasts, *(leg.lapses_on for leg in legs)])
    return {*filter(None, firsts), *(day + DAY for day in ends if day < dt.date.max)}


def checked_json(checked: Checked | None) -> Json | None:
    if checked is None or checked.result == "adopted":
        return None
    return {"date": scalar(checked.date), "result": checked.result}


def earlier_contracts_json(earlier: Iterable[EarlierContracts]) -> list[Json]:
    return [
        {"date": scalar(each.day), "memo": each.memo, "successor": each.successor}
        for each in earlier
    ]


def answer_json(found: Answer) -> Json:
    terms, fixed = found.terms, found.fixed_later
    return {
        "symbol": found.symbol,
        "as_of": scalar(found.as_of),
        "status": found.status,
        "successor": found.successor,
        "memo": found.memo,
        "earlier_contracts": earlier_contracts_json(found.earlier_contracts),
        "terms": series_json(terms, found.valued_on) if terms else None,
        "upcoming": [
            {**series_json(step.terms), "memo": step.memo, "anticipated": step.start is None}
            for step in found.upcoming
            if step.terms
        ],
        "fixed_later": fixed
        and {
            "memo": fixed.memo,
            **(cash_in_lieu_json(fixed.settlement) or {}),
            "cash": scalar(found.cash_released),
        },
        "conflicts": found.conflicts,
        "not_followed_up": [step.memo for step in found.not_followed_up],
        "cautions": cautions_json(found.cautions),
        "restrictions": [
            {
                "code": each.code,
                "from": scalar(each.since),
                "through": None if each.until == dt.date.max else scalar(each.until),
                "memo": each.memo,
            }
            for each in found.restrictions
        ],
        "checked": checked_json(found.checked),
        "timeline": [
            {
                "date": scalar(step.start),
                "action": step.action,
                "memo": step.memo,
                "summary": step.summary,
                "why": step.explanation,
                "replaces": list(step.replaces),
            }
            for step in found.timeline
        ],
    }
