"""What is still to happen to the roots that a member holds."""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from adjustments.history.queries.lineage import with_twins
from adjustments.history.steps import Timeline
from adjustments.history.symbol_events.derive import events_in
from adjustments.history.symbol_events.event import MAIN_TYPES
from adjustments.symbols import base_root
from memos.store.history.timelines import Timelines


class Upcoming(NamedTuple):
    """An event that is only anticipated has no `date`."""

    date: dt.date | None
    memo: str | None
    summary: str

    def reaches(self, expiration: dt.date) -> bool:
        return self.date is None or self.date <= expiration


def upcoming_for(last_expiries: Mapping[str, dt.date], day: dt.date) -> dict[str, list[Upcoming]]:
    """Each root's events after a day, as far as the last expiry that is held in it."""
    timeline_of = with_twins(Timelines({*last_expiries, *map(base_root, last_expiries)}))
    found = {
        root: [each for each in _after(timeline_of(root), day) if each.reaches(expiration)]
        for root, expiration in sorted(last_expiries.items())
    }
    return {root: events for root, events in found.items() if events}


def _after(timeline: Timeline, day: dt.date) -> Iterator[Upcoming]:
    for event in events_in(timeline):
        if event.certainty == "firm" and event.type in MAIN_TYPES and event.date > day:
            yield Upcoming(event.date, event.memo, event.summary)
    for step in timeline:
        if step.action == "anticipated":
            yield Upcoming(None, step.memo, step.summary)
