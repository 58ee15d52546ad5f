"""One position, taken forwards or backwards through the stored history."""

import datetime as dt
from bisect import bisect_right
from decimal import Decimal
from functools import lru_cache

from adjustments.history.cautions import in_words
from adjustments.money import ONE
from adjustments.osi import parse_expiration, parse_strike, strike_digits
from adjustments.positions import Fate, Route, route
from adjustments.reversal import WayBack, way_back
from adjustments.symbols import base_root
from memos.positions.rows import Read
from memos.store.timelines import Timelines

# The new symbol and quantity, the memos, the problem and the caution.
Added = tuple[str, str, str, str, str]
# From each day on, as YYMMDD: the root, memos, caution and fate, where no more than those change.
Renames = tuple[list[str], list[tuple[str, str, str, Fate] | None]]

_MOST_ROOTS = 20_000
# A file repeats few dates and strikes, however many rows it has.
_expiration, _strike = lru_cache(5000)(parse_expiration), lru_cache(20_000)(parse_strike)


class Mover:
    def __init__(self, start: dt.date, end: dt.date) -> None:
        self.start, self.end, self.fetches = start, end, 0
        self._routes: dict[str, Route] = {}
        self._ways_back: dict[str, WayBack] = {}
        self._renames: dict[str, Renames] = {}
        self._open_days: set[str] = set()
        self._words = lru_cache(_MOST_ROOTS)(_words)

    def add_to(self, rows: list[list[str]], read: list[Read]) -> list[Fate | None]:
        """Puts the `Added` cells on each row, and says what befell each."""
        self._plan({each[0][0] for each in read if type(each) is tuple})
        fates: list[Fate | None] = []
        renames, open_days = self._renames, self._open_days
        for cells, each in zip(rows, read, strict=True):
            fate = None
            if type(each) is tuple:
                (root, day, right, digits), count, doubt = each
                # Most contracts keep their strike and count, which a table of days can show.
                usual = day in open_days and not doubt and digits != "00000000"
                if usual and (outcome := renames[root][1][bisect_right(renames[root][0], day)]):
                    padded, memos, caution, fate = outcome
                    cells += f"{padded}{day}{right}{digits}", str(count), memos, "", caution
                else:
                    added, fate = self._move(*each)
                    cells += added
            else:
                cells += "", "", "", str(each or ""), ""
            fates.append(fate)
        return fates

    def _plan(self, roots: set[str]) -> None:
        """Fetches the history of the roots that are to be moved next, together."""
        known = self._ways_back if self.end < self.start else self._routes
        if len(known) > _MOST_ROOTS:
            known.clear()
            self._renames.clear()
        if not (new := roots - known.keys()):
            return
        self.fetches += 1
        timelines = Timelines({*new, *map(base_root, new)})
        if self.end < self.start:
            timelines.load_sources(new)
            self._ways_back |= {
                root: way_back(timelines, root, self.start, self.end) for root in new
            }
        else:
            self._routes |= {root: route(timelines, root, self.start, self.end) for root in new}
            self._renames |= {root: _renames(self._routes[root]) for root in new}

    def _move(self, contract: tuple[str, ...], count: int, doubt: str) -> tuple[Added, Fate | None]:
        root, day, right, digits = contract
        expiration, strike = _expiration(day), _strike(digits)
        if expiration is None:
            return _failed(f"The expiry in the symbol, {day}, is not a date as YYMMDD.")
        if strike is None:
            return _failed(f"The strike in the symbol, {digits}, is not a strike.")
        if expiration < self.start:
            return _failed(f"The contract had already expired, on {expiration}.")
        new: Decimal | None = strike
        if self._ways_back:
            fate, new, count = self._ways_back[root].undo(expiration, strike, count)
        else:
            self._open_days.add(day)
            fate = self._routes[root].fate_of(expiration)
            if fate.restruck:
                new = fate.strike(strike)
            if fate.times != ONE and (exact := count * fate.times) != (count := int(exact)):
                return _failed(f"That comes to {exact} contracts, not a whole number.", fate)
            if expiration > fate.last_day:
                day = f"{fate.last_day:%y%m%d}"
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


def _renames(found: Route) -> Renames:
    days = [day for day in found.turning_days() if 2000 <= day.year < 2100]
    fates = [found.fate_of(day) for day in (dt.date(2000, 1, 1), *days)]
    return [f"{day:%y%m%d}" for day in days], [
        None
        if fate.problem or fate.restruck or fate.times != ONE or fate.last_day < dt.date.max
        else (*_words(fate), fate)
        for fate in fates
    ]


def _words(fate: Fate) -> tuple[str, str, str]:
    return fate.root.ljust(6), " ".join(fate.memos), in_words(fate.cautions)


def _failed(problem: str, fate: Fate | None = None) -> tuple[Added, None]:
    _, memos, caution = _words(fate) if fate else ("", "", "")
    return ("", "", memos, (fate and fate.problem) or problem, caution), None
