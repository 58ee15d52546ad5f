"""A memo's standing: whether it still has the last word on anything."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

from adjustments.history.flex_moves import move_steps
from adjustments.history.generation import TICKER_RESERVED
from adjustments.history.matching.occasion import Occasion
from adjustments.history.memo_index import MemoIndex
from adjustments.history.statements import rank, refs_of
from adjustments.history.steps import moves_from
from adjustments.series_moves import series_moves
from adjustments.terms import Directive, Memo

Standing = Literal["current", "superseded", "called_off", "withdrawn"]


class Overtaken(NamedTuple):
    """How a memo lost the last word, and the memo `by` which, where that is known."""

    standing: Standing
    by: str


class Standings:
    """Works out what has overtaken memos. It caches, as the `History` that it reads does."""

    def __init__(self, index: MemoIndex, occasions: Callable[[str], list[Occasion]]) -> None:
        self._index = index
        self._fates = cache(lambda root: dict(_fates_in(occasions(root))))
        self._standing_flex_lists = cache(
            lambda root: {x.memo for x in moves_from(move_steps(root, index))}
        )

    def overtaken(self, memo: Memo) -> Overtaken | None:
        """None while it has the last word on any root, or if it never had one to lose."""
        roots = {each.old_symbol for each in memo.series}
        roots |= {each.root for each in memo.directives if each.root and each.kind != "move_series"}
        fates = [self._fates(x)[memo.ref] for x in sorted(roots) if memo.ref in self._fates(x)]
        fates += [*self._fates_of_flex_lists(memo), *self._fates_of_expiries(memo)]
        return fates[0] if fates and all(fates) else None

    def _fates_of_expiries(self, memo: Memo) -> Iterator[Overtaken | None]:
        """What became of its word on each root in its list of early expiries."""
        for root, said in _expiries(memo).items():
            last_day = (said.date or memo.date or dt.date.min) + TICKER_RESERVED
            lists = (each for each in self._index("root", [root]) if root in _expiries(each))
            in_time = (each for each in lists if (each.date or last_day) <= last_day)
            last = max([memo, *in_time], key=rank)
            yield Overtaken("superseded", last.ref) if _changes_expiry(said, last) else None

    def _fates_of_flex_lists(self, memo: Memo) -> Iterator[Overtaken | None]:
        """What became of each list of series that it moves."""
        for move in [] if memo.anticipated else series_moves(memo):
            if memo.ref in self._standing_flex_lists(move.root):
                yield None
                continue
            last = max(self._index("cites", refs_of(memo)), key=rank, default=None)
            called_off = last and any(each.kind == "call_off" for each in last.directives)
            yield Overtaken("called_off" if called_off else "superseded", last.ref if last else "")


def _expiries(memo: Memo) -> dict[str, Directive]:
    return {each.root: each for each in memo.directives if each.kind == "expire" and each.root}


def _changes_expiry(said: Directive, later: Memo) -> bool:
    now = _expiries(later)[said.root or ""]
    return now.date != said.date or (later.revision == "correction" and now.cash != said.cash)


def _fates_in(occasions: Iterable[Occasion]) -> Iterator[tuple[str, Overtaken | None]]:
    for occasion in occasions:
        latest = occasion.latest.ref
        applied = set() if occasion.called_off else {each.memo.ref for each in occasion.stages}
        lost = Overtaken("called_off" if occasion.called_off else "superseded", latest)
        for word in occasion.words:
            yield word.memo.ref, None if word.memo.ref in {latest, *applied} else lost
