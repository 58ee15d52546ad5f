"""What the daily files say of some roots, now or as the site knew it at an earlier time."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from adjustments.daily_files.overlay import with_reports
from adjustments.daily_files.reported import Says
from adjustments.daily_files.spans import SETTLEMENTS, Runs, Span, said_on
from adjustments.history.report_checks import Days
from adjustments.history.steps import Step, TimelineOf
from memos.models import Listing, Report, Reprieve
from memos.store.daily_files import listings


class DailyFiles:
    """Lays the daily files over timelines. It caches, so use it for one request or one change."""

    def __init__(self, known_at: dt.datetime | None = None) -> None:
        self.known_at = known_at

    @cached_property
    def _changed_since(self) -> bool:
        return self.known_at is not None and listings.changed_since(self.known_at).exists()

    @cached_property
    def days(self) -> dict[str, Days]:
        if not self._changed_since:
            return listings.calendars()
        found = defaultdict(set)
        for day, sizes in listings.counting(self.known_at).values_list("day", "sizes"):
            for source in sizes:
                found[source].add(day)
        return {source: Days(tuple(sorted(days))) for source, days in found.items()}

    @cached_property
    def _reread(self) -> dict[tuple[str, dt.date], listings.Roots]:
        """The days that had a file then and another since, of which the spans no longer tell."""
        assert self.known_at
        then = listings.counting(self.known_at)
        found: dict[tuple[str, dt.date], listings.Roots] = {}
        for kind in Report.Kind:
            later = listings.changed_since(self.known_at).filter(kind=kind).values("day")
            for day in set(then.filter(kind=kind, day__in=later).values_list("day", flat=True)):
                said = listings.read_day(then.filter(kind=kind, day=day))
                found |= {(source, day): roots for source, roots in said.items()}
        return found

    def spans(self, roots: Collection[str]) -> dict[str, dict[str, list[Span]]]:
        """What the files say of these roots, by root and then by source."""
        now = listings.spans_in(Listing.objects.filter(root__in=roots))
        return {root: self._then(root, now[root]) for root in roots} if self._changed_since else now

    def said(self, root: str, day: dt.date) -> Says:
        """What that day's settlement report says of the root."""
        return said_on(self.spans([root])[root].get(SETTLEMENTS, []), day) or ()

    def _then(self, root: str, now: dict[str, list[Span]]) -> dict[str, list[Span]]:
        sources = {*now, *(source for (source, _), roots in self._reread.items() if root in roots)}
        runs = {source: Runs() for source in sorted(sources & self.days.keys())}
        for source, each in runs.items():
            for day in self.days[source].days:
                reread = self._reread.get((source, day))
                says = said_on(now.get(source, []), day) if reread is None else reread.get(root)
                each.add(day, {} if says is None else {root: says})
        return {source: each.spans[root] for source, each in runs.items() if each.spans}

    def laid_over(self, symbols: Collection[str], by_memos: TimelineOf) -> dict[str, list[Step]]:
        if not self.days:
            return {symbol: list(by_memos(symbol)) for symbol in symbols}
        spans, spared = self.spans(symbols), defaultdict(list)
        rows = Reprieve.objects.filter(symbol__in=symbols)
        for each in rows.filter(recorded_at__lte=self.known_at) if self.known_at else rows:
            spared[each.symbol].append(each.day)
        return {
            symbol: with_reports(symbol, by_memos, spans[symbol], self.days, spared[symbol])
            for symbol in symbols
        }
