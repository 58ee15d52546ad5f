"""Days that were announced and are not to be relied on: only proposed, or since cancelled."""

from collections.abc import Iterator
from dataclasses import replace

from adjustments.history.statements import origin_of
from adjustments.history.steps import Timeline
from adjustments.history.symbol_events.event import SymbolEvent
from adjustments.history.symbol_events.identity import (
    EARLY_EXPIRY,
    NEW_SYMBOL,
    NEW_TERMS,
    Origins,
    event_name,
)
from adjustments.terms import Memo, Series


def unapplied_events(timeline: Timeline, origins: Origins) -> list[SymbolEvent]:
    """For each identity, what the latest of the steps that do not apply had announced."""
    found: dict[tuple[str, str], SymbolEvent] = {}
    proposals = (step for step in timeline if step.action == "anticipated")
    undated = {step.memo for step in proposals if step.terms and not step.terms.effective_date}
    for step in timeline:
        if not (step.terms and step.action in ("anticipated", "superseded")):
            continue
        for event in _announced(step.terms, step.symbol, step.memo or "", origins(step)):
            event = replace(event, summary=step.summary)
            if step.action == "anticipated":
                event = replace(event, cautions=step.cautions, certainty="proposed")
            elif undated.intersection(step.others):
                summary = f"Memo {step.others[0]} leaves it with no date."
                event = replace(event, summary=summary, certainty="postponed")
            found[event.identity] = event
    return list(found.values())


def withdrawn_events(memo: Memo) -> list[SymbolEvent]:
    """What a memo had announced before it was withdrawn, and so left every timeline."""
    return [
        replace(event, summary=f"Memo {memo.ref} is withdrawn.")
        for series in memo.series
        for event in _announced(series, series.old_symbol, memo.ref, origin_of(memo))
    ]


def _announced(terms: Series, symbol: str, ref: str, origin: str) -> Iterator[SymbolEvent]:
    """The days that some terms name, as cancelled events with no summary."""
    if not (first_day := terms.effective_date):
        return
    old, new = terms.roots[0], terms.roots[-1]
    name = event_name(old, NEW_TERMS)
    event = SymbolEvent(first_day, "terms", symbol, ref, "", origin, name, certainty="cancelled")
    move = event
    if terms.symbol_date and terms.symbol_date > first_day:
        move = replace(event, date=terms.symbol_date, name=event_name(old, NEW_SYMBOL))
    if old == new:
        yield event
    elif symbol == new:
        yield replace(move, came_from=old)
    else:
        if move.date > first_day:
            yield event
        yield replace(move, type="moved", successor=new)
    if day := terms.accelerated_to:
        yield replace(event, date=day, type="expires_early", name=event_name(new, EARLY_EXPIRY))
