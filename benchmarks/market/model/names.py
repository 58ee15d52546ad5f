"""Hands out names, tickers and roots, and takes them back for reuse."""

import datetime as dt
import random
from collections import defaultdict

from stdnum import cusip

from benchmarks.market.model.records import Book
from benchmarks.market.model.terms import Security

TICKER_RESTS, ROOT_RESTS = dt.timedelta(190), dt.timedelta(20)
# An event that is announced happens, or is called off, within this time.
RESERVED_FOR = dt.timedelta(400)

_LETTERS = "ABCDEFGHJKLMNPSTUW"
_STARTS = ["Al", "Bren", "Cor", "Dun", "El", "Fal", "Gar", "Hol", "Kes", "Lum", "Nor", "Tal", "Ver"]
_MIDDLES = ["a", "e", "i", "o", "ber", "den", "li", "mo", "ra", "ti"]
_ENDS = ["by", "dale", "ford", "mere", "nix", "quist", "ton", "vane", "wick", "zar"]
_TRADES = ["Foods", "Labs", "Metals", "Motors", "Optics", "Paper", "Pumps", "Rail", "Textiles"]
_FORMS = [", Inc.", " Corp.", " Co.", " Group, Inc."]


class Names:
    def __init__(self, chance: random.Random) -> None:
        self.reused: set[str] = set()
        self._chance = chance
        self._tickers: dict[str, str] = {}
        self._cusips: set[str] = set()
        self._issuers: set[str] = set()
        self._books: dict[str, list[Book]] = defaultdict(list)
        self._spoken_for: dict[str, dt.date] = {}

    def occupy(self, book: Book) -> None:
        if book not in self._books[book.root]:
            self._books[book.root].append(book)

    def keep(self, root: str, until: dt.date) -> None:
        self._spoken_for[root] = max(until, self._spoken_for.get(root, until))

    def _is_free(self, root: str, day: dt.date) -> bool:
        since = day - (ROOT_RESTS if root[-1].isdigit() else TICKER_RESTS)
        return self._spoken_for.get(root, dt.date.min) < since and not any(
            book.root == root and (book.standard or book.live(since)) for book in self._books[root]
        )

    def free_roots(self, letters: str, day: dt.date) -> list[str]:
        return [letters + digit for digit in "12345689" if self._is_free(letters + digit, day)]

    def adjusted_root(self, letters: str, day: dt.date, old: str) -> str:
        """The lowest digit that is free, unless the old root's is."""
        free = self.free_roots(letters, day)
        root = letters + old[-1] if letters + old[-1] in free else free[0]
        self.keep(root, day + RESERVED_FOR)
        return root

    def cusip(self) -> str:
        body = f"9{self._chance.randrange(10**4):04}{self._chance.choice(_LETTERS)}10"
        if body in self._cusips:
            return self.cusip()
        self._cusips.add(body)
        return body + str(cusip.calc_check_digit(body))

    def security(self, day: dt.date, roots_needed: int = 0) -> Security:
        """A new name, and more often than not a ticker that was given up, if one is free."""
        spare = (
            ticker
            for letters, ticker in reversed(self._tickers.items())
            if self._is_free(letters, day) and len(self.free_roots(letters, day)) >= roots_needed
        )
        if self._chance.random() < 0.6 and (ticker := next(spare, "")):
            self.reused.add(ticker)
        else:
            ticker = self._new_ticker()
        security = Security(ticker, self._new_issuer(), self.cusip())
        self._tickers[security.letters] = ticker
        self.keep(security.letters, day + RESERVED_FOR)
        return security

    def _new_ticker(self) -> str:
        pick = self._chance.choice
        while True:
            # The odd second letter keeps a ticker from spelling a word.
            stem = pick(_LETTERS) + pick("QXZ") + pick(_LETTERS)
            ticker = stem + pick(["", ".A", ".B", *self._chance.sample(_LETTERS, 7)])
            if ticker.replace(".", "") not in self._tickers:
                return ticker

    def _new_issuer(self) -> str:
        pick = self._chance.choice
        while True:
            name = f"{pick(_STARTS)}{pick(_MIDDLES)}{pick(_ENDS)} {pick(_TRADES)}"
            if name not in self._issuers:
                self._issuers.add(name)
                return name + pick(_FORMS)
