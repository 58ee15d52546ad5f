"""A member's file of closing prices."""

import io
import re
from collections.abc import Collection, Iterator
from contextlib import closing
from decimal import Decimal
from itertools import islice
from typing import IO

from adjustments.money import plain
from adjustments.spelling.parts import ticker_in
from adjustments.symbols import plain_ticker
from memos.books.amounts import parse_amount
from memos.positions.cells import decimal_mark, is_blank
from memos.positions.format_hints import MARKS
from memos.positions.names import key_of
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.reading.tables import Table

MAX_PRICES_BYTES = 5 * MEGABYTE
MAX_ROWS = 100_000
_HEADER_WITHIN = 50
# The names of each column, with their words run together: the likeliest first.
_OF_TICKERS = [r"(?:stock|underlying)?(?:ticker|sym(?:bol)?){1,2}", "underlying|stock|security"]
_OF_PRICES = [r"(?:official)?clos(?:e|ing)(?:price|px|last)?", r"(?:px)?last(?:price|sale)?|price"]
_WHICH_COLUMNS = 'Give it just two columns, or name them "Ticker" and "Close".'

# A ticker and its price, as they are written.
Pair = tuple[str, str]


class UnreadablePrices(UnreadableFile):
    """The prices are refused, and not the positions that came with them."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, f"Prices: {message}")


class ClosingPrices:
    """The price of each ticker. A row that is wrong matters only once its price is asked for.

    `read_as` may say which mark comes before decimals. Raises `UnreadablePrices` for a file that
    is too long, or has no prices.
    """

    def __init__(self, data: bytes | IO[bytes], read_as: Collection[str] = ()) -> None:
        try:
            pairs = _pairs_in(data)
        except UnreadableFile as refusal:
            raise UnreadablePrices(refusal.code, refusal.message) from None
        told = next((mark for mark, hint in MARKS.items() if hint in read_as), "")
        # The member's choice is made for the positions, and this file may come from elsewhere.
        mark = decimal_mark([price] for _, price in pairs) or told
        self._prices: dict[str, Decimal | str] = {}
        for ticker, price in pairs:
            self._add(ticker_in(ticker) or plain_ticker(ticker), parse_amount(price, mark))
        if not any(isinstance(each, Decimal) for each in self._prices.values()):
            last = f" {[*self._prices.values()][-1]}" if self._prices else ""
            message = f"No row has a ticker and a price that can be read.{last}"
            raise UnreadablePrices("no_columns", message)

    def price_of(self, security: str) -> Decimal | None:
        price = self._prices.get(plain_ticker(security))
        return price if isinstance(price, Decimal) else None

    def why_missing(self, security: str) -> str:
        fault = self._prices.get(plain_ticker(security))
        return f"No price for {security}: {fault}" if fault else f"No price for {security}."

    def _add(self, key: str, price: Decimal | str) -> None:
        if isinstance(price, Decimal) and price < 0:
            price = f"{plain(price)} is below zero."
        if self._prices.setdefault(key, price) != price:
            self._prices[key] = "The file gives more than one."


def _pairs_in(data: bytes | IO[bytes]) -> list[Pair]:
    file = io.BytesIO(data) if isinstance(data, bytes) else data
    if file.seek(0, io.SEEK_END) > MAX_PRICES_BYTES:
        raise _too_large(f"{MAX_PRICES_BYTES // MEGABYTE} MB")
    with closing(Table(file)) as table:
        if next(islice(table, MAX_ROWS, None), None) is not None:
            raise _too_large(f"{MAX_ROWS:,} rows")
        return [*_under_header(table)] or [*_in_rows_of_two(table)]


def _under_header(table: Table) -> Iterator[Pair]:
    """Nothing, unless a row names a column of tickers and one of prices."""
    rows = iter(table)
    for names in islice(rows, _HEADER_WITHIN):
        ticker_at, price_at = _column(names, _OF_TICKERS), _column(names, _OF_PRICES)
        if ticker_at is None or price_at is None:
            continue
        for cells in (each for each in rows if len(each) > max(ticker_at, price_at)):
            if (ticker := cells[ticker_at].strip()) and not is_blank(cells[price_at]):
                yield ticker, _price_in(cells, price_at, len(names))


def _in_rows_of_two(table: Table) -> Iterator[Pair]:
    for number, cells in enumerate(table, 1):
        filled = [*filter(None, map(str.strip, cells))]
        figures = [isinstance(parse_amount(cell), Decimal) for cell in filled]
        if len(filled) > 2 and any(figures):
            message = f"Row {number} has {len(filled)} cells. {_WHICH_COLUMNS}"
            raise UnreadableFile("columns", message)
        if len(filled) == 2:
            first, second = filled
            yield (second, first) if figures == [True, False] else (first, second)


def _price_in(cells: list[str], at: int, width: int) -> str:
    """The cell, with any beyond the header: `1,234.50` with no quotes must not pass for 1."""
    return " | ".join([cells[at], *filter(str.strip, cells[width:])])


def _column(names: list[str], patterns: list[str]) -> int | None:
    for pattern in patterns:
        places = [at for at, name in enumerate(names) if re.fullmatch(pattern, key_of(name))]
        if len(places) > 1:
            both = " and ".join(f'"{names[at][:40]}"' for at in places[:2])
            raise UnreadableFile("columns", f"Both {both} could be meant. {_WHICH_COLUMNS}")
        if places:
            return places[0]
    return None


def _too_large(limit: str) -> UnreadableFile:
    return UnreadableFile("too_large", f"The file is over the limit of {limit}.")
