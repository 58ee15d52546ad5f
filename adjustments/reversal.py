"""What a contract was on an earlier date.

Nothing is run backwards: each root that the contract could have come from is followed forwards,
and the answer stands only where just one contract leads to it.
"""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from adjustments.calendar import long_date
from adjustments.describe import listed
from adjustments.history.cautions import Caution
from adjustments.history.generation import longest_life
from adjustments.history.queries.lineage import lists_anew, with_twins
from adjustments.history.steps import IN_FORCE, Step, Timeline, TimelineOf, position
from adjustments.money import dollars, plain, trimmed
from adjustments.osi import MAX_STRIKE
from adjustments.positions import Fate, Route, route
from adjustments.strikes import could_be_listed, old_strikes, restrikes
from adjustments.symbols import flex_prefix, is_adjusted
from adjustments.terms import Series


@dataclass(frozen=True, slots=True)
class Origin:
    """A root in which the contracts may have been. `held` is its step then, if one was in force.

    `left` is whether the contracts that it had then moved out before any of the `arrivals`, and
    `vacant` whether it is known to have been empty for the first of those.
    """

    root: str
    route: Route
    held: Step | None
    arrivals: list[Step]
    restruck: list[Series]
    left: bool = False
    vacant: bool = False

    def had(self, expiration: dt.date) -> bool:
        """A root that contracts came into had none before, unless it is shown to."""
        if self.left or not self.arrivals or (self.held and expiration <= self.held.last_day):
            return True
        terms = self.arrivals[0].terms
        consolidates = bool(terms and is_adjusted(terms.old_symbol))
        return consolidates and not is_adjusted(self.root)


@dataclass(frozen=True)
class WayBack:
    root: str
    day: dt.date
    origins: list[Origin]
    _strikes: dict[tuple[Fate, Decimal], list[Decimal]] = field(default_factory=dict)

    def undo(self, expiration: dt.date, strike: Decimal, count: int) -> tuple[Fate, Decimal, int]:
        """The fate has the earlier root, or else a problem."""
        fates = [(each, each.route.fate_of(expiration)) for each in self.origins]
        for _, fate in fates:
            if any(step.disputed for step in fate.steps):
                return fate, strike, count
        fitting = [
            (origin, fate)
            for origin, fate in fates
            if origin.had(expiration) and fate.root == self.root and not fate.problem
        ]
        if len(fitting) != 1:
            return self._untraced(fates[0][1], fitting), strike, count
        origin, fate = fitting[0]
        olds, before = self._old_strikes(origin, fate, strike), count / fate.times
        if problem := self._problem(origin, fate, expiration, olds, before):
            return replace(fate, problem=problem), strike, count
        if doubts := self._doubts(origin, fate, olds[0]):
            fate = replace(fate, cautions=(*fate.cautions, *doubts))
        return (
            fate if origin.root == fate.root else replace(fate, root=origin.root),
            olds[0],
            int(before),
        )

    def _untraced(self, own: Fate, fitting: list[tuple[Origin, Fate]]) -> Fate:
        then = long_date(self.day)
        if fitting:
            memos = tuple(dict.fromkeys(ref for _, fate in fitting for ref in fate.memos))
            problem = either_of((origin.root for origin, _ in fitting), self.root, self.day)
            return Fate(self.root, memos=memos, problem=problem)
        went = f", when {self.root} meant what is now {own.root}" if own.root != self.root else ""
        return replace(own, problem=own.problem or f"It was not yet listed on {then}{went}.")

    def _old_strikes(self, origin: Origin, fate: Fate, strike: Decimal) -> list[Decimal]:
        if not fate.restruck:
            return [strike]
        if (fate, strike) not in self._strikes:
            olds = [strike]
            for terms in reversed(fate.restruck):
                olds = [old for new in olds for old in old_strikes(terms, new) if old < MAX_STRIKE]
            likely = [old for old in olds if was_listed(origin.root, old, origin.restruck, fate)]
            self._strikes[fate, strike] = likely or olds
        return self._strikes[fate, strike]

    def _problem(
        self, origin: Origin, fate: Fate, expiration: dt.date, olds: list[Decimal], count: Decimal
    ) -> str:
        known = origin.held and origin.held.terms and origin.held.terms.accelerated_to
        if expiration >= fate.last_day and fate.last_day != known:
            return f"Expiries were brought forward to {fate.last_day}, so its own is not known."
        if not olds:
            return "No earlier strike leads to this one, so it was listed since."
        if len(olds) > 1:
            between = f"{dollars(olds[0])} and {dollars(olds[-1])}"
            return f"Its strike was rounded, from one between {between}."
        if count % 1:
            times = plain(trimmed(fate.times, 0))
            return f"Each contract became {times}, and the quantity is no multiple of that."
        return ""

    def _doubts(self, origin: Origin, fate: Fate, old: Decimal) -> list[Caution]:
        doubts = []
        if fate.restruck and not was_listed(origin.root, old, origin.restruck, fate):
            doubts.append(f"{dollars(old)} is an unusual strike: it may have been listed since.")
        if origin.root != self.root and not (is_adjusted(self.root) or self.origins[0].vacant):
            doubts.append(f"It is assumed that {self.root} had no contracts of its own before.")
        return [Caution("assumed", each) for each in doubts]


def either_of(roots: Iterable[str], root: str, day: dt.date) -> str:
    """The problem of a contract in `root` that may have been in any of the `roots` on a day."""
    return (
        f"The contracts that were {listed(roots)} on {long_date(day)} are all {root} now. "
        "Which this was is not known."
    )


def was_listed(root: str, strike: Decimal, earlier: list[Series], fate: Fate) -> bool:
    """Whether a contract that met this fate is likely to have had the strike."""
    if any(old == strike for terms in fate.restruck[:1] for old, _ in terms.strikes):
        return True
    return bool(flex_prefix(root)) or could_be_listed(strike, earlier)


def way_back(timeline_of: TimelineOf, root: str, start: dt.date, end: dt.date) -> WayBack:
    """Traces a root's contracts from the close of `start` back to the close of `end`."""
    timeline_of = with_twins(timeline_of)
    roots, origins = [root], []
    for each in roots:
        steps = timeline_of(each)
        arrivals = [s for s in steps if s.action == "arrive" and s.start and end < s.start <= start]
        roots += sorted({step.terms.old_symbol for step in arrivals if step.terms} - {*roots})
        index = position(steps, end)
        held = steps[index] if index >= 0 and steps[index].action in IN_FORCE else None
        forwards = route(timeline_of, each, end, start)
        first = steps.index(arrivals[0]) if arrivals else 0
        left = any(step.action == "move" for step in steps[index + 1 : first])
        vacant = left or (bool(arrivals) and _finds_root_empty(steps, first))
        restruck = restruck_by(timeline_of, each, end)
        origins.append(Origin(each, forwards, held, arrivals, restruck, left, vacant))
    return WayBack(root, end, origins)


def _finds_root_empty(steps: Timeline, arrival: int) -> bool:
    """Whether the memos show that the root had no contracts just before the step at `arrival`."""
    if steps[arrival].new_ticker or arrival == 0:
        return steps[arrival].new_ticker
    before = steps[arrival - 1]
    return before.action == "end" or (before.action == "move" and not lists_anew(before))


def restruck_by(timeline_of: TimelineOf, root: str, day: dt.date) -> list[Series]:
    """The terms, in order, that may have changed the strike of a contract in `root` on `day`."""
    found: dict[tuple[dt.date, str], Series] = {}
    roots = [root]
    for each in roots:
        for step in timeline_of(each):
            terms = step.terms
            if terms and step.start and dt.timedelta() <= day - step.start <= longest_life(root):
                roots += {terms.old_symbol} - {*roots} if step.action == "arrive" else ()
                stays = step.action == "set" or terms.symbol in roots
                if stays and step.adjusts_positions and restrikes(terms):
                    found[step.start, step.memo or ""] = terms
    return [found[key] for key in sorted(found)]
