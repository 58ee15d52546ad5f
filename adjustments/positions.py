"""What becomes of the contracts in one root between two dates."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from adjustments.calendar import DAY, long_date
from adjustments.describe import listed
from adjustments.history.cautions import Caution, holding
from adjustments.history.generation import TICKER_RESERVED
from adjustments.history.queries.lineage import lists_anew, trail, until, with_twins
from adjustments.history.steps import Step, Timeline, TimelineOf, gaps_in, position, restrictions_in
from adjustments.money import ONE, ZERO
from adjustments.osi import MAX_STRIKE, Contract
from adjustments.strikes import new_strike, restrikes
from adjustments.symbols import is_adjusted
from adjustments.terms import Series


@dataclass(frozen=True, slots=True, eq=False)
class Fate:
    """Where a contract ends up. With a `problem`, only `memos` and `cautions` mean anything.

    `times` is how many contracts each becomes, `restruck` the terms that changed its strike, and
    `last_day` the day to which a later expiry is brought forward. `steps` are those that it met.
    """

    root: str
    times: Decimal = ONE
    restruck: tuple[Series, ...] = ()
    last_day: dt.date = dt.date.max
    memos: tuple[str, ...] = ()
    problem: str = ""
    cautions: tuple[Caution, ...] = ()
    steps: tuple[Step, ...] = ()

    @property
    def reason(self) -> str:
        return " ".join(dict.fromkeys(step.summary for step in self.steps))

    def strike(self, strike: Decimal) -> Decimal | None:
        """Rounded at each adjustment, as the listed strikes were. None if it is no strike."""
        for terms in self.restruck:
            if not ZERO < (strike := new_strike(terms, strike)) < MAX_STRIKE:
                return None
        return strike

    def applied_to(self, contract: Contract) -> Contract | None:
        """What a contract with this fate has become. None if that cannot be said."""
        strike = self.strike(contract.strike)
        if self.problem or strike is None:
            return None
        return Contract(self.root, min(contract.expiration, self.last_day), contract.right, strike)


@dataclass(frozen=True, slots=True)
class Route:
    """A contract that lives to see the first n `days` has the nth of the `fates`.

    One that expires after `last_day` is of a later generation, and takes the `newer` route.
    """

    days: list[dt.date]
    fates: list[Fate]
    last_day: dt.date = dt.date.max
    newer: "Route | None" = None

    def fate_of(self, expiration: dt.date) -> Fate:
        if self.newer and expiration > self.last_day:
            return self.newer.fate_of(expiration)
        return self.fates[bisect_right(self.days, expiration)]

    @property
    def roots(self) -> set[str]:
        """Every root that a contract on this route can pass through."""
        return {fate.root for fate in self.fates} | (self.newer.roots if self.newer else set())

    def turning_days(self) -> list[dt.date]:
        """The expiries whose fate may differ from the day before's, in order. A released name."""
        later = [self.last_day + DAY, *self.newer.turning_days()] if self.newer else []
        return sorted({*self.days, *later})


def route(timeline_of: TimelineOf, root: str, start: dt.date, end: dt.date) -> Route:
    """What befalls a root's contracts from the close of `start` through the close of `end`.

    The moves of single series are left out: `flex_routes.contract_fate` adds them.
    """
    timeline_of = with_twins(timeline_of)
    steps = timeline_of(root)
    index = position(steps, start)
    step = steps[index] if index >= 0 else None

    def walk(first: Fate, newer: bool) -> Route:
        later = until(trail(timeline_of, root, index, newer), end)
        found = _walk(timeline_of, first, None if newer else step, later, start, end)
        return _restricted(timeline_of, found, start, end)

    unknown = f"No memo here says what {root} delivered on {long_date(start)}, or how it arose."
    fresh = Fate(root, cautions=(Caution("missing_memo", unknown),) if is_adjusted(root) else ())
    if step is None or lists_anew(step):
        return walk(fresh, newer=True)
    if step.last_day == dt.date.max:
        return walk(Fate(root), newer=False)
    if _passed_on(steps, index, start):
        relisted = any(each.start for each in steps[index + 1 :])
        message = (
            f"The {root} contracts of memo {step.memo} were gone by {long_date(start)}, so this is "
            "assumed to be a standard contract listed since. If it is older, convert it from an "
            "earlier date."
        )
        found = walk(
            fresh if relisted else Fate(root, cautions=(Caution("assumed", message),)), True
        )
    else:
        found = walk(_at_start(step), newer=False)
    return replace(found, last_day=step.last_day, newer=walk(fresh, newer=True))


def _passed_on(steps: Timeline, index: int, day: dt.date) -> bool:
    """Whether a standard root's company is so long gone that another may have its ticker."""
    step = steps[index]
    if is_adjusted(step.symbol) or not (step.start and step.memo and step.terms) or step.disputed:
        return False
    goes_on = any(each.start and each.continues(step) for each in steps[index + 1 :])
    gone = step.action in ("move", "end") or (step.terms.only_cash and not goes_on)
    return gone and day - step.start >= TICKER_RESERVED


def _at_start(step: Step) -> Fate:
    if step.disputed or step.action == "end":
        return _after(Fate(step.symbol), step)
    if step.action == "move" and step.terms:
        problem = (
            f"{step.symbol} had already become {step.terms.symbol}, on {step.start}. If the "
            "position is older than that, convert it from an earlier date."
        )
        return Fate(step.symbol, memos=(step.memo or "",), problem=problem)
    if step.terms and step.terms.accelerated_to:
        last_day = step.terms.accelerated_to
        return Fate(step.symbol, last_day=last_day, memos=(step.memo or "",), steps=(step,))
    return Fate(step.symbol)


def _walk(
    timeline_of: TimelineOf,
    first: Fate,
    held: Step | None,
    later: list[Step],
    start: dt.date,
    end: dt.date,
) -> Route:
    """Takes each step, and between two of them picks up each doubt on the day that it arises."""
    found = Route([], [first])

    def stay(step: Step | None, since: dt.date, until: dt.date) -> None:
        # A dispute that is over for a standard root says nothing of contracts held after it.
        over = step is held and step and step.last_day == dt.date.max
        own: Iterable[Caution] = step.cautions if step and not over else ()
        root = found.fates[-1].root
        # A gap under a company's new ticker may date from when it had the old one.
        missing = (each for each in gaps_in(timeline_of(root)) if not each.is_restriction)
        gaps = holding(missing, since if is_adjusted(root) else start, until)
        for each in sorted([*holding(own, since, until), *gaps], key=lambda each: each.since):
            fate = found.fates[-1]
            if each.message not in [known.message for known in fate.cautions]:
                found.days.append(max(since, each.since))
                found.fates.append(replace(fate, cautions=(*fate.cautions, each)))

    step, since = held, start
    for following in [*later, None]:
        day = (following and following.start) or end
        stay(step, since, max(since, day - DAY) if following else end)
        if following is None or found.fates[-1].problem:
            break
        if following.action != "arrive" or following.disputed:
            found.days.append(day)
            found.fates.append(_after(found.fates[-1], following))
        step, since = following, day
    return found


def _restricted(timeline_of: TimelineOf, found: Route, start: dt.date, end: dt.date) -> Route:
    """Adds the restrictions that hold at the `end`, or on a contract's last day before it."""
    periods = {fate.root: restrictions_in(timeline_of(fate.root)) for fate in found.fates}
    if not any(periods.values()):
        return found
    every = [each for some in periods.values() for each in some]
    turns = [each.since for each in every]
    turns += [each.until + DAY for each in every if each.until < end]
    days = sorted({*found.days, *(day for day in turns if start < day <= end)})

    def fate_on(day: dt.date) -> Fate:
        fate = found.fate_of(day)
        return replace(fate, cautions=(*fate.cautions, *holding(periods[fate.root], day, day)))

    return Route(days, [*map(fate_on, [start, *days])])


def _root_after(step: Step) -> str:
    return (step.action == "move" and step.terms and step.terms.symbol) or step.symbol


def _after(fate: Fate, step: Step) -> Fate:
    refs = [ref for ref in (step.memo, *step.others) if ref]
    memos = tuple(dict.fromkeys([*fate.memos, *refs]))
    fate = replace(fate, memos=memos, steps=(*fate.steps, step))
    terms = step.terms
    if step.disputed:
        return replace(fate, problem=f"Memos {listed(refs)} disagree about {step.symbol}.")
    if terms is None or step.memo is None:
        return replace(fate, problem=f"{step.symbol} has had no open contracts since {step.start}.")
    if step.action == "end":
        last_day = (step.start or dt.date.max) - DAY
        return replace(fate, problem=f"The contract expired early, on {last_day}.")
    fate = replace(fate, root=_root_after(step), last_day=terms.accelerated_to or fate.last_day)
    if not step.adjusts_positions:
        return fate
    restruck = (*fate.restruck, terms) if restrikes(terms) else fate.restruck
    return replace(fate, times=fate.times * terms.contract_multiplier, restruck=restruck)
