"""Bringing the stored answers into line with one day's files, touching only what they change."""

import datetime as dt
from collections.abc import Iterable

from django.db.models import Q, QuerySet

from adjustments.calendar import DAY
from adjustments.daily_files import plausible
from adjustments.daily_files.checking import turns
from adjustments.daily_files.ending import FLEX_GROUP
from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.history.generation import LONGEST_FLEX_LIFE, LONGEST_LIFE
from adjustments.history.queries.lineage import with_twins
from adjustments.history.report_checks import Days
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import base_root, is_adjusted
from memos.models import Listing, Report, SymbolStep
from memos.store.daily_files import listings
from memos.store.database.streaming import streamed
from memos.store.history import timelines

# A generation can close a little after its last step begins.
_MARGIN = dt.timedelta(days=366)
Rewritten = dict[str, tuple[list[Step], list[Step]]]


def restate(report: Report) -> Rewritten:
    """Updates the timelines once a file has begun or ceased to count.

    Gives each timeline that changed, before and after.
    """
    day, calendars = report.day, listings.calendars()
    said = listings.read_day(listings.counting().filter(kind=report.kind, day=day))
    symbols: set[str] = set()
    for source in report.sizes:
        before = calendars.get(source, Days()).latest(day - DAY)
        symbols |= listings.restate(source, day, said.get(source))
        first_seen = _first_checked if source == SETTLEMENTS else _first_sought
        symbols.update(first_seen(source, before, day))
    return timelines.recheck(symbols)


def _first_checked(source: str, before: dt.date | None, day: dt.date) -> Iterable[str]:
    """The roots whose terms have changed since the report `before`, though the report has not."""
    roots = listings.listed_on(source, day)
    timeline_of = with_twins(timelines.Timelines([*roots, *map(base_root, roots)]))
    since = before or dt.date.min
    return [root for root in roots if any(since < turn <= day for turn in turns(timeline_of(root)))]


def _first_sought(group: str, before: dt.date | None, day: dt.date) -> Iterable[str]:
    """The roots that have had a memo since the directory `before`, and may be in neither."""
    recent = Q(start__gte=before or _oldest_live(day, group))
    if before is None:
        recent |= Q(symbol__in=Listing.objects.filter(source=group).values("root"))
    symbols = SymbolStep.objects.filter(recent, start__lte=day).values_list("symbol", flat=True)
    return filter(is_adjusted, symbols)


def _oldest_live(day: dt.date, group: str = FLEX_GROUP) -> dt.date:
    return day - _MARGIN - (LONGEST_FLEX_LIFE if group == FLEX_GROUP else LONGEST_LIFE)


def doubt_of(directory: Report, rewritten: Rewritten) -> str:
    """Why a directory that has just been counted should not have been, if it should not."""
    day, calendars = directory.day, listings.calendars()
    for group, size in directory.sizes.items():
        before = calendars[group].latest(day - DAY)
        # What a later directory lists has not ended, so a short one in between does no harm.
        if before and calendars[group].days[-1] == day:
            files = listings.counting().filter(kind=directory.kind, day=before)
            most = max(sizes.get(group, 0) for sizes in files.values_list("sizes", flat=True))
            if doubt := plausible.too_short(group, size, most, before):
                return doubt
    ended = [symbol for symbol, (was, now) in rewritten.items() if _ends(now) > _ends(was)]
    return plausible.ends_too_many(ended, _live(day)) if len(ended) > plausible.FEW else ""


def _ends(steps: list[Step]) -> int:
    return len({step.generation for step in steps if step.delisted})


def _live(day: dt.date) -> list[str]:
    rows = SymbolStep.objects.filter(
        start__range=(_oldest_live(day), day), until__gt=day, action__in=IN_FORCE
    )
    steps = (
        timelines.parse_step(data)
        for symbol, data in streamed(rows.values_list("symbol", "data"))
        if is_adjusted(symbol)
    )
    return [step.symbol for step in steps if day <= step.last_day]


def delistings() -> QuerySet[SymbolStep]:
    """The steps by which a directory ended a root."""
    return SymbolStep.objects.filter(action="end", memo_ref="").exclude(data__contains='"why":""')
