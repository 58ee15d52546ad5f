"""A memo's own terms, with what the rest of history adds to them."""

import datetime as dt
from dataclasses import replace

from adjustments.history.cautions import has_code, holding
from adjustments.history.steps import TimelineOf, restrictions_in
from adjustments.lapsing import with_lapse_days
from adjustments.settlement.rules import routed, with_routes
from adjustments.terms import Memo, Series


def in_context(timeline_of: TimelineOf, memo: Memo) -> Memo:
    """With what only earlier memos give: the days on which rights lapse, and any restriction."""
    return replace(memo, series=tuple(_filled(timeline_of, memo, one) for one in memo.series))


def _filled(timeline_of: TimelineOf, memo: Memo, series: Series) -> Series:
    steps = timeline_of(series.roots[-1])
    for step in steps:
        if step.memo == memo.ref and step.terms:
            series = with_lapse_days(series, step.terms)
            day = step.start or dt.date.min
            restricted = has_code(holding(restrictions_in(steps), day, day), "broker_to_broker")
            # A notice repeats the legs of earlier terms, whose restriction may since have ended.
            if restricted or memo.generated:
                series = routed(with_routes(series, step.terms), restricted)
    return series
