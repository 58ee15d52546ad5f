"""Rights and warrants whose last day a later memo moves.

The new day holds for all the terms that deliver them, as a postponed event's new date does.
"""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from adjustments.calendar import long_date
from adjustments.history.matching.occasion import NewLapseDay, Occasion
from adjustments.history.memo_index import distinct
from adjustments.history.statements import Statement, rank, refs_of
from adjustments.symbols import base_root, root_of
from adjustments.terms import Leg, Memo

# Assumed rule: a right that lapsed longer than this before a memo is not the one that it extends.
LATEST_NEWS = dt.timedelta(days=10)


@dataclass(frozen=True, slots=True)
class Extension:
    """`memo` moves the last day of the security `ticker` or, with none, of what `root` delivers."""

    memo: Memo
    root: str
    ticker: str | None
    day: dt.date


def _can_lapse(leg: Leg) -> bool:
    return bool(leg.lapses_on) or leg.security_type in ("right", "warrant")


def rights_in(occasions: Iterable[Occasion]) -> set[str]:
    """The roots of the rights and warrants that they deliver. One with no ticker gives ""."""
    legs = (leg for each in occasions for stage in each.stages for leg in stage.series.legs)
    return {root_of(leg.ticker or "") for leg in legs if _can_lapse(leg)}


def extensions_in(memos: Iterable[Memo], roots: Collection[str]) -> list[Extension]:
    """Those that bear on some roots, in the order of their issue."""
    memos, bases = sorted(distinct(memos), key=rank), {*map(base_root, roots)}
    replaced = {ref for memo in memos for ref in memo.supersedes}
    return [
        Extension(memo, base_root(each.root), each.ticker, each.date)
        for memo in memos
        if not (memo.anticipated or refs_of(memo) & replaced)
        for each in memo.directives
        if each.kind == "extend" and each.root and each.date
        if each.ticker or base_root(each.root) in bases
    ]


def with_extensions(occasions: list[Occasion], extensions: Sequence[Extension]) -> list[Occasion]:
    for extension in extensions:
        occasions = [_extended(each, extension) for each in occasions]
    return occasions


def _extended(occasion: Occasion, extension: Extension) -> Occasion:
    stages = tuple(_with_new_day(stage, extension) for stage in occasion.stages)
    if stages == occasion.stages:
        return occasion
    why = f"Memo {extension.memo.ref} moves the day of lapsing to {long_date(extension.day)}."
    legs = (_leg_extended(stage, extension) for stage in occasion.stages)
    was = next((leg.lapses_on for leg in legs if leg), None)
    extended = (*occasion.extended, NewLapseDay(extension.memo.ref, was, extension.day))
    return replace(occasion, stages=stages, why=f"{occasion.why} {why}".strip(), extended=extended)


def _with_new_day(stage: Statement, extension: Extension) -> Statement:
    leg = _leg_extended(stage, extension) if stage.start <= extension.day else None
    if leg is None or leg.lapses_on == extension.day:
        return stage
    # Terms that were issued after it may repeat the old day, but a still later day is news.
    if stage.rank > rank(extension.memo) and leg.lapses_on and leg.lapses_on > extension.day:
        return stage
    extended = replace(leg, lapses_on=extension.day)
    legs = tuple(extended if each is leg else each for each in stage.series.legs)
    return Statement(stage.memo, replace(stage.series, legs=legs))


def _leg_extended(stage: Statement, extension: Extension) -> Leg | None:
    """The right that the memo names, or else the one in its root that was to lapse first."""
    too_old = (extension.memo.date or extension.day) - LATEST_NEWS
    live = [leg for leg in stage.series.legs if _can_lapse(leg) and not leg.lapsed(too_old)]
    ticker = root_of(extension.ticker or "")
    named = [leg for leg in live if leg.ticker and root_of(leg.ticker) == ticker]
    if named or base_root(stage.series.symbol or "") != extension.root:
        return next(iter(named), None)
    unnamed = (leg for leg in live if not (ticker and leg.ticker))
    return min(unnamed, key=lambda leg: leg.lapses_on or dt.date.max, default=None)
