"""The one function that turns memos into a symbol's timeline."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from adjustments.calendar import DAY
from adjustments.cash_in_lieu import follows_from
from adjustments.history.precedence import Statement, conflict, contents, names, replaces
from adjustments.history.renames import is_rename, renamed
from adjustments.history.steps import IN_FORCE, Action, Step
from adjustments.terms import Kind, Memo, Series

# The order of things within one day. Contracts leave a symbol last, unless others come into it.
MAKE_ROOM, ARRIVE, SET_PENDING, SETTLE, SET, RENAME, LEAVE, END = range(8)

REUSED_AFTER = dt.timedelta(days=180)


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
    replaced_by = _replacements(stated, memos)
    firm = [each for each in stated if not replaced_by[each] and not each.proposed]
    events = [*_events(symbol, firm), *(_Event(day, END, "end") for day in retired)]
    steps: list[Step] = []
    for event in sorted(events, key=lambda event: (event.day, event.order)):
        step = _step(symbol, event, steps[-1] if steps else None, firm)
        if step and not (steps and _repeats(step, steps[-1])):
            steps.append(step)
    for each in own:
        if others := replaced_by[each]:
            steps.append(Step(symbol, "superseded", None, each.memo.ref, each.series, None, others))
        elif each.proposed and not any(day >= each.day for day in retired):
            steps.append(Step(symbol, "anticipated", None, each.memo.ref, each.series))
    return steps


def _replacements(stated: list[Statement], memos: list[Memo]) -> dict[Statement, tuple[str, ...]]:
    by_root = defaultdict(list)
    for each in stated:
        by_root[each.series.old_symbol].append(each)
    naming = [memo for memo in memos if memo.supersedes]
    found = {}
    for old in stated:
        refs = {new.memo.ref for new in by_root[old.series.old_symbol] if replaces(new, old)}
        refs |= {memo.ref for memo in naming if names(memo, old.memo)}
        found[old] = tuple(sorted(refs))
    return found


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
        if (
            series.symbol == symbol
            and series.accelerated_to
            and series.accelerated_to < dt.date.max
        ):
            yield _Event(series.accelerated_to + DAY, END, "end", each)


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
    if event.action == "arrive" and last and _still_in_use(last, source.series, event.day):
        return replace(step, others=(last.memo or "",))
    return _reconciled(step, memo, last) if event.action == "set" else step


def _still_in_use(last: Step, arriving: Series, day: dt.date) -> bool:
    """Whether other terms held the root too recently for all their contracts to have expired."""
    if last.action not in IN_FORCE or not (last.terms and last.start):
        return False
    return day - last.start < REUSED_AFTER and contents(last.terms) != contents(arriving)


def _reconciled(step: Step, memo: Memo, last: Step | None) -> Step:
    """Hold a settlement against the pending terms before it."""
    if not (step.settlement and step.settlement.prices and step.terms):
        return step
    pending = last.terms if last and last.pending else None
    if pending and follows_from(pending, step.settlement, step.terms):
        return step
    earlier = last.memo if last and last.memo else memo.settles
    if memo.generated and earlier:
        # A notice has no authority of its own: it falls with the terms it was worked out from.
        return Step(step.symbol, "conflict", step.start, step.memo, others=(earlier,))
    if pending and earlier and memo.settles != earlier:
        return replace(step, others=(earlier,))
    return step


def _repeats(step: Step, last: Step) -> bool:
    return step.action == "conflict" and replace(step, start=last.start) == last
