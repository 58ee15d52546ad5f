"""The rows of a FLEX list, under whichever order of columns accounts for the most cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from adjustments.osi import Contract
from memos.reading.parse.grammar.directives.flex_cells import Cell, Column
from memos.reading.text.patterns import exact

# Layouts and patterns here are spelt in the letters of `Column`.
_SERIES = ["".join(order) for order in permutations("rek")]
_WITH_A_ROOT = [
    *("".join(order) for columns in ("fsrek", "frek") for order in permutations(columns)),
    *(f"f{series}s{series}" for series in _SERIES),
]
_NAME = "[wx]{0,12}"
_FITS = {"s": "[sc]", "r": "[rc]"}
_NUMBER_IN_A_NAME = exact(r"(?<=[wx])k(?=w)", "wkw")
_PART_OF_A_ROW = exact(r"[fsekx][rc]|[rc][ekx]|e[kx]|[kx]e|[fs][ekx]", "fsrxk")


class Row(NamedTuple):
    """`places` are those of its cells."""

    contract: Contract
    successor: str | None
    places: range


class Table:
    """The cells of a list. `successors` has the roots that each FLEX root could move to."""

    def __init__(self, cells: Sequence[Cell], successors: Mapping[str, set[str]]) -> None:
        self.cells, self.successors = cells, successors
        self.letters = _NUMBER_IN_A_NAME.sub("w", "".join(cell.column for cell in cells))

    def rows(self) -> list[Row]:
        """Rows may leave their root out only where the memo has just one."""
        rooted = self._best(_WITH_A_ROOT)
        return rooted or (self._best(_SERIES) if len(self.successors) == 1 else [])

    def strays(self, rows: Sequence[Row]) -> list[int]:
        """The places at which something like a row is left over."""
        taken = {place for row in rows for place in row.places}
        left = "".join(" " if at in taken else each for at, each in enumerate(self.letters))
        return [found.start() for found in _PART_OF_A_ROW.finditer(left)]

    def _best(self, layouts: list[str]) -> list[Row]:
        readings = ([*self._rows_in(layout)] for layout in layouts)
        return max(readings, key=lambda rows: sum(len(row.places) for row in rows))

    def _rows_in(self, layout: str) -> Iterator[Row]:
        """Where the symbols come first, the rows below may leave them out."""
        series = layout.lstrip("fs")
        repeats = series in _SERIES
        pattern = _pattern(layout, named=True) + (f"(?:{_pattern(series)})*" if repeats else "")
        for found in re.finditer(pattern, self.letters):
            first = [found.start(group) for group in range(1, len(layout) + 1)]
            symbols = [*zip(layout, first, strict=True)][: len(layout) - len(series)]
            if self._has_spare_figure(found.start(), found.end()):
                continue
            end = first[-1] + 1
            yield from self._row([*zip(layout, first, strict=True)], range(found.start(), end))
            for start in range(end, found.end(), len(series)):
                places = range(start, start + len(series))
                yield from self._row([*symbols, *zip(series, places, strict=True)], places)

    def _has_spare_figure(self, start: int, end: int) -> bool:
        """Whether a date or number beside the series could as well be its expiry or strike."""
        before, after = self.letters[max(0, start - 1) : start + 1], self.letters[end - 1 : end + 1]
        return bool(re.fullmatch("[ek][rek]", before) or re.fullmatch("[rek][ek]", after))

    def _row(self, columns: list[tuple[str, int]], places: range) -> Iterator[Row]:
        """The row, unless its new series is not the old one under a root that it could move to."""
        cells = {column: self.cells[at] for column, at in reversed(columns)}
        repeated = {column: self.cells[at] for column, at in columns}
        root = cells["f"].source.text if "f" in cells else next(iter(self.successors))
        successor = cells["s"].source.text if "s" in cells else None
        contract = _contract(root, cells)
        fits = successor is None or successor in self.successors.get(root, ())
        if contract and fits and contract == _contract(root, repeated):
            yield Row(contract, successor, places)


def _pattern(layout: str, named: bool = False) -> str:
    """With `named`, each column is a group, and a company's name may follow a symbol."""
    if not named:
        return "".join(_FITS.get(column, column) for column in layout)
    gaps = [_NAME if column in "fs" and "fs" in layout else "" for column in layout[:-1]]
    columns = (f"({_FITS.get(column, column)})" for column in layout)
    return "".join(column + gap for column, gap in zip(columns, [*gaps, ""], strict=True))


def _contract(root: str, cells: Mapping[str, Cell]) -> Contract | None:
    day, strike = cells[Column.EXPIRY].day, cells[Column.STRIKE].strike
    is_call = cells[Column.RIGHT].source.text[0] in "Cc"
    return Contract(root, day, "call" if is_call else "put", strike) if day and strike else None
