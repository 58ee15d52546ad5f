"""Which columns of one table hold the contracts and the quantities.

Contracts are known by their shape, and the rest by name, checked against the rows. Where two
columns fit and would give different answers, the member is asked.
"""

import re
from collections.abc import Mapping
from itertools import chain, zip_longest

from adjustments.describe import listed
from adjustments.osi import contracts_from
from adjustments.spelling.parts import parts_of, ticker_in
from adjustments.symbols import is_adjusted
from memos.positions.cells import (
    IDENTIFIER,
    SAYS_OPTION,
    is_blank,
    is_negative,
    looks_like_option,
    parse_quantity,
    right_in,
    sign_of,
)
from memos.positions.columns import SPREAD, Columns, Unclear
from memos.positions.names import Role, flags_short, key_of, meaning_of

_OF_TAX = re.compile(r"term|period|gain|tax|duration")
_SAYS_SHORT = re.compile(r"(?i)short|written|sold")
_VAGUE = ("symbol", 2)
_LIKE_TICKER = re.compile(r"([A-Z]{1,5}\d?)(?:[^\w\s]\S*)?")


def columns_of(
    names: list[str], sample: list[list[str]], first: int, choice: Mapping[str, int]
) -> Columns:
    """`sample` is rows that look like options. `names` is empty where there is no header."""
    finder = _Finder(names, sample, choice)
    contracts, spread = finder.contracts(), finder.spread()
    root = finder.root(contracts, spread)
    if not contracts and not (spread and root is not None):
        contracts, root = (finder.by_name_alone(),), None
    symbol = contracts[0] if contracts else root or 0
    if not names and len(finder.cells) == 2 and "quantity" not in choice:
        names = ["quantity", "symbol"] if symbol else ["symbol", "quantity"]
        return Columns(names, symbol, 1 - symbol, first, contracts=contracts)
    taken = {*contracts, *chain(*spread), root}
    quantity, short = finder.quantities(taken)
    signed = any(map(is_negative, finder.cells[quantity]))
    # The column of rights may give the side too, as in "Short Put".
    side = finder.side({*contracts, root, quantity, short}, signed)
    return Columns(
        names,
        symbol,
        quantity,
        first,
        short,
        side,
        contracts,
        root,
        spread,
        multiplier=next(iter(finder.named("multiplier")), None),
        sided=side is not None and bool(finder.filled(side)),
        value=finder.contrary_value(quantity) if side is None and short is None else None,
        status=tuple(finder.named("status")),
        signed=signed,
    )


class _Finder:
    def __init__(self, names: list[str], sample: list[list[str]], choice: Mapping[str, int]):
        rows = [*zip_longest(*sample, names, fillvalue="")]
        while rows and not "".join(rows[-1]).strip():
            rows.pop()
        self.names = [column[-1].strip() for column in rows]
        self.cells = [column[:-1] for column in rows]
        self.meanings = [*map(meaning_of, self.names)]
        self.choice, self.headed, self.sampled = choice, bool(names), bool(sample)

    def named(self, *roles: str) -> list[int]:
        """The likeliest first."""
        found = [(m.rank, at) for at, m in enumerate(self.meanings) if m and m.role in roles]
        return [at for _, at in sorted(found) if at not in self.choice.values()]

    def filled(self, at: int) -> list[str]:
        return [cell.strip() for cell in self.cells[at] if not is_blank(cell)]

    def ask(self, role: Role, between: list[int] | None = None) -> Unclear:
        what = {"symbol": "contracts", "quantity": "quantities", "short": "short quantities"}.get(
            role, f"{role} of each row"
        )
        shown = [f'"{self.names[at][:40] or at + 1}"' for at in between or range(len(self.names))]
        if between and len({*shown}) == 1:
            found = f"Two columns are named {shown[0]}."
        elif between:
            found = f"The columns {listed(shown)} could each hold the {what}, and they differ."
        elif self.headed:
            found = f"The columns are {listed(shown[:20])}, and none is known to hold the {what}."
        else:
            found = f"The columns have no names, so which holds the {what} is not known."
        return Unclear(f"{found} Choose the {role} column.", self.names, role)

    def contracts(self) -> tuple[int, ...]:
        """Symbols come before descriptions, which may name the stock and not its adjusted root."""
        if "symbol" in self.choice:
            return (self.choice["symbol"],)
        if self.choice.keys() & {*SPREAD}:
            return ()
        ranked = []
        for at, meaning in enumerate(self.meanings):
            role, rank = meaning or ("", 0)
            cells = [cell for cell in self.filled(at) if len(cell) > 7]
            whole = sum(any(parts.root for parts in parts_of(cell)) for cell in cells)
            whole = whole or (
                role in ("symbol", "description") and any(map(looks_like_option, cells))
            )
            described = role == "description"
            partly = sum(
                bool(contracts_from(parts_of(cell, described)))
                for cell in cells
                if not IDENTIFIER.fullmatch(cell)
            )
            # One row whose cells have slipped must not make a column of contracts.
            least = 1 if role in ("symbol", "description") else len(self.cells[at]) // 2 + 1
            if max(whole, partly) >= least:
                ranked.append((not whole, described, role != "symbol", rank, at))
        ranked.sort()
        rivals = [each[-1] for each in ranked if each[:2] == (False, False)]
        for row in zip(*(self.cells[at] for at in rivals), strict=True):
            read = [{*contracts_from(parts_of(cell))} for cell in row]
            if any(read) and not set.intersection(*filter(None, read)):
                raise self.ask("symbol", rivals)
        return tuple(each[-1] for each in ranked)

    def spread(self) -> tuple[tuple[int, ...], ...]:
        rights = [
            at
            for at in dict.fromkeys([*self.named("right"), *range(len(self.names))])
            if (said := [bool(right_in(cell)) for cell in self.filled(at)])
            and sum(said) >= len(said) / 2
        ]
        named = [at for at in self.named("right") if at in rights or not rights]
        found = {"expiry": self.named("expiry"), "right": named or rights}
        found["strike"] = self.named("strike")
        if len(found["right"]) > 1 and not named:
            # A column such as the account's type may hold C too, but not as often P.
            found["right"] = [
                at for at in rights if {*map(right_in, self.filled(at))} != {"C"}
            ] or rights
        found |= {role: [self.choice[role]] for role in SPREAD if role in self.choice}
        in_three = tuple(at for role in ("year", "month", "day") for at in self.named(role)[:1])
        dated = in_three[-1:] == tuple(self.named("day")[:1]) and len(in_three) > 1
        found["expiry"] = found["expiry"] or ([in_three[-1]] if dated else [])
        if not all(found.values()):
            return ()
        expiry, right, strike = (self._one(role, found[role]) for role in SPREAD)
        days = in_three if dated and expiry in in_three else (expiry,)
        return days, (right,), (strike, *self.named("fraction")[:1])

    def _one(self, role: Role, places: list[int]) -> int:
        places = [at for at in places if self.filled(at)] or places
        if len({self.cells[at] for at in places}) > 1:
            raise self.ask(role, places)
        return places[0]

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

    def quantities(self, taken: set[int | None]) -> tuple[int, int | None]:
        """The column of quantities, or of long ones, and any of short ones."""
        longs, shorts, plain = (
            [at for at in self.named(role) if at not in taken and self._counts(at)]
            for role in ("long", "short", "quantity")
        )
        short = self.choice.get("short", self._one("short", shorts) if shorts else None)
        if "quantity" in self.choice:
            return self.choice["quantity"], None if self._is_net(self.choice["quantity"]) else short
        if nets := [at for at in plain if self._is_net(at)]:
            short, plain = self.choice.get("short"), nets if longs or shorts else plain
        elif longs and (short is not None or not plain):
            if short is None and any(map(self._may_be_short, range(len(self.names)))):
                raise self.ask("short")
            return self._one("quantity", longs), short
        plain = [at for at in plain if not all(map(_is_prose, self.filled(at)))] or plain
        ranks = [meaning.rank for at in plain if (meaning := self.meanings[at])]
        plain = plain[: ranks.count(min(ranks, default=0))]
        if not plain:
            raise self.ask("quantity")
        counts = [[*map(parse_quantity, self.cells[at])] for at in plain]
        if len({tuple(str(count).lstrip("-") for count in each) for each in counts}) > 1:
            raise self.ask("quantity", plain)
        self._refuse_hundreds(plain[0], counts[0])
        self._refuse_lots(plain[0], counts[0], vague=min(ranks) > 0)
        # Of two that differ only in their signs, one has none.
        signed = (at for at, each in zip(plain, counts, strict=True) if "-" in str(each))
        return next(signed, plain[0]), short

    def _refuse_hundreds(self, shares: int, counts: list[int | str]) -> None:
        """Shares may be those that the contracts deliver, beside the contracts themselves."""
        sizes = [isinstance(count, int) and abs(count) for count in counts]
        # Under another name, one figure could be a hundred times its neighbour by chance.
        named = re.search("share|unit", self.names[shares].lower())
        for at in range(len(self.cells)) if named or len({*sizes}) > 1 else self.named("quantity"):
            others = map(parse_quantity, self.cells[at])
            if any(sizes) and sizes == [isinstance(n, int) and abs(n) * 100 for n in others]:
                raise self.ask("quantity", [shares, at])

    def _refuse_lots(self, quantity: int, counts: list[int | str], vague: bool) -> None:
        """Lots are contracts in some files, and tax lots in others."""
        for at in (at for at, name in enumerate(self.names) if key_of(name).endswith("lots")):
            for count, lots in zip(counts, map(parse_quantity, self.cells[at]), strict=True):
                differ = (
                    isinstance(count, int) and isinstance(lots, int) and abs(count) != abs(lots)
                )
                if differ and (vague or abs(int(count)) == 100 * abs(int(lots))):
                    raise self.ask("quantity", sorted([quantity, at]))

    def _may_be_short(self, at: int) -> bool:
        key = key_of(self.names[at])
        if not _SAYS_SHORT.search(key) or _OF_TAX.search(key) or "interest" in key:
            return False
        return any(isinstance(n, int) and n for n in map(parse_quantity, self.cells[at]))

    def _is_net(self, at: int) -> bool:
        return "net" in key_of(self.names[at])

    def _counts(self, at: int) -> bool:
        """Not where its words are all long or short, or it holds nothing but text."""
        cells = self.filled(at)
        flags = {cell.lower() for cell in cells} <= {"true", "false", "yes", "no", "y", "n"}
        return not (cells and flags) and (
            not cells
            or any(re.search(r"\d|^=", cell) for cell in cells)
            or not (self.named("quantity", "long")[1:] or any(map(sign_of, cells)))
        )

    def side(self, taken: set[int | None], signed: bool) -> int | None:
        if "side" in self.choice:
            return self.choice["side"]
        said = {
            at: {cell.strip().lower() for cell in cells} - {""}
            for at, cells in enumerate(self.cells)
            if at not in taken and not any("term" in cell.lower() for cell in cells)
        }
        named = [at for at in self.named("side", "short") if at in said]
        signs = {
            at: [sign_of(cell, flags_short(self.names[at])) for cell in self.cells[at]]
            for at in said
        }
        # "Side" may name the calls and puts, and "Type" or "Position" may hold long and short.
        places = [at for at in named if any(signs[at])] or [
            at
            for at, words in said.items()
            if not _OF_TAX.search(key_of(self.names[at]))
            and (
                "short" in words
                or ("written" in words and not signed)
                or words in ({"l", "s"}, {"b", "s"}, {"+", "-"})
                or (at in self.named("quantity") and any(signs[at]) and "-" not in words)
                or (len(max(words, key=len, default="")) > 2 and all(map(sign_of, words)))
                or any(right_in(word) and sign_of(word) for word in words)
            )
        ]
        if len({tuple(signs[at]) for at in places}) > 1:
            raise self.ask("side", places)
        # Under such a name, words that are not known here must not pass for "long".
        unknown = [
            at
            for at in named
            if self.meanings[at] == ("side", 0) and not any(map(right_in, said[at]))
        ]
        return next(iter(places or unknown), None)

    def contrary_value(self, quantity: int) -> int | None:
        """A column that could show short positions which the quantities do not."""
        unsigned = not any(map(is_negative, self.cells[quantity]))
        for at in self.named("value"):
            pairs = zip(self.cells[quantity], self.cells[at], strict=True)
            if unsigned or any(is_negative(value) > is_negative(count) for count, value in pairs):
                return at
        return None


def _akin(one: str, other: str) -> bool:
    """A root and its ticker may differ by an adjustment's digit, and by a letter as in SPXW."""
    short, long = sorted((each.rstrip("123456789") for each in (one, other)), key=len)
    return short in (long, long[:-1])


def _is_prose(cell: str) -> bool:
    """Words that say nothing of the quantity, nor of its side."""
    return len(cell.split()) > 2 and cell[0].isalpha() and not _SAYS_SHORT.search(cell)
