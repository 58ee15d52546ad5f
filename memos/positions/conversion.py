"""A file of positions, brought from one date to another. Nothing of it is kept."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain, compress, islice, pairwise
from operator import itemgetter
from typing import IO, NamedTuple

from adjustments.money import dollars
from adjustments.positions import Fate
from adjustments.serial import Json
from adjustments.strikes import LISTED_EVERY
from memos.positions.cells import is_futures_option
from memos.positions.columns import Columns
from memos.positions.headings import Headings
from memos.positions.moving import Mover
from memos.positions.rows import LeftAsIs, Read, Reader
from memos.positions.sections import Section, Survey
from memos.reading.sizes import MEGABYTE
from memos.reading.tables import Table, open_table, over_limit
from memos.spreadsheet import csv_pieces

MAX_ROWS = 500_000
MAX_BYTES = 50 * MEGABYTE
# Every row is filled out to the widest, so one wide row would multiply a long file.
MAX_CELLS = 30_000_000
ADDED = ["new_symbol", "new_quantity", "memos", "problem"]

# For titles, headers, totals and blank lines.
_SPARE_ROWS = 2000
_BATCH_SIZE = 2000


class Batch(NamedTuple):
    """Some rows of one table, with their added cells. `first` is the number of the first."""

    first: int
    rows: list[list[str]]
    read: list[Read]
    fates: list[Fate | None]


class Result(NamedTuple):
    """One row with its added cells, what befell it, and any further `figures` of a `Book`."""

    number: int
    cells: list[str]
    fate: Fate | None
    figures: Json


class Conversion:
    """Iterate once, for the number of each filled row under a header, and its cells with `ADDED`.

    Or else take `results`, which has every row with any caution as one cell more, or `lines` for
    a file. `columns` maps a role of `CHOICES` to a column's name or number, and `read_as` holds any
    of `HABITS`. `ignored` columns come back, and are not read. `count` is of the rows that look
    like options, but for those `on_futures`. Raises `UnreadableFile` for a file that is too long,
    or is no such table.
    """

    def __init__(
        self,
        data: bytes | IO[bytes] | Table,
        start: dt.date,
        end: dt.date,
        columns: Mapping[str, str] | None = None,
        read_as: Collection[str] = (),
        *,
        ignored: Collection[int] = (),
    ) -> None:
        self.table = data if isinstance(data, Table) else open_table(data, MAX_BYTES)
        self._ignored = ignored
        rows = self._without_ignored(self.table)
        self.survey = survey = Survey(rows, self.table.sheets, MAX_ROWS + _SPARE_ROWS)
        width = max(survey.width, max(ignored, default=0) + 1)
        if width * survey.length > MAX_CELLS:
            raise over_limit(f"{MAX_CELLS:,} cells")
        self._main = survey.settle({k: v for k, v in (columns or {}).items() if v.strip()})
        assert self._main.columns
        self.columns: Columns = self._main.columns
        self.width = max(width, len(self.columns.names))
        self.start, self.end = start, end
        self.count = self.changed = self.problems = self.cautions = 0
        self.on_futures = self.passed = 0
        self._headings = Headings()
        self.readers = {
            section: Reader(section.columns, section.sample, self._headings, read_as, start)
            for section in survey.sections
            if section.columns
        }
        self._starts = sorted(survey.starts)
        self._mover = Mover(start, end)

    @property
    def names(self) -> list[str]:
        """The main table's, filled out to the widest row."""
        names = self.columns.names
        return [*names, *(f"column {at + 1}" for at in range(len(names), self.width))]

    @property
    def notes(self) -> list[str]:
        """What a member should know of the whole result."""
        notes = [self.table.doubt.message] if self.table.doubt else []
        if self.end < self.start:
            notes.append(
                f"A rounded strike is taken back to a multiple of {dollars(LISTED_EVERY)}."
            )
        return notes

    def section_of(self, number: int) -> Section:
        return self.survey.starts[self._starts[bisect_right(self._starts, number - 1) - 1]]

    def csv(self) -> Iterator[str]:
        return csv_pieces(self.lines())

    def lines(self) -> Iterator[list[str]]:
        names = [*self.names, *ADDED, "caution"]
        return chain([names], chain.from_iterable(batch.rows for batch in self.batches()))

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        for number, cells in self.rows():
            under = number > self.columns.first and number - 1 not in self.survey.headers
            if any(cells[-5:]) or (under and "".join(cells).strip()):
                yield number, cells[:-1]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        return ((number, cells) for number, cells, _ in self.with_fates())

    def with_fates(self) -> Iterator[tuple[int, list[str], Fate | None]]:
        for first, rows, _, fates in self.batches():
            yield from zip(range(first, first + len(rows)), rows, fates, strict=True)

    def results(self) -> Iterator[Result]:
        return (Result(*each, {}) for each in self.with_fates())

    def batches(self) -> Iterator[Batch]:
        rows, survey, size = iter(self.table), self.survey, self.table.batch_size(_BATCH_SIZE)
        for start, end in pairwise([*self._starts, survey.length]):
            section = survey.starts[start]
            if sheet := self.table.sheets.get(start):
                self._headings.begin_sheet(sheet)
            while start < end and start in survey.headers:
                header, start = next(rows), start + 1
                # As the first row of the file, it is already the first of the result.
                if (start, section) != (1, self._main):
                    yield self._finished(start, [self._fitted(header)], [None])
            while batch := [*islice(rows, min(size, end - start))]:
                batch = [*map(self._fitted, batch)]
                yield self._finished(start + 1, batch, self._read(section, batch))
                start += len(batch)

    def _fitted(self, cells: list[str]) -> list[str]:
        return cells[: self.width] + [""] * (self.width - len(cells))

    def _without_ignored(self, rows: Iterable[list[str]]) -> Iterable[list[str]]:
        if not self._ignored:
            return rows
        return (["" if at in self._ignored else x for at, x in enumerate(row)] for row in rows)

    def _read(self, section: Section, batch: list[list[str]]) -> list[Read]:
        batch = [*self._without_ignored(batch)]
        if reader := self.readers.get(section):
            return reader.read(batch)
        for cells in batch:
            self._headings.note(cells)
        if section.lists:
            return [None] * len(batch)
        return [
            LeftAsIs.FUTURES_OPTION if is_futures_option(cells) else section.problem_in(cells)
            for cells in batch
        ]

    def _finished(self, first: int, rows: list[list[str]], read: list[Read]) -> Batch:
        fates = self._mover.add_to(rows, read)
        symbols, memos, problems, cautions = (
            [*map(itemgetter(at), rows)] for at in (-5, -3, -2, -1)
        )
        converted, failed = (len(each) - each.count("") for each in (symbols, problems))
        self.count += converted + failed
        on_futures = read.count(LeftAsIs.FUTURES_OPTION)
        self.on_futures += on_futures
        self.passed += len(rows) - converted - failed - on_futures
        self.problems += failed
        self.changed += sum(map(bool, compress(memos, symbols)))
        self.cautions += sum(map(bool, compress(cautions, symbols)))
        if self.count > MAX_ROWS:
            raise over_limit(f"{MAX_ROWS:,} positions")
        return Batch(first, rows, read, fates)
