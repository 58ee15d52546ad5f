"""A member's file of closing prices."""

import datetime as dt
import re
from collections.abc import Collection, Iterator
from contextlib import closing
from decimal import Decimal
from itertools import islice
from typing import IO, NamedTuple

from adjustments.money import plain
from adjustments.spelling.dates import date_ways
from adjustments.spelling.parts import ticker_in
from adjustments.symbols import plain_ticker
from memos.books.amounts import parse_amount
from memos.positions.cells import decimal_mark, is_blank
from memos.positions.format_hints import MARKS
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.reading.tables import Table, open_table, over_limit

MAX_PRICES_BYTES = 5 * MEGABYTE
MAX_ROWS = 100_000
_HEADER_WITHIN = 50
# The names of columns, with only their letters.
_TICKER = re.compile(r"(?:stock|underlying)?(?:ticker|sym(?:bol)?){1,2}")
_LIKE_TICKER = re.compile(r"underlying|stock|security|(?:financial)?instrument")
_PRICE = re.compile(
    r"(?:official|current|market|px)?(?:clos(?:e|ing)|last(?:sale)?|price|px){1,2}(?:usd)?"
)
_NOT_THE_CLOSE = re.compile(r"prev|prior|yesterday|open|change|volume|quantity|qty|shares")
_DATE = re.compile(r"(?:trade|price|close|asof)?date|asof")
_WHICH_COLUMNS = 'Give it just two columns, or name them "Ticker" and "Close".'


class UnreadablePrices(UnreadableFile):
    """The prices are refused, and not the positions that came with them."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, f"Prices: {message}")


class _Quote(NamedTuple):
    """One price, as it is written."""

    ticker: str
    price: str
    date: str = ""


class ClosingPrices:
    """The price of each ticker on a `day`. A wrong row matters only once its price is asked for.

    `read_as` may say which mark comes before decimals. Raises `UnreadablePrices` for a file that
    is too long, or has no prices.
    """

    def __init__(
        self, data: bytes | IO[bytes], day: dt.date, read_as: Collection[str] = ()
    ) -> None:
        try:
            quotes = _quotes_in(data)
        except UnreadableFile as refusal:
            raise UnreadablePrices(refusal.code, refusal.message) from None
        told = next((mark for mark, hint in MARKS.items() if hint in read_as), "")
        # The member's choice is made for the positions, and this file may come from elsewhere.
        mark = decimal_mark([each.price] for each in quotes) or told
        self._prices: dict[str, Decimal | str] = {}
        self._other_days: dict[str, str] = {}
        for ticker, price, date in quotes:
            key, days = ticker_in(ticker) or plain_ticker(ticker), date_ways(date[:40])
            if days and day not in [way.value for way in days]:
                self._other_days[key] = f"The file has one of {date[:40]}, and not of {day}."
            else:
                self._add(key, parse_amount(price, mark))
        if not any(re.search(r"\d", each.price) for each in quotes):
            raise UnreadablePrices("no_columns", "No row has a ticker and a price.")

    def price_of(self, security: str) -> Decimal | None:
        price = self._prices.get(plain_ticker(security))
        return price if isinstance(price, Decimal) else None

    def why_missing(self, security: str) -> str:
        key = plain_ticker(security)
        fault = self._prices.get(key) or self._other_days.get(key)
        return f"No price for {security}: {fault}" if fault else f"No price for {security}."

    def _add(self, key: str, price: Decimal | str) -> None:
        if isinstance(price, Decimal) and price < 0:
            price = f"{plain(price)} is below zero."
        known = self._prices.setdefault(key, price)
        if isinstance(known, Decimal) and known != price:
            two = f"The file gives both {known} and {price}. Keep only the close."
            self._prices[key] = price if isinstance(price, str) else two


def _quotes_in(data: bytes | IO[bytes]) -> list[_Quote]:
    with closing(open_table(data, MAX_PRICES_BYTES)) as table:
        if next(islice(table, MAX_ROWS, None), None) is not None:
            raise over_limit(f"{MAX_ROWS:,} rows")
        return [*_under_header(table)] or [*_in_rows_of_two(table)]


def _under_header(table: Table) -> Iterator[_Quote]:
    """Nothing, unless a row names tickers and prices.

    Both "Last" and "Close" count, since some screens mean the day before's by the second.
    """
    rows = iter(table)
    for names in islice(rows, _HEADER_WITHIN):
        tickers = _columns(names, _TICKER) or _columns(names, _LIKE_TICKER)
        prices, dates = _columns(names, _PRICE)[:3], _columns(names, _DATE)
        if not (tickers and prices):
            continue
        for row in rows:
            cells = dict(enumerate(map(str.strip, row)))
            ticker, date = cells.get(tickers[0]), cells.get(dates[0], "") if dates else ""
            # In a row that is wider than its header, `1,234.50` must not pass for 1.
            beyond = [*filter(str.strip, row[len(names) :])]
            for price in (cells.get(at, "") for at in prices):
                if ticker and not is_blank(price):
                    yield _Quote(ticker, " | ".join([price, *beyond[:1]]), date)


def _in_rows_of_two(table: Table) -> Iterator[_Quote]:
    for number, cells in enumerate(table, 1):
        filled = [*filter(None, map(str.strip, cells))]
        figures = [isinstance(parse_amount(cell), Decimal) for cell in filled]
        if len(filled) > 2 and any(figures):
            message = f"Row {number} has {len(filled)} cells. {_WHICH_COLUMNS}"
            raise UnreadableFile("columns", message)
        if len(filled) != 2:
            continue
        ticker, price = filled[::-1] if figures == [True, False] else filled
        if _columns(filled, _TICKER) and _NOT_THE_CLOSE.search(price.lower()):
            raise UnreadableFile("columns", f'"{price[:40]}" is not the day\'s closing price.')
        yield _Quote(ticker, price)


def _columns(names: list[str], pattern: re.Pattern[str]) -> list[int]:
    keys = (re.sub("[^a-z]", "", name[:80].lower()) for name in names)
    return [at for at, key in enumerate(keys) if pattern.fullmatch(key)]
