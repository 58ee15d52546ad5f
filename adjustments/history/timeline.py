"""The one function that turns memos into a symbol's timeline."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from adjustments.calendar import DAY
from adjustments.history.continuity import held_against
from adjustments.history.precedence import Statement, conflict
from adjustments.history.renames import is_rename, renamed
from adjustments.history.standing import early_expiries, replacements, revisers_of_earlier_stage
from adjustments.history.steps import IN_FORCE, Action, Step
from adjustments.terms import Kind, Memo

# The order of things within one day. Contracts leave a symbol last, unless others come into it.
MAKE_ROOM, ARRIVE, SET_PENDING, SETTLE, SET, RENAME, LEAVE, END = range(8)


@dataclass(frozen=True, slots=True)
class _Event:
    day: dt.date
    order: int
    action: Action
    source: Statement | None = None


def timeline(symbol: str, memos: Iterable[Memo], retired: Iterable[dt.date] = ()) -> list[Step]:
    """Every step of `symbol`. Memos that do not bear on it are passed over."""
    memos, retired = list(memos), list(retired)
    stated = sorted(
        (Statement(memo, series) for memo in memos for series in memo.series),
        key=lambda statement: statement.rank,
    )
    own = [each for each in stated if symbol in each.series.roots]
    if not own:
        return []
    replaced_by = replacements(stated, memos)
    firm = [each for each in stated if not replaced_by[each] and not each.proposed]
    events = [*_events(symbol, firm), *(_Event(day, END, "end") for day in retired)]
    events += [
        _Event(day + DAY, END, "end", each) for day, each in early_expiries(symbol, replaced_by)
    ]
    steps: list[Step] = []
    for event in sorted(events, key=lambda event: (event.day, event.order)):
        step = _step(symbol, event, steps[-1] if steps else None, firm)
        if step and step.action in IN_FORCE and event.source and not step.others:
            step = replace(step, others=revisers_of_earlier_stage(event.source, replaced_by))
        if step and not (steps and _repeats(step, steps[-1])):
            steps.append(step)
    for each in own:
        if others := replaced_by[each]:
            steps.append(Step(symbol, "superseded", None, each.memo.ref, each.series, None, others))
        elif each.proposed and not any(day >= each.day for day in retired):
            steps.append(Step(symbol, "anticipated", None, each.memo.ref, each.series))
    return steps


def _events(symbol: str, firm: list[Statement]) -> Iterator[_Event]:
    arrivals = [
        (each.series.effective_date, each.series.symbol_date or each.series.effective_date)
        for each in firm
        if each.series.symbol == symbol != each.series.old_symbol
    ]
    speaking = {each.memo.ref for each in firm if symbol in each.series.roots}
    for each in firm:
        series = each.series
        if (start := series.effective_date) is None:
            continue
        moves_on = max(series.symbol_date or start, start)
        order = SETTLE if each.settles else SET_PENDING if series.fractions else SET
        if series.roots == (symbol,):
            # Cash can be fixed before the new symbol starts to trade, and then waits for it.
            waits = [
                until for since, until in arrivals if since and until and since <= start < until
            ]
            yield _Event(max(waits) if waits and each.settles else start, order, "set", each)
        elif series.old_symbol == symbol:
            if start < moves_on:
                yield _Event(start, order, "set", each)
            crowded = any(until == moves_on for _, until in arrivals)
            yield _Event(moves_on, MAKE_ROOM if crowded else LEAVE, "move", each)
        elif series.symbol == symbol:
            yield _Event(moves_on, ARRIVE, "arrive", each)
        elif each.memo.ref not in speaking and is_rename(each.memo, series):
            yield _Event(start, RENAME, "rename", each)


def _step(symbol: str, event: _Event, last: Step | None, firm: list[Statement]) -> Step | None:
    source = event.source
    if source is None:
        return Step(symbol, "end", event.day, None, last.terms if last else None)
    memo = source.memo
    held = last.terms if last and last.action in IN_FORCE else None
    if event.action == "end":
        return Step(symbol, "end", event.day, memo.ref, held) if held else None
    if event.action == "rename":
        terms = renamed(held, memo, source.series) if held and held.symbol == symbol else None
        return Step(symbol, "rename", event.day, memo.ref, terms) if terms else None
    rivals = {
        other.memo.ref
        for other in firm
        if conflict(source, other)
        and (event.action == "arrive" or other.series.old_symbol == source.series.old_symbol)
    }
    if rivals:
        first, *others = sorted({memo.ref, *rivals})
        return Step(symbol, "conflict", event.day, first, others=tuple(others))
    step = Step(symbol, event.action, event.day, memo.ref, source.series, memo.cash_in_lieu)
    expired = last is not None and last.action == "end" and last.memo is not None
    if expired and event.action == "set" and (source.settles or Kind.DETERMINATION in memo.kinds):
        step = replace(step, action="end")
    return held_against(step, memo, last)


def _repeats(step: Step, last: Step) -> bool:
    return step.action == "conflict" and replace(step, start=last.start) == last
