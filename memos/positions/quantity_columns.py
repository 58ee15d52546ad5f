"""Which columns hold a quantity and its side."""

import re

from memos.positions.cells import (
    is_negative,
    parse_quantity,
    right_in,
    sign_of,
)
from memos.positions.names import flags_short, key_of
from memos.positions.sample import Sample

_OF_TAX = re.compile(r"term|period|gain|tax|duration")
_FIGURE = re.compile(r"[\W0]*[1-9]")
_LOTS = re.compile(r"(?<!tax)lots$")
_SAYS_SHORT = re.compile(r"(?i)short|written|sold")
_SIDE_LETTERS = ({"l", "s"}, {"b", "s"}, {"+", "-"})


class QuantityFinder(Sample):
    """Finds the columns of quantities and sides. Raises `Unclear` where it must ask."""

    def quantities(self, taken: set[int | None]) -> tuple[int, int | None]:
        """The column of quantities, or of long ones, and any of short ones."""
        longs, shorts, plain = (
            self._counting(role, taken) for role in ("long", "short", "quantity")
        )
        short = self.choice.get("short", self.one("short", shorts) if shorts else None)
        if "quantity" in self.choice:
            return self.choice["quantity"], None if self._is_net(self.choice["quantity"]) else short
        if nets := [*filter(self._is_net, plain)]:
            return self._one_quantity(nets if longs or shorts else plain), self.choice.get("short")
        if longs and (short is not None or not plain):
            if short is None and any(map(self._may_be_short, range(len(self.names)))):
                raise self.ask("short")
            return self.one("quantity", longs), short
        return self._one_quantity(plain), short

    def _counting(self, role: str, taken: set[int | None]) -> list[int]:
        """The free columns that are named for the role and may hold counts."""
        return [at for at in self.named(role) if at not in taken and self._counts(at)]

    def _one_quantity(self, candidates: list[int]) -> int:
        """The best named of the candidates. The member is asked if its equals differ from it."""
        places = [at for at in candidates if not all(map(_is_prose, self.filled(at)))] or candidates
        if not places:
            raise self.ask("quantity")
        ranks = [meaning.rank for at in places if (meaning := self.meanings[at])]
        places = places[: ranks.count(min(ranks))]
        counts = [[*map(parse_quantity, self.cells[at])] for at in places]
        if len({tuple(str(count).lstrip("-") for count in each) for each in counts}) > 1:
            raise self.ask("quantity", places)
        self._refuse_hundreds(places[0], counts[0])
        self._refuse_lots(places[0], counts[0], vague=min(ranks) > 0)
        # Of two that differ only in their signs, one has none.
        signed = (at for at, each in zip(places, counts, strict=True) if "-" in str(each))
        return next(signed, places[0])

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
        may_be_shares = "contract" not in key_of(self.names[quantity])
        for at in (at for at, name in enumerate(self.names) if _LOTS.search(key_of(name))):
            each = {
                abs(count / lots)
                for count, lots in zip(counts, map(parse_quantity, self.cells[at]), strict=True)
                if isinstance(count, int) and isinstance(lots, int) and lots
            }
            if each - {1} and (vague or (100 in each and (may_be_shares or min(each) >= 10))):
                raise self.ask("quantity", sorted([quantity, at]))

    def _may_be_short(self, at: int) -> bool:
        key = key_of(self.names[at])
        if not _SAYS_SHORT.search(key) or _OF_TAX.search(key):
            return False
        return any(map(_FIGURE.match, self.cells[at]))

    def _is_net(self, at: int) -> bool:
        return "net" in key_of(self.names[at])

    def _counts(self, at: int) -> bool:
        """Whether it may hold counts, and not only flags, sides or other text."""
        cells = self.filled(at)
        flags = {cell.lower() for cell in cells} <= {"true", "false", "yes", "no", "y", "n"}
        return not (cells and flags) and (
            not cells
            or any(re.search(r"\d|^=", cell) for cell in cells)
            or not (self.named("quantity", "long")[1:] or any(map(sign_of, cells)))
        )

    def side(self, taken: set[int | None], quantity: int) -> int | None:
        """The column that says whether each row is long or short, if there is one."""
        if "side" in self.choice:
            return self.choice["side"]
        free = [at for at in range(len(self.cells)) if at not in taken and not self._has_terms(at)]
        named = [at for at in self.named("side", "short") if at in free]
        # "Side" may name the calls and puts, and "Type" or "Position" may hold long and short.
        places = [at for at in named if any(self._signs(at))]
        places = places or [at for at in free if self._reads_as_sides(at, quantity)]
        if len({*map(self._signs, places)}) > 1:
            raise self.ask("side", places)
        # Under such a name, words that are not known here must not pass for "long".
        return next(iter(places or filter(self._is_named_side, named)), None)

    def _words(self, at: int) -> set[str]:
        return {cell.strip().lower() for cell in self.cells[at]} - {""}

    def _signs(self, at: int) -> tuple[int | None, ...]:
        return tuple(sign_of(cell, flags_short(self.names[at])) for cell in self.cells[at])

    def _has_terms(self, at: int) -> bool:
        """Whether it holds such as "Short term", which is a holding period and no side."""
        return any("term" in word for word in self._words(at))

    def _is_named_side(self, at: int) -> bool:
        """Whether its name plainly means the side, and it does not hold calls and puts."""
        return self.meanings[at] == ("side", 0) and not any(map(right_in, self._words(at)))

    def _reads_as_sides(self, at: int, quantity: int) -> bool:
        """Whether a column's words give the side, though its name does not say so."""
        if _OF_TAX.search(key_of(self.names[at])):
            return False
        words = self._words(at)
        if "short" in words or words in _SIDE_LETTERS or self._written_unsigned(at, quantity):
            return True
        named_as_quantity = at in self.named("quantity") and any(self._signs(at))
        all_sides = any(len(word) > 2 for word in words) and all(map(sign_of, words))
        side_with_right = any(right_in(word) and sign_of(word) for word in words)
        return (named_as_quantity and "-" not in words) or all_sides or side_with_right

    def _written_unsigned(self, at: int, quantity: int) -> bool:
        """Whether a row says "written" beside a quantity with no minus sign."""
        rows = zip(self.cells[at], self.cells[quantity], strict=True)
        counts = (count for word, count in rows if word.strip().lower() == "written")
        return any(_FIGURE.match(count) and not is_negative(count) for count in counts)

    def contrary_value(self, quantity: int) -> int | None:
        """A column that could show short positions which the quantities do not."""
        unsigned = not any(map(is_negative, self.cells[quantity]))
        for at in self.named("value"):
            pairs = zip(self.cells[quantity], self.cells[at], strict=True)
            if unsigned or any(is_negative(value) > is_negative(count) for count, value in pairs):
                return at
        return None


def _is_prose(cell: str) -> bool:
    """Words that say nothing of the quantity, nor of its side."""
    return len(cell.split()) > 2 and cell[0].isalpha() and not _SAYS_SHORT.search(cell)
