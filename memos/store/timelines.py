"""Timelines as stored: rewritten in the transaction that changes them."""

import datetime as dt
import json
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from itertools import zip_longest

from django.utils import timezone

from adjustments import terms
from adjustments.history.evidence import securities
from adjustments.history.renames import held_keys
from adjustments.history.steps import Step, TimelineOf, step_from, step_json
from adjustments.symbols import base_root
from memos.models import Holding, SymbolStep
from memos.store.documents import dumps
from memos.store.library import Library
from memos.store.lock import writing
from memos.store.prepared import Prepared
from memos.store.reach import reach_of

# No transaction that publishes stays open longer than this.
_IN_FLIGHT = dt.timedelta(minutes=2)
_A_QUERY = 900
_earlier: ContextVar[dict[str, list[Step]] | None] = ContextVar("earlier", default=None)

_steps = Prepared(
    lambda symbol: (
        SymbolStep.objects.filter(symbol=symbol).order_by("position").values_list("data")
    ),
    "?",
)


# Keyed by the stored text itself, so it cannot go stale.
@lru_cache(4096)
def parse_step(data: str) -> Step:
    return step_from(json.loads(data))


def timelines(known_at: dt.datetime | None = None) -> TimelineOf:
    """A reader for one request: it remembers what it has fetched."""
    if known_at is None:
        return Timelines()
    if known_at > timezone.now() - _IN_FLIGHT:
        # A publication stamped before `known_at` may not have committed; its answer would change.
        with writing():
            pass
    return Library(known_at).timeline


class Timelines:
    """The stored steps, for one request. A symbol costs one query, unless it was loaded ahead."""

    def __init__(self, symbols: Iterable[str] = ()) -> None:
        self._known: dict[str, list[Step]] = {}
        self.load(symbols)

    def __call__(self, symbol: str) -> list[Step]:
        if symbol not in self._known:
            self._known[symbol] = [parse_step(data) for (data,) in _steps(symbol)]
        return self._known[symbol]

    def load(self, symbols: Iterable[str]) -> None:
        """Fetch these, and then every symbol that their contracts move to."""
        wanted = [symbol for symbol in set(symbols) if symbol not in self._known]
        while wanted:
            batch, wanted = wanted[:_A_QUERY], wanted[_A_QUERY:]
            self._known.update({symbol: [] for symbol in batch})
            rows = SymbolStep.objects.filter(symbol__in=batch).order_by("symbol", "position")
            successors = set()
            for symbol, data in rows.values_list("symbol", "data"):
                self._known[symbol].append(step := parse_step(data))
                if step.action == "move" and step.terms and step.terms.symbol:
                    successors.add(step.terms.symbol)
            wanted = [each for each in {*wanted, *successors} if each not in self._known]

    def load_sources(self, symbols: Collection[str]) -> None:
        """Fetch these, and every symbol from which their contracts have come."""
        seen: set[str] = set()
        while new := {*symbols, *map(base_root, symbols)} - seen:
            seen |= new
            self.load(new)
            arrivals = [step for each in new for step in self(each) if step.action == "arrive"]
            symbols = {step.terms.old_symbol for step in arrivals if step.terms}


@contextmanager
def keeping_earlier() -> Iterator[dict[str, list[Step]]]:
    """Gives each timeline that is rewritten inside the block, as it was before."""
    earlier: dict[str, list[Step]] = {}
    token = _earlier.set(earlier)
    try:
        yield earlier
    finally:
        _earlier.reset(token)


def refresh_for(values: Iterable[terms.Memo]) -> None:
    """Rewrite every timeline that these memos bear on, now that they count or no longer do."""
    library = Library()
    refresh(reach_of(list(values), library), library)


def refresh(symbols: Collection[str], library: Library | None = None) -> None:
    if (earlier := _earlier.get()) is not None:
        stored = Timelines(symbols)
        earlier.update({symbol: stored(symbol) for symbol in symbols if symbol not in earlier})
    steps, holdings = rows_for(symbols, library or Library())
    SymbolStep.objects.filter(symbol__in=symbols).delete()
    Holding.objects.filter(symbol__in=symbols).delete()
    SymbolStep.objects.bulk_create(steps)
    Holding.objects.bulk_create(holdings)


def rows_for(symbols: Collection[str], library: Library) -> tuple[list[SymbolStep], list[Holding]]:
    library.load(symbols)
    rows, holdings = [], []
    for symbol in symbols:
        steps = library.timeline(symbol)
        keys = {key for step in steps if step.terms for key in held_keys(step.terms)}
        keys |= {root for step in steps if step.terms for root in securities(step.terms)}
        keys |= {library.reveals(symbol)} - {""} if steps else set()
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
            disputed=step.disputed,
            data=dumps(step_json(step)),
        )
        for index, (step, following) in enumerate(zip_longest(steps, steps[1:]))
    ]
