"""Timelines as stored: rewritten in the transaction that changes them."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import zip_longest

from adjustments import terms
from adjustments.daily_files.overlay import without_reports
from adjustments.history.building.ticker_changes import held_keys
from adjustments.history.matching.evidence import securities
from adjustments.history.queries.changed_answers import changed_by_successors
from adjustments.history.steps import Step, TimelineOf, step_json
from adjustments.symbols import base_root, twins
from memos.models import Holding, Listing, SymbolStep
from memos.store.daily_files.overlay import DailyFiles
from memos.store.database.lock import writing
from memos.store.history import standings, stored_answers, stored_events
from memos.store.history.affected_symbols import affected_symbols
from memos.store.history.library import Library
from memos.store.history.stored_steps import BATCH_SIZE
from memos.store.history.stored_steps import Timelines as Timelines
from memos.store.history.stored_steps import parse_step as parse_step
from memos.store.records.documents import dumps

_earlier: ContextVar[dict[str, list[Step]] | None] = ContextVar("earlier", default=None)
_unrefreshed: ContextVar[list[terms.Memo] | None] = ContextVar("unrefreshed", default=None)


def timelines(known_at: dt.datetime | None = None) -> TimelineOf:
    """A reader of timelines, now or as known at a time. It caches, so use it for one request."""
    return Timelines() if known_at is None else Library(known_at).timeline


@contextmanager
def keeping_earlier() -> Iterator[dict[str, list[Step]]]:
    """Gives each timeline that is rewritten inside the block, as it was before."""
    earlier: dict[str, list[Step]] = {}
    token = _earlier.set(earlier)
    try:
        yield earlier
    finally:
        _earlier.reset(token)


@contextmanager
def refreshing_once() -> Iterator[set[str]]:
    """A transaction whose timelines are rewritten only at its end, and are stale until then.

    The set that it gives is then filled with the symbols whose answers changed.
    """
    values: list[terms.Memo] = []
    changed: set[str] = set()
    with writing():
        token = _unrefreshed.set(values)
        try:
            yield changed
        finally:
            _unrefreshed.reset(token)
        changed |= refresh_for(values)


def refresh_for(values: Iterable[terms.Memo]) -> set[str]:
    """Rewrite every timeline that these memos bear on, now that they count or no longer do."""
    if (waiting := _unrefreshed.get()) is not None:
        waiting += values
        return set()
    library = Library()
    return refresh(affected_symbols(list(values), library), library)


def refresh(symbols: Collection[str], library: Library | None = None) -> set[str]:
    """Works these timelines out again, and gives the symbols whose answers that changed."""
    library = library or Library()
    if library.daily_files.days:
        # A FLEX twin that no memo names is checked against the terms of its root.
        names = {twin for symbol in symbols for twin in twins(symbol)}
        symbols = {*symbols, *Listing.objects.filter(root__in=names).values_list("root", flat=True)}
    stored = Timelines(symbols)
    steps, holdings = rows_for(symbols, library)
    Holding.objects.filter(symbol__in=symbols).delete()
    Holding.objects.bulk_create(holdings)
    _replace_steps(before := {symbol: stored(symbol) for symbol in symbols}, steps)
    standings.restate(symbols, library)
    return changed_answers(before)


def _replace_steps(before: Mapping[str, list[Step]], rows: list[SymbolStep]) -> None:
    """Stores new steps for some symbols, and with them the answers and events that they give."""
    if (earlier := _earlier.get()) is not None:
        earlier.update({symbol: before[symbol] for symbol in before.keys() - earlier.keys()})
    SymbolStep.objects.filter(symbol__in=before).delete()
    SymbolStep.objects.bulk_create(rows)
    stored_answers.rewrite(before)
    stored_events.rewrite(before, Timelines(before))


def changed_answers(before: Mapping[str, list[Step]]) -> set[str]:
    """The symbols whose answers differ from when some timelines were as `before`."""
    now = Timelines(before)
    changed = {symbol for symbol, steps in before.items() if steps != now(symbol)}
    readers = stored_answers.readers_of(changed) - changed

    def then(symbol: str) -> list[Step]:
        return before[symbol] if symbol in before else now(symbol)

    now.load(readers)
    return changed | changed_by_successors(then, now, changed, readers)


def recheck(symbols: Iterable[str]) -> dict[str, tuple[list[Step], list[Step]]]:
    """Lay the daily files over these again, with no need to work out their history.

    Gives each timeline that changed, before and after.
    """
    wanted, daily_files = sorted(symbols), DailyFiles()
    return {
        symbol: both
        for at in range(0, len(wanted), BATCH_SIZE)
        for symbol, both in _recheck(wanted[at : at + BATCH_SIZE], daily_files).items()
    }


def _recheck(
    symbols: list[str], daily_files: DailyFiles
) -> dict[str, tuple[list[Step], list[Step]]]:
    stored = Timelines([*symbols, *map(base_root, symbols)])
    fresh = daily_files.laid_over(symbols, lambda symbol: without_reports(stored(symbol)))
    changed = {symbol: steps for symbol, steps in fresh.items() if steps != stored(symbol)}
    rows = [row for steps in changed.values() for row in _step_rows(steps)]
    _replace_steps({symbol: stored(symbol) for symbol in changed}, rows)
    return {symbol: (stored(symbol), steps) for symbol, steps in changed.items()}


def rows_for(symbols: Collection[str], library: Library) -> tuple[list[SymbolStep], list[Holding]]:
    library.load(symbols)
    rows, holdings = [], []
    for symbol in symbols:
        steps = library.timeline(symbol)
        keys = {key for step in steps if step.terms for key in held_keys(step.terms)}
        keys |= {root for step in steps if step.terms for root in securities(step.terms)}
        keys |= {library.reveals(symbol)} - {""} if without_reports(steps) else set()
        rows += _step_rows(steps)
        holdings += [Holding(symbol=symbol, key=key) for key in sorted(keys)]
    return rows, holdings


def _step_rows(steps: list[Step]) -> list[SymbolStep]:
    return [
        SymbolStep(
            symbol=step.symbol,
            position=index,
            action=step.action,
            start=step.start,
            until=(following and following.start) or dt.date.max,
            memo_ref=step.memo or "",
            pending=step.pending,
            left_pending=bool(step.pending and following and not following.settlement),
            disputed=step.disputed,
            data=dumps(step_json(step)),
        )
        for index, (step, following) in enumerate(zip_longest(steps, steps[1:]))
    ]
