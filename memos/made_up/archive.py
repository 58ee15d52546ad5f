"""Decades of made-up memos, written in bulk."""

import datetime as dt
import heapq
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice

from django.utils import timezone

from adjustments import terms
from adjustments.calendar import business_day_before
from adjustments.checks import check
from adjustments.findings import errors_in
from memos.made_up.stories import Story, World
from memos.models import Change, Memo, Mention, SearchEntry
from memos.progress import with_progress
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.store.rebuild import BATCH, every_symbol
from memos.store.records import documents
from memos.store.records.provenance import derive_source
from memos.store.records.rows import completed, fill, write_children

MEMOS_A_YEAR = 2000
MOST_YEARS = 50
FIRST_NUMBER = 100_001
# More would run out of four-letter tickers.
MOST_MEMOS = 400_000


def made_up_memos(total: int, today: dt.date) -> Iterator[terms.Memo]:
    """Made-up memos in order of date up to `today`, with many companies' stories interleaved."""
    days = 365 * min(total / MEMOS_A_YEAR, MOST_YEARS)
    world, order = World(), count()
    waiting: list[tuple[dt.date, int, Story]] = []
    for at in range(total):
        world.number = FIRST_NUMBER + at
        world.today = business_day_before(today - dt.timedelta(days=int(days * (1 - at / total))))
        due = waiting and waiting[0][0] <= world.today
        story = heapq.heappop(waiting)[2] if due else world.story()
        memo, pause = next(story), next(story, None)
        if not isinstance(memo, terms.Memo) or errors_in(check(memo)):
            raise ValueError(f"A story went wrong at {memo}")
        yield replace(completed(memo), ref=str(memo.number))
        if isinstance(pause, int):
            heapq.heappush(waiting, (world.today + dt.timedelta(days=pause), next(order), story))


def generate(total: int) -> None:
    """Leaves the database as publishing each would, but for the log, and far sooner."""
    memos = made_up_memos(total, timezone.localdate())
    memos = iter(with_progress(memos, "Generating", "memos", total))
    while values := list(islice(memos, BATCH)):
        with writing():
            _write([(_row(value), value) for value in values])
    for symbols in with_progress(every_symbol(), "Working out answers", "batches"):
        with writing():
            timelines.refresh(symbols)


def _row(value: terms.Memo) -> Memo:
    row = Memo(origin=Memo.Origin.BULK, edit=1)
    fill(row, value)
    derive_source(row, value)
    documents.freeze(
        row, value, dt.datetime.combine(value.date or dt.date.min, dt.time(20), dt.UTC)
    )
    return row


def _write(memos: list[tuple[Memo, terms.Memo]]) -> None:
    Memo.objects.bulk_create(row for row, _ in memos)
    write_children(memos)
    Mention.objects.bulk_create(each for memo in memos for each in documents.mentions(*memo))
    SearchEntry.objects.bulk_create(documents.search_entry(*memo) for memo in memos)
    Change.objects.bulk_create(
        Change(memo=row, action=Change.Action.PUBLISHED, at=row.published_at, quiet=True)
        for row, _ in memos
        if row.published_at
    )
