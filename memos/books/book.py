"""A conversion with the further columns that a member asks for: costs, and closing values."""

import datetime as dt
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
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
from memos.books.earlier_result import EarlierResult
from memos.books.prices import ClosingPrices
from memos.positions.cells import is_blank
from memos.positions.conversion import ADDED, MAX_BYTES, Batch, Conversion, Result
from memos.positions.rows import Read
from memos.positions.sections import Section
from memos.reading.tables import open_table
from memos.store.history.timelines import Timelines

VALUES = ("deliverable", "underlying_price", "automatic_exercise")
_SAYS_TOTAL = re.compile(r"(?i)total|basis|money|amount|value|book|net")
_SAYS_EACH = re.compile(r"(?i)(?<!total )price|\bper\b|unit|share|av(?:era)?g")
_MOST_NAMED = 20


class Book(Conversion):
    """A `Conversion` whose results have the `figures` that were `asked` for.

    `cost_column` is the name or number of a column of premiums, and `prices` a file of those at
    the close of `end`. A figure that cannot be given is a caution on its row, and no problem.

    The file may be an `EarlierResult`, which is continued from its new symbols or begun again.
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
        self.prices = None if prices is None else ClosingPrices(prices, end, read_as)
        table = open_table(data, MAX_BYTES)
        self._earlier = earlier = EarlierResult.found_in(table)
        self._continued: EarlierResult | None = None
        if earlier and earlier.new_symbols_are_meant(table, start, end, columns or {}):
            self._continued = earlier
            super().__init__(table, start, end, ignored=earlier.all_but_new_columns)
        else:
            ignored = earlier.added_columns if earlier else ()
            super().__init__(table, start, end, columns, read_as, ignored=ignored)
        self._costs = self._cost_columns(cost_column) if cost_column.strip() else {}
        self.asked = [*(["new_cost"] if self._costs else []), *(VALUES if self.prices else [])]
        self.missing_prices: set[str] = set()
        self._assumes_terms = False

    @property
    def names(self) -> list[str]:
        own = self._earlier.names if self._earlier else []
        return [*own, *super().names[len(own) :]]

    @property
    def missing_text(self) -> str:
        """A sentence that names the securities whose prices were needed and not given."""
        missing = sorted(self.missing_prices)
        more = [f"{len(missing) - _MOST_NAMED:,} more"] if missing[_MOST_NAMED:] else []
        return f"There is no price for {listed([*missing[:_MOST_NAMED], *more])}."

    @property
    def notes(self) -> list[str]:
        notes = super().notes
        if self._earlier:
            which = "new" if self._continued else "first"
            notes.append(f"It is an earlier result, with its {which} symbols held on {self.start}.")
        if self._costs:
            notes.append("Costs are taken as quoted prices, and not as totals.")
        if self.missing_prices:
            notes.append(self.missing_text)
        if self._assumes_terms:
            notes.append("Where no memo here gives a root's terms, 100 shares are assumed.")
        return notes

    def lines(self) -> Iterator[list[str]]:
        if not (self.asked or self._continued):
            yield from super().lines()
            return
        yield [*self.names, *ADDED, "caution", *self.asked]
        for result in self.results():
            yield [*result.cells, *map(_cell, result.figures.values())]

    def results(self) -> Iterator[Result]:
        if not (self.asked or self._continued):
            return super().results()
        return (result for batch in self.batches() for result in self._results_of(batch))

    def _cost_columns(self, name: str) -> dict[Section, int]:
        if self._continued:
            return dict.fromkeys(self.readers, self._continued.cost_column(name))
        return self.survey.places_of("cost", name)

    def _read(self, section: Section, batch: list[list[str]]) -> list[Read]:
        read = super()._read(section, batch)
        return [*map(self._continued.amended, batch, read)] if self._continued else read

    def _results_of(self, batch: Batch) -> Iterator[Result]:
        roots = {each[0][0] for each in batch.read if isinstance(each, tuple)}
        roots |= {fate.root for fate in batch.fates if fate}
        timeline_of = Timelines({*roots, *map(base_root, roots)})
        rows = zip(batch.rows, batch.read, batch.fates, strict=True)
        for number, (cells, read, fate) in enumerate(rows, batch.first):
            result = Result(number, cells, fate, dict.fromkeys(self.asked))
            if fate and isinstance(read, tuple) and (new := parse_contract(cells[self.width])):
                self._caution_if_adjusted_twice(result, fate)
                self._add_cost(result, timeline_of, read[0][0], new, fate)
                self._add_value(result, timeline_of, new)
            yield result

    def _caution_if_adjusted_twice(self, result: Result, fate: Fate) -> None:
        """Cautions a row of an earlier result that is adjusted by the same memo again."""
        if not self._continued or self.end < self.start:
            return
        met_before = self._continued.memos_in(result.cells)
        for step in fate.steps:
            if step.memo in met_before and step.terms in fate.restruck:
                self._caution(result, f"Memo {step.memo} changed it before. Check the first date.")

    def _add_cost(
        self, result: Result, timeline_of: TimelineOf, old_root: str, new: Contract, fate: Fate
    ) -> None:
        section = self.section_of(result.number)
        at, reader = self._costs.get(section), self.readers[section]
        if at is None or is_blank(result.cells[at]):
            return
        cost = parse_amount(result.cells[at], reader.hints.mark)
        if not isinstance(cost, Decimal):
            reader.hints.note_fault(cost)
            self._caution(result, f"No new cost: {cost}")
            return
        if self.end < self.start:
            ratio = 1 / cost_ratio(timeline_of, new.root, self.end, fate)
        else:
            ratio = cost_ratio(timeline_of, old_root, self.start, fate)
        cost = new_cost(cost, ratio)
        result.figures["new_cost"] = scalar(cost)
        if ratio != 1 and _may_be_total(reader.columns.label(at), cost, new):
            self._caution(result, "Its cost is taken as a quoted price. A total does not change.")

    def _add_value(self, result: Result, timeline_of: TimelineOf, contract: Contract) -> None:
        if self.prices is None:
            return
        value = closing_value(timeline_of, contract, self.end, self.prices.price_of)
        result.figures.update({name: scalar(getattr(value, name)) for name in VALUES})
        self.missing_prices.update(value.missing_prices)
        self._assumes_terms |= value.assumed
        for doubt in (*value.doubts, *map(self.prices.why_missing, value.missing_prices)):
            self._caution(result, doubt)

    def _caution(self, result: Result, message: str) -> None:
        """Adds to the row's caution what it does not yet say."""
        caution = result.cells[-1]
        if message not in caution:
            self.cautions += not caution
            result.cells[-1] = f"{caution} {message}".strip()


def _may_be_total(column: str, cost: Decimal, contract: Contract) -> bool:
    """Whether a cost may be that of the whole position. Few premiums are above their strike."""
    if _SAYS_EACH.search(column):
        return False
    return bool(_SAYS_TOTAL.search(column)) or abs(cost) > contract.strike


def _cell(figure: str | bool | None) -> str:
    return str(figure).lower() if isinstance(figure, bool) else figure or ""
