"""Reading a long file quickly: its roots, dates and strikes repeat, though its contracts may not.

A row is cut into three pieces, as the rows before it were. Where each piece has been met before,
in a row that the full reader took, it means what it did then. Nothing is read here.
"""

import re
from collections.abc import Hashable
from operator import itemgetter
from typing import Any

from adjustments.spelling.parts import Parts
from memos.positions.columns import Columns

_MOST_PIECES = 50_000
_MOST_CUTS = 4
_RUN = re.compile(r"[A-Za-z]+|\d+| +|.", re.DOTALL)


class Shortcut:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._cuts: dict[str, re.Pattern[str]] = {}
        self._roots: dict[Hashable, str] = {}
        self._frames: dict[Hashable, tuple[str, str]] = {}
        self._strikes: dict[Hashable, str] = {}
        self._pieces = self._of_one_cell if columns.contracts else self._of_four
        if not columns.contracts:
            expiry, right, strike = columns.spread
            size = () if columns.multiplier is None else (columns.multiplier,)
            self._root, self._frame = itemgetter(columns.symbol, *size), itemgetter(*expiry, *right)
            self._strike = itemgetter(*strike)

    def contract_in(self, cells: list[str]) -> tuple[str, ...] | None:
        if not (pieces := self._pieces(cells)):
            return None
        try:
            day, right = self._frames[pieces[1]]
            return self._roots[pieces[0]], day, right, self._strikes[pieces[2]]
        except KeyError:
            return None

    def remember(self, cells: list[str], parts: Parts, contract: tuple[str, ...]) -> None:
        """Only for a contract that came from the first column of them, or from the four."""
        if self._columns.contracts and not self._pieces(cells):
            self._add_cut(cells[self._columns.symbol], parts)
        if len(self._roots) + len(self._frames) + len(self._strikes) > _MOST_PIECES:
            self.forget()
        pieces = self._pieces(cells)
        # A cut made for one spelling may fit another, in the wrong places.
        if pieces and (
            not self._columns.contracts
            or (pieces[0].upper(), pieces[2][1]) == (parts.root, parts.written)
        ):
            root, day, right, strike = contract
            self._roots[pieces[0]], self._frames[pieces[1]] = root, (day, right)
            self._strikes[pieces[2]] = strike

    def forget(self) -> None:
        for each in (self._roots, self._frames, self._strikes):
            each.clear()

    def _of_four(self, cells: list[str]) -> tuple[Any, Any, Any] | None:
        return self._root(cells), self._frame(cells), self._strike(cells)

    def _of_one_cell(self, cells: list[str]) -> tuple[Any, Any, Any] | None:
        text = cells[self._columns.symbol]
        for name, cut in self._cuts.items():
            if found := cut.fullmatch(text):
                before, root, between, strike, after = found.groups()
                return root, (before, between, after), (name, strike)
        return None

    def _add_cut(self, text: str, parts: Parts) -> None:
        root, strike = re.escape(parts.root), re.escape(parts.written)
        places = (
            rf"(?i)(\W*|(?:call|put) |\w+:)({root})(?![a-z])(.*)(?<![\d/])({strike})(?![\d/-])(.*)"
        )
        found = re.fullmatch(places, text)
        if found and len(self._cuts) < _MOST_CUTS:
            before, between, after = map(_shape, found.group(1, 3, 5))
            cut = rf"({before})([1-4]?[A-Za-z]+\d?)({between})([\d.,]*\d)({after})"
            self._cuts[cut] = re.compile(cut, re.ASCII)


def _shape(text: str) -> str:
    """A day or month may have one digit or two, unless a root's digit could come before it."""
    shapes = []
    for at, run in enumerate(_RUN.findall(text)):
        if run.isdigit():
            shapes.append(r"\d\d?" if at and len(run) < 3 else rf"\d{{{len(run)}}}")
        else:
            shapes.append(
                "[A-Za-z]+" if run.isalpha() else " +" if run.isspace() else re.escape(run)
            )
    return "".join(shapes)
