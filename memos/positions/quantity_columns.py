"""Which columns hold a quantity and its side."""

import re
from collections.abc import Sequence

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


class QuantityFinder(Sample):
    def quantities(self, taken: set[int | None]) -> tuple[int, int | None]:
        """The column of quantities, or of long ones, and any of short ones."""
        longs, shorts, plain = (
            [at for at in self.named(role) if at not in taken and self._counts(at)]
            for role in ("long", "short", "quantity")
        )
        short = self.choice.get("short", self.one("short", shorts) if shorts else None)
        if "quantity" in self.choice:
            return self.choice["quantity"], None if self._is_net(self.choice["quantity"]) else short
        if nets := [at for at in plain if self._is_net(at)]:
            short, plain = self.choice.get("short"), nets if longs or shorts else plain
        elif longs and (short is not None or not plain):
            if short is None and any(map(self._may_be_short, range(len(self.names)))):
                raise self.ask("short")
            return self.one("quantity", longs), short
        return self._best_of(plain), short

    def _best_of(self, plain: list[int]) -> int:
        """Of the columns that are named like a quantity, the one to read. They must agree."""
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
        return next(signed, plain[0])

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
        """Not where its words are all long or short, or it holds nothing but text."""
        cells = self.filled(at)
        flags = {cell.lower() for cell in cells} <= {"true", "false", "yes", "no", "y", "n"}
        return not (cells and flags) and (
            not cells
            or any(re.search(r"\d|^=", cell) for cell in cells)
            or not (self.named("quantity", "long")[1:] or any(map(sign_of, cells)))
        )

    def side(self, taken: set[int | None], quantity: int) -> int | None:
        """The column that says whether each position is long or short, if there is one."""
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
            at for at, words in said.items() if self._holds_sides(at, words, signs[at], quantity)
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

    def _holds_sides(
        self, at: int, words: set[str], signs: Sequence[object], quantity: int
    ) -> bool:
        """Whether a column's `words` are sides, though its name does not say so."""
        if _OF_TAX.search(key_of(self.names[at])):
            return False
        if "short" in words or words in ({"l", "s"}, {"b", "s"}, {"+", "-"}):
            return True
        written = "written" in words and self._written_unsigned(at, quantity)
        under_a_quantitys_name = at in self.named("quantity") and any(signs) and "-" not in words
        all_spelt_out = len(max(words, key=len, default="")) > 2 and all(map(sign_of, words))
        with_call_or_put = any(right_in(word) and sign_of(word) for word in words)
        return written or under_a_quantitys_name or all_spelt_out or with_call_or_put

    def _written_unsigned(self, at: int, quantity: int) -> bool:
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
