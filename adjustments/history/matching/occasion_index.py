"""One root's occasions, indexed so that a memo is weighed only against those that it can join."""

import datetime as dt
from bisect import bisect_left, insort
from collections import defaultdict

from adjustments.history.matching.event_matching import (
    CITATION_WINDOW,
    LONGEST_WAIT,
    POSTPONEMENT_WINDOW,
)
from adjustments.history.matching.occasion import Decision, Occasion
from adjustments.history.statements import Announcement


class OccasionIndex:
    """Occasions in the order in which they began, found by reference and by date."""

    def __init__(self) -> None:
        self._occasions: dict[int, Occasion] = {}
        self._places: dict[Announcement, int] = {}
        self._by_ref: dict[str, set[int]] = defaultdict(set)
        self._by_last_day: list[tuple[int, int]] = []

    def all(self) -> list[Occasion]:
        return list(self._occasions.values())

    def put(self, occasion: Occasion) -> None:
        """Adds an occasion, or replaces the one that began with the same memo."""
        place = self._places.setdefault(occasion.words[0], len(self._places))
        if old := self._occasions.get(place):
            del self._by_last_day[bisect_left(self._by_last_day, (_last_day(old), place))]
        self._occasions[place] = occasion
        insort(self._by_last_day, (_last_day(occasion), place))
        for ref in occasion.refs:
            self._by_ref[ref].add(place)

    def candidates(self, announcement: Announcement, decision: Decision | None) -> list[Occasion]:
        """Those that the memo or the decision names, and those that are recent or still to come."""
        memo = announcement.memo
        refs = [*map(str, memo.references), *memo.supersedes, decision and decision.joins]
        places = {place for ref in refs if ref for place in self._by_ref.get(ref, ())}
        first = bisect_left(self._by_last_day, (_earliest_day(announcement), 0))
        places.update(place for _, place in self._by_last_day[first:])
        return [self._occasions[place] for place in sorted(places)]


def _last_day(occasion: Occasion) -> int:
    """The latest day, as an ordinal, on which its event happens or was announced."""
    first, starts = occasion.first, (each.start for each in occasion.stages)
    last = max([first.day, *(day for day in starts if day < dt.date.max)]).toordinal()
    return last + LONGEST_WAIT.days if first.proposed else last


def _earliest_day(announcement: Announcement) -> int:
    """How far back, as an ordinal, a memo can reach to an event that it does not cite."""
    stages = announcement.stages
    days = [announcement.day, *(each.delayed_from or each.start for each in stages)]
    completes = any(each.completes for each in stages)
    return min(days).toordinal() - (CITATION_WINDOW if completes else POSTPONEMENT_WINDOW).days
