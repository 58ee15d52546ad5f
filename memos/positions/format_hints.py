"""How one table writes its strikes, dates and decimals, as its clear rows or the member say."""

from collections.abc import Collection, Sequence
from typing import Any

from adjustments.spelling.dates import date_ways
from adjustments.spelling.parts import Parts, parts_of
from adjustments.spelling.strikes import strike_ways
from adjustments.spelling.ways import LARGE, Way
from memos.positions.cells import WHICH_MARK, decimal_mark

MARKS = {".": "decimal-point", ",": "decimal-comma"}
IN_COLUMNS = "in columns"
# How many doubtful rows have their other cells read.
_MAX_ROWS_CONSULTED = 50


class FormatHints:
    """What is known of one table's formats, to settle dates and strikes that have two readings.

    `told` are the hints that the member gave, and `stated` is any order of dates that the header
    of the expiries gives. `used` are those that settled a row, and `doubted` those that would have.
    """

    def __init__(
        self, told: Collection[str], sample: list[list[str]], roles: Sequence[str], stated: str = ""
    ) -> None:
        self._told = {*told, *([LARGE] if "dollars" in told else [])}
        self._roles, self._stated, self._consulted = roles, {stated} - {""}, 0
        self.mark = next((m for m, hint in MARKS.items() if hint in told), decimal_mark(sample))
        self.learnt = {MARKS[self.mark]} if self.mark else set()
        self.used: set[str] = set()
        self.doubted: set[str] = set()

    def learn(self, parts: Parts, cells: list[str]) -> None:
        """Notes what one row shows of the table's formats."""
        if self._stated and parts.order == IN_COLUMNS and len(parts.days) == 1:
            # A date against its own header leaves the rest of that column in doubt.
            self._stated |= {parts.days[0].habit} - {""}
        for ways in (parts.days, parts.strikes):
            if len(ways) == 1:
                self.learnt.add(ways[0].habit)
            elif not any(way.habit in self.learnt for way in ways):
                self._consult(cells, ways, ways is parts.days and parts.order == IN_COLUMNS)

    def _consult(self, cells: list[str], ways: Sequence[Way[Any]], is_date_cell: bool) -> None:
        """Learns from a row's other cells which reading of its date or strike is meant."""
        if self._consulted >= _MAX_ROWS_CONSULTED:
            return
        self._consulted += 1
        said = self._said_in(cells)
        if len(fitting := [way for way in ways if way.value in said]) == 1:
            self.learnt.add(fitting[0].habit)
        elif is_date_cell:
            # A spreadsheet writes all of its dates in one order.
            dates = (date_ways(cell[:40]) for cell in cells if not cell.isdigit())
            self.learnt |= {each[0].habit for each in dates if len(each) == 1}

    def deciding(self, ways: Sequence[Way[Any]], headed: bool = False) -> set[str]:
        """The hints that choose among `ways`: the member's, the header's, or those learnt."""
        if len(ways) < 2:
            return set()
        possible = {way.habit for way in ways} - {""}
        stated = self._stated if headed else set()
        deciding = possible & self._told or possible & stated or possible & self.learnt
        if not deciding and possible & self._stated:
            # Elsewhere than under that header, its order is as likely as the usual one.
            deciding = possible & (self._stated | {way.habit for way in ways if way.usual})
        self.used |= deciding if len(deciding) == 1 else set()
        return deciding

    def doubt(self, ways: Sequence[Way[Any]]) -> None:
        self.doubted |= {"dollars" if way.habit == LARGE else way.habit for way in ways}

    def note_fault(self, message: str) -> None:
        """Notes a doubt of the decimal mark, if that is why a figure could not be read."""
        if message.endswith(WHICH_MARK):
            self.doubted |= {*MARKS.values()}

    def _said_in(self, cells: list[str]) -> set[object]:
        """The dates and strikes that other cells of the row give beyond doubt."""
        ways = [
            each
            for cell in cells
            for parts in parts_of(cell) or parts_of(cell, named=True)
            for each in (parts.days, parts.strikes)
        ]
        for role, cell in zip(self._roles, cells, strict=False):
            ways += [strike_ways(cell[:40].strip("$ "), "coded")] if role == "strike" else []
            if role == "expiry":
                days = date_ways(cell[:40])
                ways.append(tuple(day for day in days if day.habit in self._stated) or days)
        return {each[0].value for each in ways if len(each) == 1}
