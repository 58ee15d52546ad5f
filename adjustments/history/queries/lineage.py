"""Following open contracts from symbol to symbol."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from adjustments.history.cautions import Caution, holding
from adjustments.history.matching.evidence import securities
from adjustments.history.statements import as_twin
from adjustments.history.steps import (
    IN_FORCE,
    Step,
    Timeline,
    TimelineOf,
    gaps_in,
    position,
    report_cautions,
    restrictions_in,
)
from adjustments.symbols import base_root, flex_prefix, is_adjusted
from adjustments.terms import Memo, Series


def with_twins(timeline_of: TimelineOf) -> TimelineOf:
    """A reader of timelines in which a FLEX twin that no memo names has the life of its root.

    The directory lists each by itself, so the root's end is not the twin's. Nor are the moves of
    single series shared, and a twin that has only those still counts as unnamed.
    """

    def of(symbol: str) -> Timeline:
        own, prefix = timeline_of(symbol), flex_prefix(symbol)
        if not prefix or (own and own[0].checks is None and own[0].series_move is None):
            return own
        checked = bool(own) and own[-1].checks is not None
        borrowed = (
            replace(step, symbol=symbol, terms=step.terms and as_twin(step.terms, prefix))
            for step in timeline_of(base_root(symbol))
            if not (step.delisted or step.series_move or (checked and step.checks is not None))
        )
        # The step with the checks is looked for at the end.
        return sorted([*borrowed, *own], key=lambda step: step.checks is not None)

    return of


def gaps_on(timeline_of: TimelineOf, symbol: str, day: dt.date) -> tuple[Caution, ...]:
    """What speaks against taking a symbol with no terms here for a standard one."""
    return holding(gaps_in(with_twins(timeline_of)(symbol)), day, day)


def lists_anew(step: Step) -> bool:
    """While a security still trades, new standard contracts are listed under its old root."""
    trades = step.terms and base_root(step.symbol) in securities(step.terms)
    return bool(step.action == "move" and trades and not is_adjusted(step.symbol))


def trail(timeline_of: TimelineOf, symbol: str, index: int, newer: bool = False) -> Iterator[Step]:
    """Every later step under which the contracts that are in `symbol` at step `index` stand.

    It stops at a conflict, a retirement, or where the root passes to another generation. Contracts
    that are `newer` than that step's generation, or than a move, meet only the generations after.
    """
    timeline_of = with_twins(timeline_of)
    steps = timeline_of(symbol)
    held = steps[index] if index >= 0 else None
    if newer and (old := held):
        index += len([*takewhile(lambda s: s.start and s.continues(old), steps[index + 1 :])])
    if held and (newer or held.action == "move"):
        held = None
    while (index := index + 1) < len(steps) and (step := steps[index]).start:
        if held and held.last_day < dt.date.max and not step.continues(held):
            return
        yield step
        if step.action == "conflict" or step.memo is None:
            return
        if step.action == "move":
            yield from trail_from_move(timeline_of, step)
            return
        held = step


def trail_from_move(timeline_of: TimelineOf, move: Step) -> Iterator[Step]:
    """The trail of the contracts that left by this step, from their arrival on."""
    root = (move.terms and move.terms.symbol) or ""
    steps = with_twins(timeline_of)(root)
    index = _arrival(steps, move)
    yield from steps[index : index + 1]
    if steps and steps[index].action != "conflict":
        yield from trail(timeline_of, root, index)


def follow(timeline_of: TimelineOf, symbol: str, index: int) -> Iterator[Step]:
    """The steps that later befall those contracts: their trail, less the arrivals."""
    return (step for step in trail(timeline_of, symbol, index) if step.action != "arrive")


def _arrival(steps: Timeline, move: Step) -> int:
    for index, step in enumerate(steps):
        if step.action == "arrive" and (step.start, step.memo) == (move.start, move.memo):
            return index
    # The arrival is in conflict.
    return max(0, position(steps, move.start or dt.date.min))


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


def cautions_about(timeline_of: TimelineOf, memo: Memo, day: dt.date) -> list[Caution]:
    """The doubts on `day` about the contracts that a memo adjusted. Twins share theirs."""
    found: list[Caution] = []
    roots = {series.symbol or series.old_symbol for series in memo.series}
    for root in sorted(
        root for root in roots if not flex_prefix(root) or base_root(root) not in roots
    ):
        steps = timeline_of(root)
        own = [at for at, step in enumerate(steps) if step.memo == memo.ref and step.start]
        if own:
            last = [steps[own[-1]], *until(trail(timeline_of, root, own[-1]), day)][-1]
            found += last.cautions if last.action != "conflict" else ()
            reported = report_cautions(timeline_of(last.symbol)) if day <= last.last_day else ()
            restricted = restrictions_in(timeline_of(last.symbol)) if day <= last.last_day else ()
            found += [*reported, *restricted] if last.action in IN_FORCE else ()
    return list(holding(found, day, day))


def fixed_later(timeline_of: TimelineOf, symbol: str, index: int) -> Step | None:
    """The settlement that ends the wait at step `index`: for its fraction, or else its estimate."""
    held = timeline_of(symbol)[index].terms
    fraction = bool(held and held.fractions)
    for step in follow(timeline_of, symbol, index):
        waits = step.terms and (step.terms.fractions if fraction else step.terms.estimates)
        if step.settlement and (not waits or (fraction and step.settlement.prices)):
            return step
        if not waits:
            break
    return None


def pending_at(steps: Timeline, day: dt.date) -> int | None:
    """The index of the step whose fraction or estimated cash can be fixed on `day`."""
    index = position(steps, day)
    # The terms can apply a day or more before their new symbol does.
    if index + 1 < len(steps) and (coming := steps[index + 1]).action == "arrive":
        effective = coming.terms.effective_date if coming.terms else None
        index += effective is not None and effective <= day
    return index if index >= 0 and steps[index].pending else None


def first_pending(timeline_of: TimelineOf, symbol: str, index: int) -> Step:
    """The step at which the wait for what is pending at step `index` began."""
    steps = timeline_of(symbol)
    first = steps[index]
    while first.terms and first.terms.effective_date:
        here = first
        if first.action == "arrive":
            steps = with_twins(timeline_of)(first.terms.old_symbol)
            index = next((at for at, step in enumerate(steps) if step.memo == first.memo), 0)
            here = steps[index] if steps else first
        if index == 0 or not _waits(steps[index - 1], here):
            break
        index -= 1
        first = steps[index]
    return first


def _waits(before: Step, step: Step) -> bool:
    """Cash waits for a fraction's price, and also while the deliverable is only an estimate."""
    terms = before.terms if before.action in IN_FORCE and step.continues(before) else None
    legs = terms.legs if terms else ()
    return bool(legs) and (before.pending or any(x.approximate or x.size is None for x in legs))


def roots_held(step: Step) -> list[str]:
    """The likely standard roots of the securities that an adjusted root delivers.

    A ticker stands in for its root here only to raise a caution, never to change a figure.
    """
    return sorted(securities(step.terms)) if step.terms and is_adjusted(step.symbol) else []
