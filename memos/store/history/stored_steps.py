"""Reading the steps that are stored."""

import json
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from django.db.models import Case, QuerySet, Subquery, When

from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.history.steps import Step, step_from
from adjustments.symbols import base_root
from memos.models import ReportDays, SymbolStep
from memos.store.daily_files.listings import days_from
from memos.store.database.prepared import Prepared

BATCH_SIZE = 900


def report_days() -> Subquery:
    """The days that have a report come with a symbol's checks, and need no query of their own."""
    return Subquery(ReportDays.objects.filter(source=SETTLEMENTS).values("days"))


def _with_days(**which: Any) -> QuerySet[Any, Any]:
    days = Case(When(action="gap", then=report_days()))
    return SymbolStep.objects.filter(**which).annotate(days=days)


_steps = Prepared(
    lambda symbol: _with_days(symbol=symbol).order_by("position").values_list("data", "days"),
    "?",
)


# Keyed by the stored text itself, so it cannot go stale.
@lru_cache(4096)
def parse_step(data: str) -> Step:
    return step_from(json.loads(data))


def _step(data: str, days: str | None) -> Step:
    step = parse_step(data)
    return replace(step, days=days_from(days)) if days and step.checks else step


class Timelines:
    """The stored steps, for one request. A symbol costs one query, unless it was loaded ahead."""

    def __init__(self, symbols: Iterable[str] = ()) -> None:
        self._known: dict[str, list[Step]] = {}
        self.load(symbols)

    def __call__(self, symbol: str) -> list[Step]:
        if symbol not in self._known:
            self._known[symbol] = [_step(data, days) for data, days in _steps(symbol)]
        return self._known[symbol]

    def load(self, symbols: Iterable[str]) -> None:
        """Fetch these, and then every symbol that their contracts move to."""
        wanted = [symbol for symbol in set(symbols) if symbol not in self._known]
        while wanted:
            batch, wanted = wanted[:BATCH_SIZE], wanted[BATCH_SIZE:]
            self._known.update({symbol: [] for symbol in batch})
            rows = _with_days(symbol__in=batch).order_by("symbol", "position")
            successors = set()
            for symbol, data, days in rows.values_list("symbol", "data", "days"):
                self._known[symbol].append(step := _step(data, days))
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
