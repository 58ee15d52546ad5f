"""Fractions that still wait for a price, and cash that is still an estimate."""

import datetime as dt
from dataclasses import dataclass

from adjustments import terms
from adjustments.history.queries.lineage import first_pending, pending_at
from adjustments.history.steps import Step, TimelineOf
from adjustments.symbols import base_root, twins
from memos.models import SymbolStep
from memos.store.history.timelines import Timelines


@dataclass(frozen=True)
class Pending:
    """Cash that waits in a root and its twins. `first` is the step at which the wait began."""

    root: str
    steps: tuple[Step, ...]
    first: Step

    @property
    def series(self) -> list[terms.Series]:
        return [step.terms for step in self.steps if step.terms]

    @property
    def symbols(self) -> list[str]:
        return [step.symbol for step in self.steps]

    @property
    def memo(self) -> str:
        return self.steps[0].memo or ""

    @property
    def what(self) -> str:
        return "Cash in lieu" if self.series[0].fractions else "Estimated cash"

    @property
    def since(self) -> dt.date:
        return (self.first.terms and self.first.terms.effective_date) or dt.date.min


def pending_for(timeline_of: TimelineOf, root: str, day: dt.date) -> Pending | None:
    places = [(symbol, pending_at(timeline_of(symbol), day)) for symbol in twins(root)]
    found = [(symbol, index) for symbol, index in places if index is not None]
    if not found:
        return None
    steps = tuple(timeline_of(symbol)[index] for symbol, index in found)
    return Pending(base_root(root), steps, first_pending(timeline_of, *found[0]))


def all_pending(day: dt.date) -> list[Pending]:
    """All the cash that waits on that day, oldest first."""
    waiting = SymbolStep.objects.filter(pending=True, until__gt=day)
    roots = sorted({base_root(symbol) for symbol in waiting.values_list("symbol", flat=True)})
    timeline_of = Timelines([symbol for root in roots for symbol in twins(root)])
    # A wait may have begun under an earlier symbol.
    steps = [step for root in roots for symbol in twins(root) for step in timeline_of(symbol)]
    timeline_of.load(step.terms.old_symbol for step in steps if step.terms)
    found = (pending_for(timeline_of, root, day) for root in roots)
    return sorted(filter(None, found), key=lambda each: each.since)
