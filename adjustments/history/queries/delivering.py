"""Which roots deliver a security on a date."""

import datetime as dt
from collections.abc import Iterable

from adjustments.history.queries.answer import Answer, answer
from adjustments.history.steps import TimelineOf
from adjustments.symbols import plain_ticker


def delivering(
    timeline_of: TimelineOf, roots: Iterable[str], security: str, day: dt.date
) -> list[Answer]:
    """The `roots` that deliver a ticker or CUSIP on a day, and those in dispute that may."""
    answers = (answer(timeline_of, root, day) for root in sorted(roots))
    return [found for found in answers if found and _delivers(found, plain_ticker(security))]


def _delivers(found: Answer, key: str) -> bool:
    ever = [leg for step in found.timeline if step.terms for leg in step.terms.legs]
    if found.status == "conflict":
        now = ever
    elif found.status == "in_force" and found.terms:
        now = [*found.terms.counted_on(found.as_of).legs]
    else:
        return False
    # A later memo often gives only the ticker, and a fraction never has more.
    tickers = {leg.ticker for leg in ever if leg.cusip == key}
    tickers -= {None, *(leg.ticker for leg in now if leg.cusip)}
    return any(
        key in (leg.cusip, plain_ticker(leg.ticker or "")) or leg.ticker in tickers for leg in now
    )
