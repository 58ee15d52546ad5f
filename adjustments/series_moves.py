"""The lists of a FLEX consolidation, which moves single series to another root."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from adjustments.calendar import long_date
from adjustments.describe import listed, series_name
from adjustments.osi import Contract, parse_contract
from adjustments.serial import Json
from adjustments.terms import Directive, Memo

SERIES_NAMED = 10


@dataclass(frozen=True, slots=True)
class SeriesMove:
    """The series of one `root` that one `memo` moves to one `successor` on one `day`.

    `symbols` are their old standard symbols. With none, the list could not be read. Unless it is
    `dated`, the `day` is only that of the memo.
    """

    memo: str
    root: str
    successor: str | None
    day: dt.date
    symbols: frozenset[str] = frozenset()
    dated: bool = True

    @property
    def contracts(self) -> list[Contract]:
        """The series, in order of expiry."""
        return [*filter(None, map(parse_contract, sorted(self.symbols)))]

    def falls_between(self, start: dt.date, end: dt.date) -> bool:
        """Whether it can befall a position held from the close of `start` to that of `end`."""
        after_start = start < self.day if self.dated else start <= self.day
        return after_start and self.day <= end

    @property
    def summary(self) -> str:
        when = f" on {long_date(self.day)}" if self.dated else ""
        where = f"to {self.successor or 'another root'}{when}"
        if not (count := len(self.symbols)):
            return f"Some series of {self.root} move {where}. Their list could not be read."
        verb = "moves" if count == 1 else "move"
        return f"{count:,} series of {self.root} {verb} {where}."

    @property
    def text(self) -> str:
        """The summary, with the first few of the series."""
        if not self.symbols:
            return self.summary
        names = [*map(series_name, self.contracts[:SERIES_NAMED])]
        more = len(self.symbols) - len(names)
        names += [f"{more:,} more"] if more else []
        return f"{self.summary.removesuffix('.')}: {listed(names)}."


def series_moves(memo: Memo) -> list[SeriesMove]:
    """A memo's `move_series` directives, gathered into lists."""
    lists: dict[tuple[str, str | None, dt.date | None, bool], set[str]] = defaultdict(set)
    for each in memo.directives:
        if each.kind == "move_series" and each.root:
            symbols = lists[each.root, each.successor, each.date, bool(each.contract)]
            symbols.update([each.contract] if each.contract else [])
    issued = memo.date or dt.date.min
    return [
        SeriesMove(memo.ref, root, successor, day or issued, frozenset(symbols), bool(day))
        for (root, successor, day, _), symbols in lists.items()
    ]


def other_directives(memo: Memo) -> list[Directive]:
    """The directives that are in none of the memo's `series_moves`."""
    return [each for each in memo.directives if not (each.kind == "move_series" and each.root)]


def series_move_json(move: SeriesMove) -> Json:
    return {
        "memo": move.memo,
        "root": move.root,
        "successor": move.successor,
        "day": move.day.isoformat(),
        "symbols": sorted(move.symbols),
        "dated": move.dated,
    }


def series_move_from(data: Json) -> SeriesMove:
    day, symbols = dt.date.fromisoformat(data["day"]), frozenset(data["symbols"])
    return SeriesMove(data["memo"], data["root"], data["successor"], day, symbols, data["dated"])
