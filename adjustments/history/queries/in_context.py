"""A memo's own terms, with what the rest of history adds to them."""

from dataclasses import replace

from adjustments.history.cautions import has_code, holding
from adjustments.history.steps import TimelineOf, restrictions_in
from adjustments.lapsing import with_lapse_days
from adjustments.settlement.rules import routed, with_routes
from adjustments.terms import Memo, Series


def in_context(timeline_of: TimelineOf, memo: Memo) -> Memo:
    """With what only earlier memos give: the days on which rights lapse, and any restriction."""
    return replace(memo, series=tuple(_filled(timeline_of, memo.ref, one) for one in memo.series))


def _filled(timeline_of: TimelineOf, ref: str, series: Series) -> Series:
    steps = timeline_of(series.roots[-1])
    for step in steps:
        if step.memo == ref and step.terms:
            series = with_lapse_days(series, step.terms)
            restricted = (
                holding(restrictions_in(steps), step.start, step.start) if step.start else ()
            )
            if has_code(restricted, "broker_to_broker"):
                series = routed(with_routes(series, step.terms), True)
    return series
