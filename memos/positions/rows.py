"""The position in each row of one table."""

import datetime as dt
import re
from collections.abc import Collection
from enum import Enum, auto
from functools import lru_cache, partial

from adjustments.calendar import long_date
from adjustments.osi import STANDARD, day_digits, fault_in, strike_digits
from adjustments.spelling.dates import can_expire_on, date_ways
from adjustments.spelling.parts import Parts, parts_of, root_in, ticker_in
from adjustments.spelling.qualifiers import doubt_of_expiry, doubt_of_root, qualifier_beside
from adjustments.spelling.strikes import strike_ways
from adjustments.spelling.ways import left
from adjustments.symbols import is_adjusted, narrow
from memos.positions.cells import (
    IDENTIFIER,
    SAYS_OPTION,
    TOTAL,
    in_full,
    is_blank,
    is_figure,
    is_futures_option,
    looks_like_option,
    parse_quantity,
    right_in,
    unsaved,
)
from memos.positions.columns import Columns
from memos.positions.format_hints import IN_COLUMNS, FormatHints
from memos.positions.headings import Headings
from memos.positions.names import date_order, meaning_of
from memos.positions.quantities import closed_in, quantity_in
from memos.positions.sections import MAY_HOLD_OPTION
from memos.store.queries.shown_roots import root_shown_as


class LeftAsIs(Enum):
    """A row that is counted, and left as it is."""

    FUTURES_OPTION = auto()


# The root, YYMMDD, C or P and eight digits of strike; the quantity; any caution.
Position = tuple[tuple[str, ...], int, str]
# A row is a position, has a problem, or is no option on a stock.
Read = Position | str | LeftAsIs | None

# One long word, or what a spreadsheet leaves of a lookup that failed.
_NO_TICKER = re.compile(r"(?is)(?!cash|pending|balance|money|margin)[a-z]{8,}|#.*|.*[<>{}?!].*")
# Not a rule drawn with equals signs, nor a text in quotes.
_FORMULA = re.compile(r'(?s)=(?!=|"[^"]*"$).*')


class Reader:
    """Reads the rows of one table.

    `told` are the format hints that the member gave, and `day` is the file's. `spellings` has the
    first example of each way in which contracts are written.
    """

    def __init__(
        self,
        columns: Columns,
        sample: list[list[str]],
        headings: Headings,
        told: Collection[str],
        day: dt.date,
    ) -> None:
        self.columns, self._headings = columns, headings
        self._roles = [(m.role if (m := meaning_of(name)) else "") for name in columns.names]
        self.hints = FormatHints(told, sample, self._roles, date_order(columns.names))
        self.spellings: dict[str, str] = {}
        # These go with the reader, so that no member's text outlives the request.
        self._count = lru_cache(5000)(partial(parse_quantity, mark=self.hints.mark))
        self._parts_of = lru_cache(5000)(parts_of)
        self._ticker_in = lru_cache(5000)(ticker_in)
        self._right_in = lru_cache(5000)(right_in)
        self._root_shown_as = lru_cache(5000)(partial(root_shown_as, day=day))

    def read(self, rows: list[list[str]]) -> list[Read]:
        """What each row holds. Each must be at least as wide as the header."""
        found: list[Read] = []
        waiting: list[tuple[int, list[Parts], str, int]] = []
        for cells in rows:
            symbol, side = cells[self.columns.symbol], self._headings.side
            if standard := STANDARD.fullmatch(symbol):
                if not self.spellings:
                    self.spellings["standard"] = symbol
                doubt = doubt_of_root(standard[1], self._qualifier_beside(standard[1], cells))
                caution = f"It {doubt}." if doubt else ""
                found.append(self._position(standard.groups(), cells, side, caution))
            elif is_futures_option(cells, self._is_under_future(symbol)):
                found.append(LeftAsIs.FUTURES_OPTION)
            elif isinstance(written := self._written([*map(narrow, cells)]), tuple):
                readings, text = written
                self.hints.learn(readings[0], cells)
                if qualifier := self._qualifier_beside(readings[0].root, cells):
                    readings = [each._replace(qualifier=qualifier) for each in readings]
                waiting.append((len(found), readings, text, side))
                found.append(None)
            else:
                found.append(written)
        # A clear row settles those above it too.
        for index, parts, text, side in waiting:
            found[index] = self._settled(parts, text, rows[index], side)
        return found

    def _is_under_future(self, symbol: str) -> bool:
        """Whether a future's heading is the row's: it begins with a size, and has no root."""
        return self._headings.of_future and symbol[:1].isdigit()

    def _qualifier_beside(self, root: str, cells: list[str]) -> str:
        return qualifier_beside(root, [*cells, self._headings.latest])

    def _position(
        self, contract: tuple[str, ...], cells: list[str], side: int, doubt: str = ""
    ) -> Read:
        width = len(self.columns.names)
        if width and any(map(str.strip, cells[width:])):
            return "The row has more cells than the header has names."
        quantity, caution = quantity_in(cells, self.columns, self._count, side)
        if isinstance(quantity, int):
            cautions = doubt, caution, closed_in(cells, self.columns)
            return contract, quantity, " ".join(filter(None, cautions))
        self.hints.note_fault(quantity)
        return quantity

    def _written(self, cells: list[str]) -> tuple[list[Parts], str] | str | None:
        """The parts of the row's contract and the text that gave them, or what is wrong."""
        columns, unread = self.columns, ""
        if cells[columns.symbol][:1] == "=" and _FORMULA.fullmatch(cells[columns.symbol]):
            return unsaved("symbol")
        for at in columns.contracts:
            text = cells[at].strip()
            if found := self._in_cell(text, at):
                if found[0].root and at == columns.symbol and self._role(at) != "description":
                    return found, text
                return self._rooted(found, text, cells, unread)
            unread = unread or (text if looks_like_option(text) else "")
        if columns.spread and (spread := self._spread(cells)):
            return spread if isinstance(spread, str) else self._rooted(*spread, cells, unread)
        if unread:
            return fault_in(unread, []) or f'"{unread[:60]}" is not a contract symbol.'
        return self._other(cells)

    def _role(self, at: int | None) -> str:
        return self._roles[at] if at is not None and at < len(self._roles) else ""

    def _in_cell(self, text: str, at: int) -> list[Parts]:
        found = self._parts_of(text) if len(text) > 7 else []
        if found and found[0].root:
            return found
        if len(text) < 8 or IDENTIFIER.fullmatch(text):
            return []
        if not found and self._role(at) == "description" and self.columns.root is not None:
            found = self._parts_of(text, True)
        return [parts for parts in found if parts.days and parts.strikes]

    def _spread(self, cells: list[str]) -> tuple[list[Parts], str] | str | None:
        expiry, right, strike = [_joined(cells, places) for places in self.columns.spread]
        if not (letter := self._right_in(right)):
            names_contract = date_ways(expiry[:40]) and is_figure(strike) and strike.strip("0.,$")
            if not names_contract or any(map(TOTAL.match, cells)):
                return None
            return f'"{right[:40]}" is not call or put.'
        if "=" in (expiry[:1], strike[:1]):
            return unsaved("expiry or strike")
        days, strikes = date_ways(expiry[:40]), strike_ways(strike[:40].lstrip("$ "), "coded")
        text = f"{expiry} {right} {strike}"
        return [Parts("", days, letter, strikes, IN_COLUMNS)], text

    def _rooted(
        self, found: list[Parts], text: str, cells: list[str], unread: str
    ) -> tuple[list[Parts], str] | str:
        """A stock's ticker stands in for the root only where nothing speaks against it."""
        columns, root = self.columns, found[0].root
        beside = self._ticker_in(cells[columns.root]) if columns.root is not None else ""
        if not root and columns.root is None and unread:
            root = root_in(re.split(r"[^A-Za-z]", unread.lstrip(".-+"))[0])
        root = beside if beside.startswith(root) and beside else root
        if not root and columns.root is None:
            root = self._headings.root
        if not root:
            return f'"{text[:60]}" has no root, and no cell or heading gives one.'
        if unread and not re.match(rf"\W?{root}(?!\w)", unread.upper()):
            return f'"{unread[:60]}" is not a contract symbol.'
        mark = self.hints.mark or "."
        size = "" if columns.multiplier is None else cells[columns.multiplier].strip()
        standard_size = is_blank(size) or parse_quantity(size, mark) == 100
        if not (standard_size or is_adjusted(root) or found[0].delivers):
            return f"Its multiplier is {size[:20]}, so its root may not be {root}. Give the root."
        return [parts._replace(root=root) for parts in found], text

    def _other(self, cells: list[str]) -> str | None:
        """Stock, cash, a total or a heading, unless something in the row speaks of an option."""
        columns = self.columns
        symbol, quantity = cells[columns.symbol].strip(), cells[columns.quantity]
        filled = [cell for cell in cells if not is_blank(cell)]
        if any(map(TOTAL.match, filled)):
            return None
        if MAY_HOLD_OPTION.search("\0".join(filled)):
            for cell in filled:
                if len(cell) > 7 and any(
                    parts.root and parts.days for parts in self._parts_of(cell)
                ):
                    return f'"{cell.strip()[:60]}" is not in the column of contracts.'
        if is_blank(quantity):
            self._headings.note(cells)
            if symbol:
                self._headings.note_underlying(symbol)
        elif isinstance(self._count(quantity), int):
            # A date in place of the symbol is that of a lot, under its position.
            says_option = any(map(SAYS_OPTION.fullmatch, filled)) and not date_ways(symbol[:40])
            if says_option or filled == [quantity]:
                return f'"{symbol[:60]}" is not a contract symbol.' if symbol else "No symbol."
            if _NO_TICKER.fullmatch(symbol) and "sym" in columns.label(columns.symbol).lower():
                return f'"{symbol[:60]}" is not a contract symbol or a ticker.'
        return None

    def _settled(self, found: list[Parts], text: str, cells: list[str], side: int) -> Read:
        parts = found[0]
        self.spellings.setdefault(parts.order, text)
        of_days = self.hints.deciding(parts.days, parts.order == IN_COLUMNS)
        of_strikes = self.hints.deciding(parts.strikes)
        days, strikes = left(parts.days, of_days), left(parts.strikes, of_strikes)
        if not len(found) == len(days) == len(strikes) == 1:
            for ways, values in ((parts.days, days), (parts.strikes, strikes)):
                self.hints.doubt(ways if values[1:] else ())
            hints = of_days | of_strikes
            return fault_in(text, found, hints) or f'"{text[:60]}" can be read in two ways.'
        if not can_expire_on(day := days[0]):
            return f'"{text[:60]}" reads as {long_date(day)}, and no option expires on a {day:%A}.'
        root, doubt = self._own_root(parts, day, text)
        contract = root, day_digits(day), parts.right, strike_digits(strikes[0])
        return self._position(contract, cells, side, doubt) if root else doubt

    def _own_root(self, parts: Parts, day: dt.date, text: str) -> tuple[str, str]:
        """The contract's root and any doubt of it, or else no root and why."""
        if parts.delivers:
            return self._root_shown_as(parts.delivers, parts.root, day)
        if doubt := parts.doubt_of_root or doubt_of_expiry(parts.root, day):
            return "", f'"{text[:60]}" {doubt}. Give the root.'
        return parts.root, ""


def _joined(cells: list[str], places: tuple[int, ...]) -> str:
    """The text in one column, or in those of a year, month and day, or dollars and thousandths."""
    if len(places) == 1:
        return in_full(cells[places[0]].strip())
    parts = [in_full(cells[at].strip()) for at in places]
    if len(parts) == 2 and re.fullmatch(r"20\d{4}", parts[0]):
        parts = [parts[0][:4], parts[0][4:], parts[1]]
    if len(parts) == 3 and all(parts):
        return "-".join([f"20{parts[0]}" if len(parts[0]) == 2 else parts[0], *parts[1:]])
    if len(parts) == 2 and parts[0].isdigit() and (len(parts[1]) == 3 or not parts[1].strip("0")):
        return f"{parts[0]:0>5}{parts[1]:0>3.3}"
    return " ".join(parts).strip()
