"""Which columns hold a contract, whole or in parts."""

import re
from itertools import chain
from typing import NamedTuple

from adjustments.osi import contracts_from
from adjustments.spelling.parts import parts_of, ticker_in
from adjustments.symbols import is_adjusted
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


class _Rank(NamedTuple):
    """Sorts the best first. A description may name the stock, and not its adjusted root."""

    rootless: bool
    described: bool
    not_a_symbol: bool
    by_name: int
    at: int


class ContractFinder(Sample):
    def contracts(self) -> tuple[int, ...]:
        """The columns that hold whole contracts, the best first."""
        if "symbol" in self.choice:
            return (self.choice["symbol"],)
        if self.choice.keys() & {*SPREAD}:
            return ()
        ranked = sorted(filter(None, map(self._rank, range(len(self.meanings)))))
        rivals = [each.at for each in ranked if not (each.rootless or each.described)]
        for row in zip(*(self.cells[at] for at in rivals), strict=True):
            read = [{*contracts_from(parts_of(cell))} for cell in row]
            if any(read) and not set.intersection(*filter(None, read)):
                raise self.ask("symbol", rivals)
        return tuple(each.at for each in ranked)

    def _rank(self, at: int) -> _Rank | None:
        """None where the column holds no contracts."""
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
        if max(whole, partly) < (1 if named else len(self.cells[at]) // 2 + 1):
            return None
        return _Rank(not whole, described, role != "symbol", rank, at)

    def _rights(self) -> list[int]:
        """The columns that may say call or put."""
        rights = [
            at
            for at in dict.fromkeys([*self.named("right"), *range(len(self.names))])
            if (said := [bool(right_in(cell)) for cell in self.filled(at)])
            and sum(said) >= len(said) / 2
        ]
        named = [at for at in self.named("right") if at in rights or not rights]
        # A column such as the account's type may hold C too, but not as often P.
        not_only_calls = [at for at in rights if {*map(right_in, self.filled(at))} != {"C"}]
        return named or not_only_calls or rights

    def spread(self) -> tuple[tuple[int, ...], ...]:
        """The columns of the expiry, the right and the strike, where a contract is in parts."""
        found = {"expiry": self.named("expiry"), "right": self._rights()}
        found["strike"] = self.named("strike")
        found |= {role: [self.choice[role]] for role in SPREAD if role in self.choice}
        in_three = tuple(at for role in ("year", "month", "day") for at in self.named(role)[:1])
        dated = in_three[-1:] == tuple(self.named("day")[:1]) and len(in_three) > 1
        found["expiry"] = found["expiry"] or ([in_three[-1]] if dated else [])
        if not all(found.values()):
            return ()
        expiry, right, strike = (self.one(role, found[role]) for role in SPREAD)
        days = in_three if dated and expiry in in_three else (expiry,)
        return days, (right,), (strike, *self.named("fraction")[:1])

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
