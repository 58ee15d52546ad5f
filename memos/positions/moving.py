"""One position, taken forwards or backwards through the stored history."""

import datetime as dt
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from adjustments.flex_reversal import FlexWayBack
from adjustments.flex_routes import FlexRoutes
from adjustments.history.cautions import in_words
from adjustments.history.generation import LONGEST_FLEX_LIFE
from adjustments.money import ONE
from adjustments.osi import Contract, day_digits, parse_expiration, parse_strike, strike_digits
from adjustments.positions import Fate, Route
from adjustments.reversal import WayBack, way_back
from adjustments.symbols import base_root
from memos.positions.rows import Read
from memos.store.history.timelines import Timelines

# The new symbol and quantity, the memos, the problem and the caution.
Added = tuple[str, str, str, str, str]

_MAX_CACHED_ROOTS = 20_000
_RIGHTS: dict[str, Literal["call", "put"]] = {"C": "call", "P": "put"}


class Mover:
    def __init__(self, start: dt.date, end: dt.date) -> None:
        self.start, self.end = start, end
        self._routes: dict[str, Route] = {}
        self._ways_back: dict[str, WayBack] = {}
        # Only for the few roots that FLEX consolidations bear on.
        self._flex_routes: dict[str, FlexRoutes] = {}
        self._flex_ways_back: dict[str, FlexWayBack] = {}
        self._words = lru_cache(_MAX_CACHED_ROOTS)(_words)

    def add_to(self, rows: list[list[str]], read: list[Read]) -> list[Fate | None]:
        """Puts the `Added` cells on each row, and says what befell each."""
        self._plan({each[0][0] for each in read if isinstance(each, tuple)})
        fates: list[Fate | None] = []
        for cells, each in zip(rows, read, strict=True):
            if isinstance(each, tuple):
                added, fate = self._move(*each)
            else:
                added, fate = ("", "", "", each if isinstance(each, str) else "", ""), None
            cells += added
            fates.append(fate)
        return fates

    def _plan(self, roots: set[str]) -> None:
        """Fetches the history of the roots that are to be moved next, together."""
        known = self._ways_back if self.end < self.start else self._routes
        if len(known) > _MAX_CACHED_ROOTS:
            for plans in (known, self._flex_routes, self._flex_ways_back):
                plans.clear()
        if not (new := roots - known.keys()):
            return
        timelines = Timelines({*new, *map(base_root, new)})
        if self.end < self.start:
            self._plan_backwards(timelines, new)
        else:
            routes = FlexRoutes(timelines, self.start, self.end)
            for root in new:
                self._routes[root] = way = routes.route(root)
                if routes.has_moves(way):
                    self._flex_routes[root] = routes

    def _plan_backwards(self, timelines: Timelines, roots: set[str]) -> None:
        timelines.load_sources(roots)
        forwards = FlexRoutes(timelines, self.end, self.start)
        for root in roots:
            self._ways_back[root] = way = way_back(timelines, root, self.start, self.end)
            if (flex := FlexWayBack(timelines, way, forwards)).has_moves:
                self._flex_ways_back[root] = flex

    def _move(self, contract: tuple[str, ...], count: int, doubt: str) -> tuple[Added, Fate | None]:
        root, day, right, digits = contract
        expiration, strike = parse_expiration(day), parse_strike(digits)
        if expiration is None:
            return _failed(f"The expiry in the symbol, {day}, is not a date as YYMMDD.")
        if strike is None:
            return _failed(f"{digits} in the symbol is not a strike that an option can have.")
        if expiration < self.start:
            return _failed(f"The contract had already expired, on {expiration}.")
        if expiration - self.start > LONGEST_FLEX_LIFE:
            return _failed(f"It would run to {expiration}, and no option runs over 15 years.")
        new: Decimal | None = strike
        if root in self._flex_ways_back:
            whole = Contract(root, expiration, _RIGHTS[right], strike)
            fate, new, count = self._flex_ways_back[root].undo(whole, count)
        elif self._ways_back:
            fate, new, count = self._ways_back[root].undo(expiration, strike, count)
        else:
            if root in self._flex_routes:
                whole = Contract(root, expiration, _RIGHTS[right], strike)
                fate = self._flex_routes[root].fate_of(whole)
            else:
                fate = self._routes[root].fate_of(expiration)
            if fate.restruck:
                new = fate.strike(strike)
            if fate.times != ONE and (exact := count * fate.times) != (count := int(exact)):
                return _failed(f"That comes to {exact} contracts, not a whole number.", fate)
            if expiration > fate.last_day:
                day = day_digits(fate.last_day)
        if fate.problem or new is None:
            return _failed(fate.problem or "The adjustment leaves no valid strike.", fate)
        padded, memos, caution = self._words(fate)
        symbol = f"{padded}{day}{right}{digits if new is strike else strike_digits(new)}"
        return (
            symbol,
            str(count),
            memos,
            "",
            f"{doubt} {caution}".strip() if doubt else caution,
        ), fate


def _words(fate: Fate) -> tuple[str, str, str]:
    return fate.root.ljust(6), " ".join(fate.memos), in_words(fate.cautions)


def _failed(problem: str, fate: Fate | None = None) -> tuple[Added, None]:
    _, memos, caution = _words(fate) if fate else ("", "", "")
    return ("", "", memos, (fate and fate.problem) or problem, caution), None
