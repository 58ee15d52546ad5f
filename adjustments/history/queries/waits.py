"""Each fraction or estimate of one lot of contracts, from the event that left it open."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field

from adjustments.history.queries.lineage import trail, trail_from_move, with_twins
from adjustments.history.steps import IN_FORCE, Step, TimelineOf, gaps_in, position
from adjustments.symbols import is_adjusted
from adjustments.terms import Leg


@dataclass(eq=False)
class Wait:
    """One open leg. `legs` has it as each of the `steps` gives it, until it is `closed_by` one.

    `first` is the step from which its cash waited. That is before its own steps where it took the
    place of another open leg, as when an election is determined.
    """

    first: Step
    steps: list[Step] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    closed_by: Step | None = None

    @property
    def memo(self) -> str:
        """The memo of its own event."""
        return self.steps[0].memo or ""

    @property
    def since(self) -> dt.date:
        return (self.first.terms and self.first.terms.effective_date) or dt.date.min

    @property
    def is_fraction(self) -> bool:
        return self.legs[0].kind == "cash_in_lieu"

    @property
    def dropped(self) -> bool:
        """Whether it is a fraction that a later memo no longer lists, and that none has priced."""
        return self.is_fraction and self.closed_by is not None and not self.closed_by.settlement

    @property
    def can_be_fixed(self) -> bool:
        return self.closed_by is None or self.dropped

    def leg_at(self, step: Step) -> Leg | None:
        return self.legs[self.steps.index(step)] if step in self.steps else None


def life(timeline_of: TimelineOf, symbol: str, index: int) -> list[Step]:
    """The steps under which the contracts of step `index` have stood and will, in any root."""
    timeline_of = with_twins(timeline_of)
    steps = [*_back_from(timeline_of, symbol, index)][::-1]
    if steps and steps[-1].action != "move":
        steps += trail(timeline_of, symbol, index)
    elif steps and is_adjusted(symbol):
        steps += trail_from_move(timeline_of, steps[-1])
    elif steps:
        return []  # A standard root goes on without the contracts that have left it.
    return [step for step in steps if step.action != "move" and step.memo]


def _back_from(timeline_of: TimelineOf, symbol: str, index: int) -> Iterator[Step]:
    steps = timeline_of(symbol)
    while index >= 0:
        yield (step := steps[index])
        if step.action == "arrive" and step.terms:
            steps = timeline_of(step.terms.old_symbol)
            moves = (at for at, each in enumerate(steps) if each.action == "move")
            index = next((at for at in moves if steps[at].memo == step.memo), -1)
            continue
        index -= 1
        if index < 0 or not (step.continues(steps[index]) and _is_held(steps[index])):
            return


def _is_held(step: Step) -> bool:
    """Whether it gives terms to contracts of which no more are listed."""
    return step.action in (*IN_FORCE, "end") and step.last_day < dt.date.max


def waits_in(steps: list[Step]) -> list[Wait]:
    """Every wait in one `life`, oldest first."""
    found: list[Wait] = []
    waiting: list[Wait] = []
    for step in steps:
        legs = [leg for leg in step.terms.legs if leg.is_open] if step.terms else []
        going_on = _going_on(waiting, legs, step)
        closed = [each for each in waiting if each not in going_on.values()]
        for each in closed:
            each.closed_by = step
        first, waiting = closed[0].first if closed else step, []
        for at, leg in enumerate(legs):
            if at not in going_on:
                found.append(Wait(first))
            waiting.append(wait := going_on.get(at) or found[-1])
            wait.steps.append(step)
            wait.legs.append(leg)
    return found


def _going_on(waiting: list[Wait], legs: list[Leg], step: Step) -> dict[int, Wait]:
    """The wait that each of a step's open legs continues, by its place among them."""
    # Of two that are alike, a settlement prices the one whose days it names, or else the older.
    priced_from = step.settlement and step.settlement.delayed_from
    left = waiting[::-1] if step.settlement else waiting[:]
    left.sort(key=lambda each: each.since == priced_from)
    found = {}
    for renamed in (False, True):
        for at, leg in enumerate(legs):
            same = (each for each in left if _is_same(each.legs[-1], leg, renamed, step))
            if at not in found and (wait := next(same, None)):
                found[at] = wait
                left.remove(wait)
    return found


def _is_same(old: Leg, new: Leg, renamed: bool, step: Step) -> bool:
    gone = step.terms and all(leg.ticker != old.ticker for leg in step.terms.legs)
    ticker_fits = bool(gone and not step.settlement) if renamed else old.ticker == new.ticker
    return ticker_fits and (old.kind, old.size) == (new.kind, new.size)


def lives_of(timeline_of: TimelineOf, symbol: str, day: dt.date) -> Iterator[list[Step]]:
    """The `life` of the contracts that a symbol means on a day, and then of its earlier ones."""
    steps = timeline_of(symbol)
    index = position(steps, day)
    # The terms can apply a day or more before their new symbol does.
    if index + 1 < len(steps) and steps[index + 1].action == "arrive":
        index += begins(steps[index + 1]) <= day
    while index >= 0 and (found := life(timeline_of, symbol, index)):
        yield found
        own = [steps.index(each) for each in found if each.symbol == symbol]
        index = min([index, *own]) - 1


def begins(step: Step) -> dt.date:
    """The day from which its terms apply."""
    effective = step.terms.effective_date if step.terms and step.action == "arrive" else None
    return effective or step.start or dt.date.max


def price_is_missing(timeline_of: TimelineOf, wait: Wait) -> bool:
    """Whether history finds that the memo which dropped a fraction does not account for it."""
    if not (wait.dropped and wait.closed_by):
        return False
    gaps = gaps_in(timeline_of(wait.steps[-1].symbol))
    return any(each.code == "missing_memo" and each.memo == wait.closed_by.memo for each in gaps)
