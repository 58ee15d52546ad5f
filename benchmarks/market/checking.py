"""Gives a site the market's daily files too, and counts what they show."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from adjustments.daily_files.overlay import with_reports
from adjustments.daily_files.spans import SETTLEMENTS, Runs
from adjustments.history.report_checks import Days
from adjustments.history.steps import Step, TimelineOf, checked_in, report_cautions
from memos.reading.daily_files import read_report

Files = Iterable[tuple[dt.date, str]]


class Checked:
    """The site's reader and comparison with no database. The files come in order of date."""

    def __init__(self, by_memos: TimelineOf, files: Files) -> None:
        self._by_memos = by_memos
        self._runs: dict[str, Runs] = defaultdict(Runs)
        days = defaultdict(list)
        for day, text in files:
            for source, roots in read_report(text.encode()).sources.items():
                self._runs[source].add(day, roots)
                days[source].append(day)
        self._days = {source: Days(tuple(found)) for source, found in days.items()}
        self.timeline_of = cache(self._timeline)

    def _timeline(self, symbol: str) -> list[Step]:
        spans = {name: each.spans[symbol] for name, each in self._runs.items()}
        return with_reports(symbol, self._by_memos, spans, self._days)

    def outcomes(self) -> Counter[str]:
        """Of every root in every report."""
        found: Counter[str] = Counter()
        for root, spans in list(self._runs[SETTLEMENTS].spans.items()):
            steps = self.timeline_of(root)
            for day in self._days[SETTLEMENTS].days:
                if spans and (checked := checked_in(steps, day)) and checked.date == day:
                    doubted = any(c.since <= day <= c.until for c in report_cautions(steps))
                    warned = doubted and checked.result == "agrees"
                    found["agrees, with a caution" if warned else checked.outcome] += 1
        return found
