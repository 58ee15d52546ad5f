"""Everything that happens to some roots, in the order in which it does."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from adjustments.history.matching.occasion import Occasion
from adjustments.history.statements import Announcement, Statement, rank
from adjustments.history.steps import Action

# Within one day, contracts leave a root before others come into it, and those that come are there
# for whatever else the day brings.
SET, LEAVE, ARRIVE, SET_ON_ARRIVALS, ACCELERATE, RETIRE = range(6)


@dataclass(frozen=True, slots=True)
class Adjustment:
    """One thing that a statement does to one root, on one day."""

    day: dt.date
    order: int
    root: str
    action: Action
    statement: Statement
    occasion: Occasion


@dataclass(frozen=True, slots=True)
class Ending:
    """An early expiry that a list announces or, with no announcement, a retirement."""

    day: dt.date
    order: int
    root: str
    announcement: Announcement | None = None


def agenda(
    roots: Collection[str],
    occasions: Iterable[Occasion],
    expiries: Iterable[Announcement],
    retired: Iterable[tuple[str, dt.date]],
) -> list[Adjustment | Ending]:
    stages = [(one, each) for each in occasions if each.firm for one in each.stages]
    # Cash is left pending before it is settled, and settled before anything more is done.
    stages.sort(key=lambda pair: (-_waits(pair[0]), not pair[0].settles, pair[0].rank))
    stated = [one for one, _ in stages]
    moves = [one for one in stated if one.series.symbol != one.series.old_symbol]
    cashed_out = [one for one in stated if one.series.only_cash]
    found: list[Adjustment | Ending] = [
        each for pair in stages for each in _adjustments(*pair, moves) if each.root in roots
    ]
    for announcement in sorted(expiries, key=lambda announcement: rank(announcement.memo)):
        last = (announcement.directive and announcement.directive.date) or dt.date.max
        # A list may come out before the merger that it names takes effect.
        cashed = [
            one.moves_on
            for one in cashed_out
            if one.series.symbol == announcement.root and one.moves_on <= last
        ]
        found.append(
            Ending(
                min(max([announcement.day, *cashed]), last),
                ACCELERATE,
                announcement.root,
                announcement,
            )
        )
    found += [Ending(day, RETIRE, root) for root, day in retired]
    return sorted(found, key=lambda each: (each.day, each.order))


def _waits(one: Statement) -> int:
    return bool(one.series.fractions) + bool(one.series.estimates)


def _adjustments(
    one: Statement, occasion: Occasion, moves: list[Statement]
) -> Iterator[Adjustment]:
    old, new = one.series.old_symbol, one.series.symbol or ""
    if old != new:
        if one.start < one.moves_on:
            yield Adjustment(one.start, SET, old, "set", one, occasion)
        yield Adjustment(one.moves_on, LEAVE, old, "move", one, occasion)
        yield Adjustment(one.moves_on, ARRIVE, new, "arrive", one, occasion)
        return
    # A memo may speak of the new symbol before it starts to trade, and then waits for it.
    arrivals = [
        each.moves_on
        for each in moves
        if each.series.symbol == old and each.start <= one.start <= each.moves_on
    ]
    day, order = (max(arrivals), SET_ON_ARRIVALS) if arrivals else (one.start, SET)
    yield Adjustment(day, order, old, "set", one, occasion)
