"""A file of positions, brought from one date to another. Nothing of it is kept."""

import datetime as dt
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain, islice

from adjustments.history.cautions import in_words
from adjustments.money import ONE
from adjustments.osi import parse_expiration, parse_strike, split_contract, strike_digits
from adjustments.positions import Route, route
from adjustments.symbols import base_root
from memos.positions.columns import find_columns, is_header, parse_quantity
from memos.reading.result import Refused
from memos.reading.sizes import MEGABYTE
from memos.reading.tables import read_rows
from memos.spreadsheet import csv_pieces
from memos.store.timelines import Timelines

MAX_ROWS = 500_000
MAX_BYTES = 50 * MEGABYTE
ADDED = ["new_symbol", "new_quantity", "memos", "problem"]

# Vendors that put a sign before the root write dollars. Some of the others write thousandths.
_MAY_BE_THOUSANDTHS = re.compile(r"(?i)\s*[a-z0-9][a-z0-9./]*\d{6}[CP](?:\d{4}0|\d[05]00)\s*")
_LOOK_AHEAD = 200
_A_BATCH = 2000
_REMEMBERED = 50_000


class Conversion:
    """Iterate once, for each position's row number and its cells with the four `ADDED`.

    `rows` gives the same, with any caution as one cell more.

    Raises `Refused` where the file is no table of positions, is damaged or is too long.
    """

    def __init__(self, data: bytes, start: dt.date, end: dt.date) -> None:
        if end < start:
            raise Refused("dates", f"The second date, {end}, is before the first, {start}.")
        if len(data) > MAX_BYTES:
            raise Refused("too_large", f"The file is over the limit of {MAX_BYTES // MEGABYTE} MB.")
        rows = read_rows(data)
        top = [*islice(rows, _LOOK_AHEAD)]
        self.columns = find_columns(top)
        self.start, self.end = start, end
        self.count = self.changed = self.problems = self.cautions = 0
        self._rows = enumerate(chain(top[self.columns.first :], rows), self.columns.first + 1)
        self._routes: dict[str, Route] = {}
        # A file repeats few dates, strikes and quantities, however many rows it has.
        remembered = lru_cache(_REMEMBERED)
        self._expiration = remembered(parse_expiration)
        self._quantity = remembered(parse_quantity)
        self._strike = remembered(_read_strike)

    def csv(self) -> Iterator[str]:
        names = [*self.columns.names, *ADDED, "caution"]
        return csv_pieces(chain([names], (cells for _, cells in self.rows())))

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        return ((number, cells[:-1]) for number, cells in self.rows())

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        names, at = self.columns.names, self.columns.symbol
        width, other_header = len(names), 0
        while batch := [*islice(self._rows, _A_BATCH)]:
            parts = [split_contract(cells[at]) if at < len(cells) else None for _, cells in batch]
            self._plan({each[0] for each in parts if each} - self._routes.keys())
            for (number, cells), contract in zip(batch, parts, strict=True):
                if contract is None and is_header(cells):
                    other_header = 0 if [*map(str.strip, cells)] == names else number
                    if not other_header:
                        continue
                if contract is None and (not "".join(cells).strip() or cells == names):
                    continue
                self.count += 1
                if other_header:
                    _fit(cells, width)
                    cells += self._failed(
                        f"Row {other_header} starts a table with other columns. Convert it apart."
                    )
                elif len(cells) != width and _fit(cells, width):
                    cells += self._failed("The row has more cells than the header has names.")
                else:
                    cells += self._converted(contract, cells)
                yield number, cells
            if self.count > MAX_ROWS:
                raise Refused("too_large", f"The file is over the limit of {MAX_ROWS:,} positions.")

    def _plan(self, roots: set[str]) -> None:
        timelines = Timelines({*roots, *map(base_root, roots)})
        for root in roots:
            self._routes[root] = route(timelines, root, self.start, self.end)

    def _failed(
        self, problem: str, memos: tuple[str, ...] = (), caution: str = ""
    ) -> tuple[str, ...]:
        self.problems += 1
        return "", "", " ".join(memos), problem, caution

    def _converted(self, contract: tuple[str, ...] | None, cells: list[str]) -> tuple[str, ...]:
        if contract is None:
            text = cells[self.columns.symbol].strip()[:40]
            return self._failed(f'"{text}" is not a contract symbol.' if text else "No symbol.")
        root, day, right, written = contract
        expiration, read = self._expiration(day), self._strike(written)
        columns = self.columns
        quantity = self._quantity(cells[columns.quantity])
        if columns.short is not None or columns.side is not None:
            quantity = columns.signed(quantity, cells)
        if expiration is None:
            return self._failed(f"The expiry in the symbol, {day}, is not a date as YYMMDD.")
        if read is None:
            return self._failed(f"The strike in the symbol, {written}, is not a strike.")
        if 3 < len(written) < 8 and _MAY_BE_THOUSANDTHS.fullmatch(cells[columns.symbol]):
            return self._failed(
                f"The strike could be {written} or {int(written) / 1000:g}. Write it with a point."
            )
        if isinstance(quantity, str):
            return self._failed(quantity)
        if expiration < self.start:
            return self._failed(f"The contract had already expired, on {expiration}.")
        fate = self._routes[root].fate_of(expiration)
        caution = in_words(fate.cautions) if fate.cautions else ""
        if fate.problem:
            return self._failed(fate.problem, fate.memos, caution)
        old, strike = read
        if not fate.memos:
            self.cautions += bool(caution)
            return f"{root.ljust(6)}{day}{right}{strike}", str(quantity), "", "", caution
        if fate.restruck:
            if (new := fate.strike(old)) is None:
                return self._failed("The adjustment leaves no valid strike.", fate.memos)
            strike = strike_digits(new)
        if fate.times != ONE:
            exact = quantity * fate.times
            if exact != (quantity := int(exact)):
                return self._failed(
                    f"That comes to {exact} contracts, not a whole number.", fate.memos
                )
        if expiration > fate.last_day:
            day = f"{fate.last_day:%y%m%d}"
        self.changed += 1
        self.cautions += bool(caution)
        symbol = f"{fate.root.ljust(6)}{day}{right}{strike}"
        return symbol, str(quantity), " ".join(fate.memos), "", caution


def _read_strike(written: str) -> tuple[Decimal, str] | None:
    strike = parse_strike(written)
    return None if strike is None else (strike, strike_digits(strike))


def _fit(cells: list[str], width: int) -> bool:
    """Make the row as wide as the header, and say whether anything had to join its last cell."""
    beyond = [cell for cell in cells[width:] if cell.strip()]
    cells[:] = cells[:width] + [""] * (width - len(cells))
    cells[-1] = ", ".join([cells[-1], *beyond])
    return bool(beyond)
