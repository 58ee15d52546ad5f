"""Stored timelines, many at a time."""

from collections.abc import Iterable

from adjustments.history.steps import Step
from memos.models import SymbolStep
from memos.store.timelines import parse_step

_A_QUERY = 900


class Timelines:
    """A `TimelineOf` for one request, that can fetch ahead."""

    def __init__(self, symbols: Iterable[str] = ()) -> None:
        self._known: dict[str, list[Step]] = {}
        self.load(symbols)

    def __call__(self, symbol: str) -> list[Step]:
        if symbol not in self._known:
            self.load([symbol])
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
