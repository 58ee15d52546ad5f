"""What befalls a root between two memos of its own: events of what it delivers, and its end."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from operator import attrgetter

from adjustments.calendar import DAY, long_date
from adjustments.history.building.ticker_changes import is_rename, renamed
from adjustments.history.cautions import Caution
from adjustments.history.generation import CASH_EXPIRES_WITHIN
from adjustments.history.statements import Statement
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import base_root
from adjustments.terms import Series

# The events of the securities in a deliverable, as their standard contracts got them, in order.
EventsOf = Callable[[Series], list[Statement]]
# Terms that have missed this many events are doubted enough, and later ones are not listed.
MOST_MISSED = 10


def events_between(events: list[Statement], first: dt.date, last: dt.date) -> list[Statement]:
    """Those of some `EventsOf` that happen from one day through another."""
    day = attrgetter("start")
    return events[bisect_left(events, first, key=day) : bisect_right(events, last, key=day)]


def with_underlying_events(
    last: Step, until: dt.date, events_of: EventsOf, adjusted_on: Collection[dt.date]
) -> list[Step]:
    """`last` with the doubts that arise before `until`, and then any steps that follow from it."""
    if not (last.action in IN_FORCE and last.terms and last.last_day < dt.date.max):
        return [last]
    steps, seen, expiry = [], set(), last.terms.accelerated_to
    step: Step | None = last
    while step:
        doubts: list[Caution] = []
        following = None
        for event in _events_during(step, until, events_of):
            if event.start in adjusted_on or event in seen:
                continue
            seen.add(event)
            if following := _renaming(step, event):
                break
            if len(doubts) < MOST_MISSED:
                doubts.append(_not_followed_up(step, event))
        steps.append(replace(step, cautions=tuple(dict.fromkeys([*step.cautions, *doubts]))))
        step = following and replace(following, cautions=steps[-1].cautions + following.cautions)
    if expiry and expiry + DAY <= until and expiry < dt.date.max - DAY:
        ended = replace(steps[-1], action="end", start=expiry + DAY, settlement=None, others=())
        steps.append(replace(ended, why="", replaces=()))
    return steps


def _events_during(step: Step, until: dt.date, events_of: EventsOf) -> Iterator[Statement]:
    """The events of what a step delivers, but for the one that brought its contracts there."""
    if not (step.terms and step.start):
        return
    for event in events_between(events_of(step.terms), step.start, min(until - DAY, step.last_day)):
        # The cash may be settled on the very day that the contracts arrive.
        at_once = step.settlement and event.series.symbol == step.symbol
        if not (event.start == step.start and (step.action == "arrive" or at_once)):
            yield event


def _not_followed_up(step: Step, event: Statement) -> Caution:
    ref, root = event.memo.ref, event.series.old_symbol
    message = (
        f"These terms may be out of date: memo {ref} adjusted {root} on "
        f"{long_date(event.start)}, and no memo here says what that did to {step.symbol}."
    )
    return Caution("not_followed_up", message, event.start, memo=ref, root=root)


def _renaming(step: Step, event: Statement) -> Step | None:
    """The next step, where the event only changes a ticker in the deliverable."""
    memo, root, held = event.memo, event.series.old_symbol, step.terms
    stays = held and held.symbol == step.symbol and is_rename(memo, event.series)
    if not (held and stays and (terms := renamed(held, memo, event.series))):
        return None
    new = Step(step.symbol, "rename", event.start, memo.ref, terms, generation=step.generation)
    if not root.startswith(base_root(step.symbol)[:-1]):
        return new
    message = (
        f"Memo {memo.ref} changed {root} to {event.series.symbol}. No memo here says whether "
        f"{step.symbol} changed with it, and it is assumed not to have."
    )
    return replace(new, cautions=(Caution("assumed", message, event.start, memo=memo.ref),))


def with_lifetimes(steps: list[Step]) -> list[Step]:
    """Each generation's last step, saying when its contracts can be taken to be gone."""
    found = []
    for step, following in zip(steps, [*steps[1:], None], strict=False):
        next_day = following.start if following else None
        goes_on = following and following.continues(step)
        if step.action in IN_FORCE and not (goes_on and next_day and next_day <= step.last_day):
            reused = None if goes_on else next_day
            step = replace(step, cautions=(*step.cautions, *_expiry(step, reused)))
        found.append(step)
    return found


def _expiry(step: Step, reused: dt.date | None) -> Iterator[Caution]:
    if not (step.start and step.terms and step.last_day < dt.date.max):
        return
    reasons = {step.last_day + DAY: f"none can have run past {long_date(step.last_day)}"}
    if step.terms.only_cash:
        reasons[step.start + CASH_EXPIRES_WITHIN] = (
            "contracts that deliver only cash expire early, though no memo here gives the day"
        )
    if reused:
        reasons[reused] = f"the root was used again from {long_date(reused)}"
    day = min(reasons)
    message = f"These {step.symbol} contracts have probably all expired: {reasons[day]}."
    yield Caution("probably_expired", message, day)
