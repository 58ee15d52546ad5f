"""A conversion with the further columns that a member asks for: costs, and closing values."""

import datetime as dt
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from itertools import count
from typing import IO

from adjustments.closing_values import closing_value
from adjustments.costs import cost_ratio, new_cost
from adjustments.describe import listed
from adjustments.history.steps import TimelineOf
from adjustments.osi import Contract, parse_contract
from adjustments.positions import Fate
from adjustments.serial import scalar
from adjustments.symbols import base_root
from memos.books.amounts import parse_amount
from memos.books.prices import ClosingPrices
from memos.positions.cells import WHICH_MARK, is_blank
from memos.positions.conversion import ADDED, Conversion, Result
from memos.positions.format_hints import MARKS
from memos.store.history.timelines import Timelines

VALUES = ("deliverable", "underlying_price", "automatic_exercise")
_SAYS_TOTAL = re.compile(r"(?i)total|basis|money|amount|value")
_SAYS_EACH = re.compile(r"(?i)price|\bper\b|unit|share|av(?:era)?g")
_MOST_NAMED = 20


class Book(Conversion):
    """A `Conversion` whose results have `figures`, named by `asked`.

    `cost_column` is the name or number of a column of premiums, and `prices` a file of those at
    the close of `end`. A figure that cannot be given is a caution on its row, and no problem.
    """

    def __init__(
        self,
        data: bytes | IO[bytes],
        start: dt.date,
        end: dt.date,
        columns: Mapping[str, str] | None = None,
        read_as: Collection[str] = (),
        cost_column: str = "",
        prices: bytes | IO[bytes] | None = None,
    ) -> None:
        self.prices = None if prices is None else ClosingPrices(prices, read_as)
        super().__init__(data, start, end, columns, read_as)
        self._costs = self.survey.places_of("cost", cost_column) if cost_column.strip() else {}
        self.asked = [*(["new_cost"] if self._costs else []), *(VALUES if self.prices else [])]
        self.missing_prices: set[str] = set()
        self.assumed = 0

    @property
    def missing_text(self) -> str:
        """A sentence that names the securities whose prices were needed and not given."""
        missing = sorted(self.missing_prices)
        more = [f"{len(missing) - _MOST_NAMED:,} more"] if missing[_MOST_NAMED:] else []
        return f"There is no price for {listed([*missing[:_MOST_NAMED], *more])}."

    @property
    def notes(self) -> list[str]:
        notes = super().notes
        if self.missing_prices:
            notes.append(self.missing_text)
        if self.assumed:
            notes.append("Where no memo here gives a root's terms, 100 shares are assumed.")
        return notes

    def lines(self) -> Iterator[list[str]]:
        if not self.asked:
            yield from super().lines()
            return
        yield [*self.names, *ADDED, "caution", *self.asked]
        for result in self.results():
            yield [*result.cells, *map(_cell, result.figures.values())]

    def results(self) -> Iterator[Result]:
        return self._with_figures() if self.asked else super().results()

    def _with_figures(self) -> Iterator[Result]:
        for batch in self._batches():
            contracts = [
                parse_contract(cells[self.width]) if fate else None
                for cells, fate in zip(batch.rows, batch.fates, strict=True)
            ]
            old_roots = [each[0][0] if isinstance(each, tuple) else "" for each in batch.read]
            roots = {*old_roots, *(each.root for each in contracts if each)}
            timeline_of = Timelines({*roots, *map(base_root, roots)})
            for number, cells, fate, old_root, contract in zip(
                count(batch.first), batch.rows, batch.fates, old_roots, contracts, strict=False
            ):
                result = Result(number, cells, fate, dict.fromkeys(self.asked))
                if fate and self._costs:
                    self._add_cost(result, timeline_of, old_root, fate)
                if contract and self.prices:
                    self._add_value(result, timeline_of, contract, self.prices)
                yield result

    def _add_cost(self, result: Result, timeline_of: TimelineOf, root: str, fate: Fate) -> None:
        section = self.section_of(result.number)
        at, reader = self._costs.get(section), self.readers[section]
        if at is None or is_blank(result.cells[at]):
            return
        cost = parse_amount(result.cells[at], reader.hints.mark)
        if not isinstance(cost, Decimal):
            reader.hints.doubted |= {*MARKS.values()} if cost.endswith(WHICH_MARK) else set()
            self._caution(result, f"No new cost: {cost}")
            return
        if self.end < self.start:
            ratio = 1 / cost_ratio(timeline_of, fate.root, self.end, fate)
        else:
            ratio = cost_ratio(timeline_of, root, self.start, fate)
        result.figures["new_cost"] = scalar(new_cost(cost, ratio))
        name = reader.columns.label(at)[:40]
        if ratio != 1 and _SAYS_TOTAL.search(name) and not _SAYS_EACH.search(name):
            self._caution(result, f'"{name}" is taken as a quoted price. A total does not change.')

    def _add_value(
        self, result: Result, timeline_of: TimelineOf, contract: Contract, prices: ClosingPrices
    ) -> None:
        value = closing_value(timeline_of, contract, self.end, prices.price_of)
        result.figures.update({name: scalar(getattr(value, name)) for name in VALUES})
        self.missing_prices.update(value.missing_prices)
        self.assumed += value.assumed
        for doubt in (*value.doubts, *map(prices.why_missing, value.missing_prices)):
            self._caution(result, doubt)

    def _caution(self, result: Result, message: str) -> None:
        """Adds to the row's caution what it does not yet say."""
        caution = result.cells[-1]
        if message not in caution:
            self.cautions += not caution
            result.cells[-1] = f"{caution} {message}".strip()


def _cell(figure: str | bool | None) -> str:
    return str(figure).lower() if isinstance(figure, bool) else figure or ""
