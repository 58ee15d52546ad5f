"""Events by date, for the API and for people."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db.models import QuerySet

from adjustments.history.cautions import has_code
from adjustments.history.symbol_events.event import MAIN_TYPES, SymbolEvent
from adjustments.history.symbol_events.grouping import EventGroup, grouped
from memos.models import StoredEvent
from memos.store.history.stored_events import event_from
from memos.store.queries.lookup import companies

# A caution is shown with whatever it is about, and is no news by itself.
SHOWN_TYPES = (*MAIN_TYPES, "series_moved")


def firm_events(first: dt.date, last: dt.date, types: Collection[str]) -> QuerySet[StoredEvent]:
    rows = StoredEvent.objects.filter(date__range=(first, last), certainty="firm", type__in=types)
    return rows.order_by("date", "symbol", "position")


def event_groups(
    first: dt.date, last: dt.date = dt.date.max, roots: Collection[str] = ()
) -> list[EventGroup]:
    """What happens from one day through another: to these roots or, with none, to all."""
    rows = firm_events(first, last, SHOWN_TYPES)
    events = map(event_from, rows.filter(symbol__in=roots) if roots else rows)
    return grouped_with_companies(each for each in events if not _outlives_its_contracts(each))


def _outlives_its_contracts(event: SymbolEvent) -> bool:
    """Whether it is the lapse of a warrant whose contracts have all expired by then."""
    return event.type == "lapses" and has_code(event.cautions, "probably_expired")


def grouped_with_companies(events: Iterable[SymbolEvent]) -> list[EventGroup]:
    groups = grouped(events)
    firsts = [group.first for group in groups]
    names = companies(ref for each in firsts for ref in (each.origin, each.memo) if ref)
    return [
        replace(group, company=names.get(first.origin) or names.get(first.memo or "", ""))
        for group, first in zip(groups, firsts, strict=True)
    ]
