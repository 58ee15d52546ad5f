"""Events by date, for the API and for people."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db.models import QuerySet

from adjustments.history.cautions import has_code
from adjustments.history.symbol_events.event import MAIN_TYPES, SymbolEvent
from adjustments.history.symbol_events.grouping import EventGroup, grouped
from memos.models import StoredEvent
from memos.store.history.stored_events import events_from
from memos.store.queries.lookup import companies
from memos.store.queries.watches import roots_watched

# A caution is shown with whatever it is about, and is no news by itself.
SHOWN_TYPES = (*MAIN_TYPES, "series_moved")


def firm_events(first: dt.date, last: dt.date, types: Collection[str]) -> QuerySet[StoredEvent]:
    rows = StoredEvent.objects.filter(date__range=(first, last), certainty="firm", type__in=types)
    return rows.order_by("date", "symbol", "position")


def happening(
    first: dt.date, last: dt.date = dt.date.max, watch_list: Collection[str] = ()
) -> list[EventGroup]:
    """What happens from one day through another, to every symbol or to what a list watches."""
    rows = firm_events(first, last, SHOWN_TYPES)
    if watch_list:
        rows = rows.filter(symbol__in=roots_watched(watch_list))
    return for_people(each for each in events_from(rows) if not _outlives_its_contracts(each))


def _outlives_its_contracts(event: SymbolEvent) -> bool:
    """A warrant can run for years after the last contract that delivered it."""
    return event.type == "lapses" and has_code(event.cautions, "probably_expired")


def for_people(events: Iterable[SymbolEvent]) -> list[EventGroup]:
    """Grouped, and with the name of each company."""
    groups = grouped(events)
    firsts = [group.first for group in groups]
    names = companies(ref for each in firsts for ref in (each.origin, each.memo) if ref)
    return [
        replace(group, company=names.get(first.origin) or names.get(first.memo or "", ""))
        for group, first in zip(groups, firsts, strict=True)
    ]
