"""Which arrivals in a root are only a change of ticker."""

from collections.abc import Iterable
from dataclasses import replace

from adjustments.history.building.ticker_changes import is_rename
from adjustments.history.steps import Step
from adjustments.terms import Memo


def with_new_tickers(steps: Iterable[Step], family: Iterable[Memo]) -> list[Step]:
    """The steps, with `new_ticker` set on each arrival whose memo changes nothing else."""
    refs = {memo.ref for memo in family if any(is_rename(memo, each) for each in memo.series)}
    return [
        replace(step, new_ticker=True) if step.action == "arrive" and step.memo in refs else step
        for step in steps
    ]
