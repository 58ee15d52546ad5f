"""Following open contracts from symbol to symbol."""

import datetime as dt
from collections.abc import Iterator
from itertools import takewhile

from adjustments.history.precedence import contents
from adjustments.history.steps import Step, Timeline, TimelineOf, position
from adjustments.symbols import is_adjusted
from adjustments.terms import Series


def follow(timeline_of: TimelineOf, symbol: str, index: int) -> Iterator[Step]:
    """The steps that later befall the contracts that are in `symbol` at step `index`.

    It stops at a conflict, a retirement, or where the root passes to unrelated contracts.
    """
    steps = timeline_of(symbol)
    held = steps[index].terms if index >= 0 and steps[index].action != "move" else None
    while (index := index + 1) < len(steps) and (step := steps[index]).start:
        if step.action == "arrive":
            if held and step.terms and not _same_contract(held, step.terms):
                return
            continue
        yield step
        if step.action == "conflict" or step.memo is None:
            return
        held = step.terms
        if step.action == "move" and held and held.symbol:
            steps = timeline_of(held.symbol)
            index = _arrival(steps, step)


def _same_contract(one: Series, other: Series) -> bool:
    cusips = [{leg.cusip for leg in each.legs if leg.cusip} for each in (one, other)]
    return contents(one) == contents(other) and (cusips[0] == cusips[1] or not all(cusips))


def _arrival(steps: Timeline, move: Step) -> int:
    for index, step in enumerate(steps):
        if step.action == "arrive" and (step.start, step.memo) == (move.start, move.memo):
            return index
    # The arrival is in conflict: stop just short, so that the conflict comes next.
    return position(steps, move.start or dt.date.min) - 1


def until(steps: Iterator[Step], day: dt.date) -> list[Step]:
    return list(takewhile(lambda step: step.start is not None and step.start <= day, steps))


def between(timeline_of: TimelineOf, symbol: str, start: dt.date, end: dt.date) -> list[Step]:
    """What befalls contracts held in `symbol` on `start`, up to and including `end`."""
    return until(follow(timeline_of, symbol, position(timeline_of(symbol), start)), end)


def since_memo(timeline_of: TimelineOf, ref: str, series: Series, day: dt.date) -> list[Step]:
    """What has overtaken a memo's series by `day`: nothing, where it still stands as issued."""
    symbol = series.symbol or series.old_symbol
    steps = timeline_of(symbol)
    for index, step in enumerate(steps):
        if step.action == "conflict" and ref in (step.memo, *step.others):
            return [step]
        terms = step.terms
        if step.memo == ref and terms and terms.roots == series.roots:
            if terms.effective_date != series.effective_date:
                continue
            if step.action == "superseded":
                return [step]
            later = until(follow(timeline_of, symbol, index), day) if step.start else []
            return later if any(each.memo != ref or each.action == "end" for each in later) else []
    return []


def fixed_later(timeline_of: TimelineOf, symbol: str, index: int) -> Step | None:
    """The settlement that ends the wait for the fraction pending at step `index`."""
    for step in follow(timeline_of, symbol, index):
        if step.settlement:
            return step
        if not (step.terms and step.terms.fractions):
            break
    return None


def pending_at(steps: Timeline, day: dt.date) -> int | None:
    """The index of the step whose fraction can be priced on `day`."""
    index = position(steps, day)
    # The terms can apply a day or more before their new symbol does.
    if index + 1 < len(steps) and (coming := steps[index + 1]).action == "arrive":
        effective = coming.terms.effective_date if coming.terms else None
        index += effective is not None and effective <= day
    return index if index >= 0 and steps[index].pending else None


def first_pending(timeline_of: TimelineOf, symbol: str, index: int) -> Step:
    """The step at which the wait for the fraction pending at step `index` began."""
    steps = timeline_of(symbol)
    first = steps[index]
    while first.terms and first.terms.effective_date:
        if first.action == "arrive":
            steps = timeline_of(first.terms.old_symbol)
            index = next((at for at, step in enumerate(steps) if step.memo == first.memo), 0)
        if index == 0 or not steps[index - 1].pending:
            break
        index -= 1
        first = steps[index]
    return first


def roots_held(step: Step) -> list[str]:
    """The likely standard roots of the securities that an adjusted root delivers.

    A ticker stands in for its root here only to raise a caution, never to change a figure.
    """
    legs = step.terms.legs if step.terms and is_adjusted(step.symbol) else ()
    return sorted({leg.ticker.replace(".", "") for leg in legs if leg.ticker})


def not_followed_up(timeline_of: TimelineOf, step: Step, day: dt.date) -> list[Step]:
    """Events since `step`, up to `day`, of securities in its deliverable."""
    return [
        later
        for root in roots_held(step)
        for later in timeline_of(root)
        if later.adjusts_positions
        and step.start
        and later.start
        and step.start < later.start <= day
    ]
