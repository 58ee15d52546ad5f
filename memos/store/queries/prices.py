"""The prices of securities that published memos give."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator

from adjustments.checks.slips import TOO_OLD_TO_TELL, KnownPrice, prices_in
from adjustments.symbols import root_of
from memos.models import Memo, Mention
from memos.store.history.timelines import Timelines
from memos.store.records.documents import first_sort_key

# A ticker's newest memos are enough to find the nearest price.
_MOST_MEMOS = 200


def known_prices(
    tickers: Iterable[str], day: dt.date, without: Collection[str] = ()
) -> Iterator[KnownPrice]:
    """The published prices that still tell of `day`. An event in between moves a price."""
    timeline_of = Timelines()
    earliest = first_sort_key(max(day, dt.date.min + TOO_OLD_TO_TELL) - TOO_OLD_TO_TELL)
    for ticker in tickers:
        rows = Memo.objects.published().filter(
            mentions__role=Mention.Role.SYMBOL,
            mentions__key=root_of(ticker),
            sort_key__gte=earliest,
        )
        events = [step.start for step in timeline_of(root_of(ticker)) if step.start]
        for row in rows.exclude(ref__in=without).order_by("-sort_key")[:_MOST_MEMOS]:
            for each in () if row.replaced_by else prices_in(row.as_published()):
                first, last = sorted([each.day, day])
                same = root_of(each.ticker) == root_of(ticker)
                if same and not any(first < at <= last for at in events):
                    yield each
