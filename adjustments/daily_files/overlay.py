"""The daily files, laid over a timeline. They add steps and cautions, and change no memo's."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence

from adjustments.daily_files.checking import checks_of
from adjustments.daily_files.ending import with_ends
from adjustments.daily_files.spans import SETTLEMENTS, Span
from adjustments.history.cautions import Caution
from adjustments.history.queries.lineage import with_twins
from adjustments.history.report_checks import Days
from adjustments.history.steps import Step, Timeline, TimelineOf, without_series_moves
from adjustments.symbols import is_adjusted


def with_reports(
    symbol: str,
    by_memos: TimelineOf,
    spans: Mapping[str, Sequence[Span]],
    days: Mapping[str, Days],
    reprieves: Collection[dt.date] = (),
) -> list[Step]:
    """A symbol's steps from its memos, with the ends and checks that the daily files give.

    `spans` and `days` are by source.
    """
    steps = list(by_memos(symbol))
    doubts: list[Caution] = []
    if is_adjusted(symbol):
        groups = {source: found for source, found in spans.items() if source != SETTLEMENTS}
        steps, doubts = with_ends(steps, groups, days, reprieves)
    calendar, own = days.get(SETTLEMENTS, Days()), spans.get(SETTLEMENTS, ())
    held = without_series_moves(steps)
    if own and not held:
        held = without_series_moves(with_twins(by_memos)(symbol))
    checks, differences = checks_of(symbol, held, own, calendar)
    if checks or doubts:
        cautions = (*differences, *doubts)
        steps.append(
            Step(symbol, "gap", None, None, cautions=cautions, checks=(*checks,), days=calendar)
        )
    return steps


def without_reports(steps: Timeline) -> list[Step]:
    return [step for step in steps if step.checks is None and not step.delisted]
