"""Fractions that still wait for a price, and cash that is still an estimate."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from adjustments import terms
from adjustments.history.cautions import has_code, holding
from adjustments.history.queries.lineage import first_pending, pending_at, trail, until
from adjustments.history.queries.waits import Wait, begins, life, price_is_missing, waits_in
from adjustments.history.steps import Step, TimelineOf
from adjustments.symbols import base_root, flex_prefix, twins
from memos.models import SymbolStep
from memos.store.history.timelines import Timelines
from memos.store.queries.lookup import companies

# Cash is still owed after an early expiry, and is seldom fixed later than this.
LONG_ENDED = dt.timedelta(days=366)


@dataclass(frozen=True)
class Pending:
    """Cash that waits in a root and its twins. `first` is the step at which the wait began.

    `waits` are the fractions and estimates that can be fixed, where they have been looked for.

    `all_pending` fills in the rest, for its day. The contracts are then `held_under` some symbols,
    and take the `root` once they are `renamed_on`.
    """

    root: str
    steps: tuple[Step, ...]
    first: Step
    waits: tuple[Wait, ...] = ()
    company: str = ""
    held_under: tuple[str, ...] = ()
    renamed_on: dt.date | None = None
    long_expired: bool = False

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
    """All the cash that waits on that day, oldest first, but with long-expired roots last."""
    waiting = SymbolStep.objects.filter(pending=True, until__gt=day)
    roots = sorted({base_root(symbol) for symbol in waiting.values_list("symbol", flat=True)})
    timeline_of = Timelines([symbol for root in roots for symbol in twins(root)])
    # A wait may have begun under an earlier symbol.
    steps = [step for root in roots for symbol in twins(root) for step in timeline_of(symbol)]
    timeline_of.load(step.terms.old_symbol for step in steps if step.terms)
    found = [*filter(None, (pending_for(timeline_of, root, day) for root in roots))]
    found += _dropped(timeline_of, day)
    names = companies(each.first.memo or "" for each in found)
    named = (replace(each, company=names.get(each.first.memo or "", "")) for each in found)
    held = (_as_held(timeline_of, each, day) for each in named)
    return sorted(held, key=lambda each: (each.long_expired, each.since))


def _as_held(timeline_of: TimelineOf, pending: Pending, day: dt.date) -> Pending:
    """With the symbols that its contracts have on a day, and whether any can still be open."""
    step = pending.steps[0]
    if step.start and step.start > day:
        old_symbols = tuple(each.old_symbol for each in pending.series)
        return replace(pending, held_under=old_symbols, renamed_on=step.start)
    latest = [_step_on(timeline_of, each, day) for each in pending.steps]
    expired = all(_long_expired(each, day) for each in latest)
    return replace(pending, held_under=tuple(x.symbol for x in latest), long_expired=expired)


def _step_on(timeline_of: TimelineOf, step: Step, day: dt.date) -> Step:
    """The step under which the contracts of an earlier one stand on a day."""
    index = timeline_of(step.symbol).index(step)
    return [step, *until(trail(timeline_of, step.symbol, index), day)][-1]


def _long_expired(step: Step, day: dt.date) -> bool:
    if step.action == "end":
        return day - (step.start or day) > LONG_ENDED
    return has_code(holding(step.cautions, day, day), "probably_expired")


def _dropped(timeline_of: Timelines, day: dt.date) -> Iterator[Pending]:
    """Fractions that a later memo no longer lists, though their price is not here."""
    rows = SymbolStep.objects.filter(left_pending=True, until__lte=day)
    places = [x for x in rows.values_list("symbol", "position") if not flex_prefix(x[0])]
    timeline_of.load_sources([twin for symbol, _ in places for twin in twins(symbol)])
    for symbol, index in places:
        step = timeline_of(symbol)[index]
        ended = (x for x in waits_in(life(timeline_of, symbol, index)) if x.steps[-1] == step)
        if wait := next((each for each in ended if price_is_missing(timeline_of, each)), None):
            yield replace(pending_under(timeline_of, step), first=wait.first)


def pending_under(timeline_of: TimelineOf, step: Step) -> Pending:
    """What waits under a step, and in those of its root's twins that have the same one.

    A twin that has since had a settlement of its own is left out.
    """

    def settlements(symbol: str) -> set[str | None]:
        return {x.memo for x in timeline_of(symbol) if x.settlement and begins(x) >= begins(step)}

    steps = (
        each
        for symbol in twins(step.symbol)
        if settlements(symbol) <= settlements(step.symbol)
        for each in timeline_of(symbol)
        if each.pending and (each.memo, each.start) == (step.memo, step.start)
    )
    return Pending(base_root(step.symbol), tuple(steps), step)
