"""Events as a person reads them: FLEX twins together, and the two ends of a move as one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from adjustments.describe import listed
from adjustments.history.cautions import Caution
from adjustments.history.symbol_events.event import EventType, SymbolEvent
from adjustments.history.symbol_events.identity import EXPIRY_ANNOUNCED, NEW_SYMBOL
from adjustments.symbols import base_root, flex_prefix

_LABELS: dict[EventType, str] = {
    "terms": "New terms",
    "moved": "Adjustment and new symbol",
    "cash_fixed": "Cash fixed",
    "lapses": "Rights or warrants lapse",
    "expires_early": "Early expiry",
    "ended": "Ended",
    "series_moved": "Some series move",
}
# Where the type alone would not say it. The first that is part of an event's name holds.
_LABELS_BY_NAME = {
    NEW_SYMBOL: "New symbol",
    EXPIRY_ANNOUNCED: "Early expiry announced",
    "broker-to-broker-end": "Broker-to-broker settlement ends",
    "broker-to-broker": "Broker-to-broker settlement",
    "no-automatic-exercise-end": "Automatic exercise resumes",
    "no-automatic-exercise": "No automatic exercise",
}


@dataclass(frozen=True, slots=True)
class EventGroup:
    """The same event for a root and its twins. The `first` speaks for them all."""

    events: tuple[SymbolEvent, ...]
    company: str = ""

    @property
    def first(self) -> SymbolEvent:
        return self.events[0]

    @property
    def label(self) -> str:
        event = self.first
        named = (label for what, label in _LABELS_BY_NAME.items() if what in event.name)
        return next(named, None) or _LABELS["moved" if event.came_from else event.type]

    @property
    def symbols(self) -> str:
        """`NBL → CVX1 and 1NBL → 1CVX1`."""
        return listed(" → ".join(each.roots) for each in self.events)

    @property
    def heading(self) -> str:
        """`NBL → CVX1: adjustment and new symbol. Noble Energy, Inc.`"""
        return f"{self.symbols}: {self.label.lower()}. {self.company}".strip()

    @property
    def cautions(self) -> list[Caution]:
        """The root's cautions, and any of another code that a twin has."""
        found: list[Caution] = []
        for event in self.events:
            codes = {each.code for each in found}
            found += [each for each in event.cautions if each.code not in codes]
        return found

    @property
    def in_dispute(self) -> bool:
        return any(each.code in ("conflict", "unsettled_question") for each in self.cautions)


def grouped(events: Iterable[SymbolEvent]) -> list[EventGroup]:
    """In order of date, and then of root."""
    groups: dict[object, list[SymbolEvent]] = {}
    for event in sorted(_without_arrivals([*events]), key=_order):
        summary = event.summary
        for root in event.roots:
            summary = summary.replace(root, base_root(root))
        groups.setdefault((event.date, event.identity, event.certainty, summary), []).append(event)
    return [EventGroup(tuple(alike)) for alike in groups.values()]


def _order(event: SymbolEvent) -> tuple[object, ...]:
    return event.date, base_root(event.roots[0]), flex_prefix(event.roots[0])


def _without_arrivals(events: list[SymbolEvent]) -> list[SymbolEvent]:
    """Drops each arrival whose move is here too, and gives the move its cautions."""
    found: dict[object, SymbolEvent] = {}
    for event in sorted(events, key=lambda each: each.came_from is not None):
        is_move = event.type == "moved" or event.came_from
        key = (event.date, event.memo, event.roots, event.certainty) if is_move else event
        move = found.get(key, event)
        found[key] = replace(move, cautions=(*dict.fromkeys([*move.cautions, *event.cautions]),))
    return list(found.values())
