"""Whether a change to other timelines alters the answers of a symbol whose own steps stay."""

import datetime as dt
from collections.abc import Iterable

from adjustments.history.queries.answer import answer, turning_days
from adjustments.history.steps import TimelineOf


def days_of_difference(
    before: TimelineOf, after: TimelineOf, symbols: Iterable[str]
) -> set[dt.date]:
    """The days on which what differs in these timelines can begin to show."""
    return {day for each in symbols for day in turning_days([*{*before(each)} ^ {*after(each)}])}


def follows_change(before: TimelineOf, after: TimelineOf, symbol: str, days: set[dt.date]) -> bool:
    """`days` are the `days_of_difference` of the roots that its contracts have moved to."""
    starts = {step.start for step in after(symbol) if step.start}
    return any(
        _from_successors(before, symbol, day) != _from_successors(after, symbol, day)
        for day in sorted(days | starts, reverse=True)
    )


def _from_successors(timeline_of: TimelineOf, symbol: str, day: dt.date) -> object:
    """The parts of an answer's JSON that other symbols' steps go into."""
    if (found := answer(timeline_of, symbol, day)) is None:
        return None
    fixed = found.fixed_later and (found.fixed_later.memo, found.fixed_later.settlement)
    earlier = [(each.day, each.successor) for each in found.earlier_contracts]
    doubts = [each.message for each in found.cautions]
    return found.successor, fixed, found.cash_released, earlier, doubts
