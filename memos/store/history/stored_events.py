"""Each symbol's events, stored beside its steps so that they can be asked for by date."""

import json
from collections import Counter
from collections.abc import Collection
from dataclasses import fields

from adjustments.history.steps import TimelineOf, caution_from, caution_json
from adjustments.history.symbol_events.derive import events_in
from adjustments.history.symbol_events.event import SymbolEvent
from memos.models import StoredEvent
from memos.store.records.documents import dumps

_FIELDS = [each.name for each in fields(SymbolEvent)]


def rewrite(symbols: Collection[str], timeline_of: TimelineOf) -> None:
    StoredEvent.objects.filter(symbol__in=symbols).delete()
    StoredEvent.objects.bulk_create(rows_for(symbols, timeline_of))


def rows_for(symbols: Collection[str], timeline_of: TimelineOf) -> list[StoredEvent]:
    rows, that_day = [], Counter[object]()
    for event in (each for symbol in symbols for each in events_in(timeline_of(symbol))):
        that_day[event.symbol, event.date] += 1
        row = StoredEvent(**{name: getattr(event, name) for name in _FIELDS})
        row.position = that_day[event.symbol, event.date]
        row.cautions = dumps([*map(caution_json, event.cautions)])
        rows.append(row)
    return rows


def event_from(row: StoredEvent) -> SymbolEvent:
    values = {name: getattr(row, name) for name in _FIELDS}
    values["cautions"] = tuple(map(caution_from, json.loads(row.cautions)))
    return SymbolEvent(**values)
