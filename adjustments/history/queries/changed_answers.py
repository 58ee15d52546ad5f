"""Whether a change to other timelines alters the answers of a symbol whose own steps stay."""

import datetime as dt
from collections.abc import Iterable

from adjustments.history.queries.answer import answer, turning_days
from adjustments.history.steps import TimelineOf


def changed_by_successors(
    before: TimelineOf, after: TimelineOf, changed: Iterable[str], symbols: Iterable[str]
) -> set[str]:
    """Those of the `symbols` whose answers differ because the `changed` timelines do."""
    differing_steps = [step for each in changed for step in {*before(each)} ^ {*after(each)}]
    days = turning_days(differing_steps)

    def differs(symbol: str) -> bool:
        starts = {step.start for step in after(symbol) if step.start}
        return any(
            _from_successors(before, symbol, day) != _from_successors(after, symbol, day)
            for day in sorted(days | starts, reverse=True)
        )

    return set(filter(differs, symbols))


def _from_successors(timeline_of: TimelineOf, symbol: str, day: dt.date) -> object:
    """The parts of an answer's JSON that other symbols' steps go into."""
    if (found := answer(timeline_of, symbol, day)) is None:
        return None
    fixed = found.fixed_later and (found.fixed_later.memo, found.fixed_later.settlement)
    earlier = [(each.day, each.successor) for each in found.earlier_contracts]
    doubts = [each.message for each in found.cautions]
    return found.successor, fixed, found.cash_released, earlier, doubts
