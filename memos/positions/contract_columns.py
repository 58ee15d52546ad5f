"""Which columns hold a contract, whole or in parts."""

import re
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from adjustments.osi import STANDARD, contracts_from
from adjustments.spelling.parts import parts_of, ticker_in
from adjustments.symbols import base_root, is_adjusted
from memos.positions.cells import (
    IDENTIFIER,
    SAYS_OPTION,
    looks_like_option,
    right_in,
)
from memos.positions.columns import SPREAD
from memos.positions.sample import Sample

_VAGUE = ("symbol", 2)
_LIKE_TICKER = re.compile(r"([A-Z]{1,5}\d?)(?:[^\w\s]\S*)?")


class _Candidate(NamedTuple):
    """A column that holds contracts. The least is the best.

    Symbols come before descriptions, which may name the stock and not its adjusted or FLEX root.
    """

    lacks_root: bool
    is_description: bool
    not_standard: bool
    not_named_symbol: bool
    rank: int
    at: int


class ContractFinder(Sample):
    """Finds the columns that spell contracts. Raises `Unclear` where it must ask."""

    def contracts(self) -> tuple[int, ...]:
        """The columns that hold a contract in one cell, the best first."""
        if "symbol" in self.choice:
            return (self.choice["symbol"],)
        if self.choice.keys() & {*SPREAD}:
            return ()
        ranked = sorted(filter(None, map(self._candidate, range(len(self.names)))))
        self._refuse_different_contracts(
            [each.at for each in ranked if not (each.lacks_root or each.is_description)]
        )
        return tuple(each.at for each in ranked)

    def _candidate(self, at: int) -> _Candidate | None:
        """How good a column of contracts this is, or None if it holds too few."""
        role, rank = self.meanings[at] or ("", 0)
        named, described = role in ("symbol", "description"), role == "description"
        cells = [cell for cell in self.filled(at) if len(cell) > 7]
        whole = sum(any(parts.root for parts in parts_of(cell)) for cell in cells)
        whole = whole or (named and any(map(looks_like_option, cells)))
        partly = sum(
            bool(contracts_from(parts_of(cell, described)))
            for cell in cells
            if not IDENTIFIER.fullmatch(cell)
        )
        # One row whose cells have slipped must not make a column of contracts.
        least = 1 if named else len(self.cells[at]) // 2 + 1
        if max(whole, partly) < least:
            return None
        standard = any(map(STANDARD.fullmatch, cells))
        return _Candidate(not whole, described, not standard, role != "symbol", rank, at)

    def _refuse_different_contracts(self, rivals: list[int]) -> None:
        for row in zip(*(self.cells[at] for at in rivals), strict=True):
            read = [
                {replace(one, root=base_root(one.root)) for one in contracts_from(parts_of(cell))}
                for cell in row
            ]
            if any(read) and not set.intersection(*filter(None, read)):
                raise self.ask("symbol", rivals)

    def spread(self) -> tuple[tuple[int, ...], ...]:
        """The columns of the expiry, of the right and of the strike, or none if one is missing."""
        date_parts = self._date_parts()
        found = {
            "expiry": self.named("expiry") or [*date_parts[-1:]],
            "right": self._rights(),
            "strike": self.named("strike"),
        }
        found |= {role: [self.choice[role]] for role in SPREAD if role in self.choice}
        if not all(found.values()):
            return ()
        expiry, right, strike = (self.one(role, found[role]) for role in SPREAD)
        days = date_parts if expiry in date_parts else (expiry,)
        return days, (right,), (strike, *self.named("fraction")[:1])

    def _date_parts(self) -> tuple[int, ...]:
        """The columns of an expiry that is split: its year, its month or both, then its day."""
        places = tuple(at for role in ("year", "month", "day") for at in self.named(role)[:1])
        return places if self.named("day") and len(places) > 1 else ()

    def _rights(self) -> list[int]:
        """The columns that may say call or put: by their names, or else by their cells."""
        named = self.named("right")
        holding = [at for at in range(len(self.names)) if self._holds_rights(at)]
        if confirmed := [at for at in named if at in holding or not holding]:
            return confirmed
        # A column such as the account's type may hold C too, but not as often P.
        return [at for at in holding if {*map(right_in, self.filled(at))} != {"C"}] or holding

    def _holds_rights(self, at: int) -> bool:
        said = [bool(right_in(cell)) for cell in self.filled(at)]
        return bool(said) and sum(said) >= len(said) / 2

    def root(self, contracts: tuple[int, ...], spread: tuple[tuple[int, ...], ...]) -> int | None:
        if "root" in self.choice:
            return self.choice["root"]
        places = [*self.named("root"), *self.named("symbol"), *self.named("underlying")]
        taken = {*contracts, *chain(*spread)}
        places = [at for at in places if at not in taken and not self._gives_kinds(at)]
        fitting = (at for at in places if not self.sampled or any(map(ticker_in, self.filled(at))))
        if (root := next(fitting, None)) is None:
            return None
        if spread and not contracts and self.meanings[root] == _VAGUE:
            self._refuse_other_tickers(root, places)
        # Whatever its name, a column with XYZ1 beside XYZ knows more.
        for at, cells in enumerate(self.cells):
            pairs = zip(map(ticker_in, self.cells[root]), map(ticker_in, cells), strict=True)
            if any(is_adjusted(own) and own[:-1] == stock for stock, own in pairs if stock):
                return at
        return root

    def _gives_kinds(self, at: int) -> bool:
        cells = self.filled(at)
        return (
            self.meanings[at] == _VAGUE and bool(cells) and all(map(SAYS_OPTION.fullmatch, cells))
        )

    def _refuse_other_tickers(self, root: int, places: list[int]) -> None:
        """Under a name such as "Product", a short code may be no ticker."""
        for at in (at for at in places if at != root):
            for own, cell in zip(map(ticker_in, self.cells[root]), self.cells[at], strict=True):
                like = _LIKE_TICKER.fullmatch(cell.strip())
                other = ticker_in(cell) or (like and like[1])
                if own and other and not _akin(own, other):
                    raise self.ask("root", sorted([root, at]))

    def by_name_alone(self) -> int:
        """Where no contract was read: the rows are stock, or will each say what is wrong."""
        places = self.named("symbol") or ([] if self.sampled else self.named("description"))
        lacking = [role for role in SPREAD if not (self.named(role) or role in self.choice)]
        # Rows of tickers beside calls and puts, or beside strikes, must not pass for stock.
        rights = any(
            {*map(right_in, cells)} == {"C", "P"} or {"CALL", "PUT"} & {*map(str.upper, cells)}
            for cells in self.cells
        )
        if len(lacking) < 2 or rights:
            lacking = [role for role in lacking if role != "right" or not rights]
            raise self.ask(lacking[0] if lacking else "root")
        if not places:
            raise self.ask("symbol")
        return places[0]


def _akin(one: str, other: str) -> bool:
    """A root and its ticker may differ by an adjustment's digit, and by a letter as in SPXW."""
    short, long = sorted((each.rstrip("123456789") for each in (one, other)), key=len)
    return short in (long, long[:-1])
