"""What becomes of the contracts in one root between two dates."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from adjustments.calendar import DAY
from adjustments.describe import listed
from adjustments.history.lineage import between
from adjustments.history.steps import Step, Timeline, TimelineOf, position
from adjustments.money import ONE, ZERO
from adjustments.osi import MAX_STRIKE
from adjustments.strikes import new_strike
from adjustments.symbols import base_root, is_adjusted
from adjustments.terms import Series

# No listed option runs longer, so what befell a root before that concerns other contracts.
LONGEST_LIFE = dt.timedelta(days=39 * 31)


@dataclass(frozen=True, slots=True, eq=False)
class Fate:
    """Where a contract ends up. With a `problem`, only `memos` means anything.

    `times` is how many contracts each becomes, `restruck` the terms that changed its strike, and
    `last_day` the day to which a later expiry is brought forward.
    """

    root: str
    times: Decimal = ONE
    restruck: tuple[Series, ...] = ()
    last_day: dt.date = dt.date.max
    memos: tuple[str, ...] = ()
    problem: str = ""

    def strike(self, strike: Decimal) -> Decimal | None:
        """Rounded at each adjustment, as the listed strikes were. None if it is no strike."""
        for terms in self.restruck:
            if not ZERO < (strike := new_strike(terms, strike)) < MAX_STRIKE:
                return None
        return strike


@dataclass(frozen=True, slots=True)
class Route:
    """A contract that lives to see the first n `days` has the nth of the `fates`."""

    days: list[dt.date]
    fates: list[Fate]

    def fate_of(self, expiration: dt.date) -> Fate:
        return self.fates[bisect_right(self.days, expiration)]


def route(timeline_of: TimelineOf, root: str, start: dt.date, end: dt.date) -> Route:
    """For contracts as they stood at the close of `start`, through the close of `end`."""
    found = Route([], [_at_start(timeline_of(root), root, start)])
    for step in _steps(timeline_of, root, start, end):
        if found.fates[-1].problem:
            break
        found.days.append(step.start or end)
        found.fates.append(_after(found.fates[-1], step))
    return found


def _steps(timeline_of: TimelineOf, root: str, start: dt.date, end: dt.date) -> Iterator[Step]:
    """`between`, and any dispute over the arrival of contracts in the root where they stand."""

    def disputes(symbol: str, since: dt.date, until: dt.date) -> Iterator[Step]:
        for step in timeline_of(symbol):
            if step.disputed and step.start and step.start > start and since <= step.start <= until:
                yield step

    since = start
    for step in between(timeline_of, root, start, end):
        yield from disputes(root, since, step.start or end)
        yield step
        root, since = _root_after(step), step.start or end
    yield from disputes(root, since, end)


def _at_start(steps: Timeline, root: str, start: dt.date) -> Fate:
    index = position(steps, start)
    step = steps[index] if index >= 0 else None
    if step is None or start - (step.start or start) > LONGEST_LIFE:
        return Fate(root)
    if step.disputed or step.action == "end":
        return _after(Fate(root), step)
    if step.action == "move" and step.terms:
        # While a security still trades, new standard contracts can be listed under its old root.
        trades = any(leg.ticker == base_root(root) for leg in step.terms.legs)
        if is_adjusted(root) or not trades:
            problem = (
                f"{root} had already become {step.terms.symbol}, on {step.start}. If the position "
                "is older than that, convert it from an earlier date."
            )
            return Fate(root, memos=(step.memo or "",), problem=problem)
    return Fate(root)


def _root_after(step: Step) -> str:
    return (step.action == "move" and step.terms and step.terms.symbol) or step.symbol


def _after(fate: Fate, step: Step) -> Fate:
    refs = [ref for ref in (step.memo, *step.others) if ref]
    fate = replace(fate, memos=tuple(dict.fromkeys([*fate.memos, *refs])))
    terms = step.terms
    if step.disputed:
        return replace(fate, problem=f"Memos {listed(refs)} disagree about {step.symbol}.")
    if terms is None or step.memo is None:
        return replace(fate, problem=f"{step.symbol} has had no open contracts since {step.start}.")
    if step.action == "end":
        last_day = min(fate.last_day, (step.start or dt.date.max) - DAY)
        return replace(fate, problem=f"The contract expired early, on {last_day}.")
    last_day = min(fate.last_day, terms.accelerated_to or dt.date.max)
    fate = replace(fate, root=_root_after(step), last_day=last_day)
    if not step.adjusts_positions:
        return fate
    restrikes = terms.strikes or terms.strike_divisor != ONE or terms.strike_reduction
    restruck = (*fate.restruck, terms) if restrikes else fate.restruck
    return replace(fate, times=fate.times * terms.contract_multiplier, restruck=restruck)
