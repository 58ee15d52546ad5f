"""The rows of a file of exercises."""

import datetime as dt
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import IO, NamedTuple

from adjustments.calendar import is_business_day, long_date
from adjustments.describe import listed
from adjustments.osi import Contract, parse_contract, why_no_contract
from adjustments.settlement.exercises import Side
from adjustments.spelling.dates import date_ways
from adjustments.symbols import narrow
from memos.positions.cells import decimal_mark, parse_quantity
from memos.positions.conversion import MAX_BYTES, MAX_CELLS, MAX_ROWS
from memos.reading.result import UnreadableFile
from memos.reading.tables import Table, open_table, over_limit

COLUMNS = ("contract", "side", "quantity", "date")
DATE_ORDERS = {"month-first": "Month first", "day-first": "Day first"}
_SIDES: dict[str, Side] = {
    **dict.fromkeys(["exercised", "exercise", "exer", "ex", "e"], "exercised"),
    **dict.fromkeys(["assigned", "assignment", "assign", "asgn", "a"], "assigned"),
}
# A title may stand above the header.
_HEADER_WITHIN = 50
_SAMPLE_SIZE = 200
_CACHED = 5000


class Entry(NamedTuple):
    """What one row asks about."""

    contract: Contract
    side: Side
    quantity: int
    day: dt.date


class Row(NamedTuple):
    """A row's number in its file and its cells, with their `entry` or else what is wrong."""

    number: int
    cells: list[str]
    entry: Entry | str


class ExerciseFile:
    """Iterate for each `Row` under the header that is not blank. `names` are the columns'.

    `read_as` is one of `DATE_ORDERS`, for a file whose dates do not show their order. `unclear`
    says whether a date has needed it. Raises `UnreadableFile` for a file that is too long, or
    lacks one of the `COLUMNS`.
    """

    def __init__(self, data: bytes | IO[bytes], read_as: str = "") -> None:
        self.table = open_table(data, MAX_BYTES)
        self._first, self._header = _header(self.table)
        keys = _keys(self._header)
        self._date_at, self._picked = keys.index("date"), itemgetter(*map(keys.index, COLUMNS))
        width, orders = self._survey()
        self.names = [*self._header, *(f"column {at + 1}" for at in range(len(keys), width))]
        self._order = read_as or (orders.pop() if len(orders) == 1 else "")
        self._mark = decimal_mark(cells for _, cells in islice(self._filled(), _SAMPLE_SIZE))
        self.unclear = False
        self._day = lru_cache(_CACHED)(self._read_day)
        self._held = lru_cache(_CACHED)(self._read_held)

    def __iter__(self) -> Iterator[Row]:
        width = len(self.names)
        for number, cells in self._filled():
            if len(cells) != width:
                cells = cells[:width] + [""] * (width - len(cells))
            yield Row(number, cells, self._entry(*self._picked(cells)))

    def _filled(self) -> Iterator[tuple[int, list[str]]]:
        """The numbered rows, less blank ones and the header of each later page or sheet."""
        for number, cells in islice(enumerate(self.table, 1), self._first, None):
            if "".join(cells).strip() and cells != self._header:
                yield number, cells

    def _survey(self) -> tuple[int, set[str]]:
        """The widest row, and each order of day and month that some date can only have."""
        width = len(self._header)
        dates: set[str] = set()
        for count, (_, cells) in enumerate(self._filled(), 1):
            if len(cells) > width:
                width = max(width, *(at for at, cell in enumerate(cells, 1) if cell.strip()))
            if count > MAX_ROWS or count * width > MAX_CELLS:
                raise over_limit(f"{MAX_ROWS:,} rows and {MAX_CELLS:,} cells")
            if len(dates) < _CACHED and len(cells) > self._date_at:
                dates.add(cells[self._date_at])
        readings = [_readings(cell) for cell in dates]
        return width, {order for found in readings if len(found) == 1 for order in found} - {""}

    def _entry(self, symbol: str, side: str, quantity: str, date: str) -> Entry | str:
        contract, held, day = parse_contract(symbol), self._held(side, quantity), self._day(date)
        if contract is None:
            unlike = f'"{symbol.strip()[:60]}" is not a contract symbol.'
            return (why_no_contract(symbol) or unlike) if symbol.strip() else "No contract."
        if isinstance(held, str):
            return held
        return day if isinstance(day, str) else Entry(contract, *held, day)

    def _read_held(self, side_cell: str, quantity_cell: str) -> tuple[Side, int] | str:
        side = _SIDES.get(narrow(side_cell).strip(" .\xa0\t").lower())
        if side is None:
            return f'The side "{side_cell.strip()[:40]}" is not exercised or assigned.'
        quantity = parse_quantity(quantity_cell, self._mark)
        if isinstance(quantity, str):
            return quantity
        # Whoever is assigned was short, and may write it so.
        if quantity == 0 or (quantity < 0 and side == "exercised"):
            return f"A quantity of {quantity} cannot be {side}."
        return side, abs(quantity)

    def _read_day(self, cell: str) -> dt.date | str:
        readings = _readings(cell)
        if not readings:
            return f'"{cell.strip()[:40]}" is not a date.' if cell.strip() else "No date."
        if self._order in readings:
            return readings[self._order]
        days = [day for day in readings.values() if is_business_day(day)] or [*readings.values()]
        if len(days) == 1:
            return days[0]
        self.unclear = True
        either = " or ".join(map(long_date, days))
        return (
            f'"{cell.strip()}" could be {either}. Say which comes first, or write it as {days[0]}.'
        )


def _readings(cell: str) -> dict[str, dt.date]:
    """The days that a cell could mean, by the order of their parts."""
    readings = {way.habit: way.value for way in date_ways(cell)}
    if "-" not in cell and not cell.strip().isdigit():
        readings.pop("year-first", None)
    return readings


def _keys(cells: list[str]) -> list[str]:
    return [cell.strip().lower() for cell in cells]


def _header(table: Table) -> tuple[int, list[str]]:
    """The number and cells of the first row that names all the `COLUMNS`."""
    missing = [*COLUMNS]
    for number, cells in enumerate(islice(table, _HEADER_WITHIN), 1):
        keys = _keys(cells)
        missing = min(missing, [name for name in COLUMNS if name not in keys], key=len)
        if twice := [name for name in COLUMNS if keys.count(name) > 1 and not missing]:
            raise UnreadableFile("columns", f'Two columns are named "{twice[0]}". Rename one.')
        if not missing:
            return number, cells
    message = f"The file needs columns named {listed(COLUMNS)}, and lacks {listed(missing)}."
    raise UnreadableFile("columns", message)
