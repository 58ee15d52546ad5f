"""Which lists of FLEX consolidations stand, once later memos have had their say."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from adjustments.history.memo_index import MemoIndex
from adjustments.history.statements import rank, refs_of
from adjustments.history.steps import Step, TimelineOf, moves_from
from adjustments.series_moves import SeriesMove, series_moves
from adjustments.terms import Memo


def has_own_history(symbol: str, memo: Memo) -> bool:
    """Whether the memo names the symbol for anything but a move of single series."""
    return any(symbol in each.roots for each in memo.series) or any(
        each.kind != "move_series" and symbol in each.roots for each in memo.directives
    )


def move_steps(symbol: str, index: MemoIndex) -> list[Step]:
    """A step for each list by which series leave the symbol or come into it, in order of date."""
    roots = {
        each.root
        for memo in index("root", [symbol])
        for each in memo.directives
        if each.kind == "move_series" and each.root and symbol in (each.root, each.successor)
    }
    moves = [move for root in sorted(roots) for move in _standing(root, index)]
    return [
        Step(symbol, "gap", None, None, series_move=move)
        for move in sorted(moves, key=lambda move: move.day)
        if symbol in (move.root, move.successor)
    ]


def overtaken_lists(timeline_of: TimelineOf, memo: Memo) -> list[str]:
    """A warning for each root whose list in a published memo no longer stands as it was issued."""
    moves = [] if memo.anticipated else series_moves(memo)
    roots = {move.root for move in moves if move not in moves_from(timeline_of(move.root))}
    return [
        f"A later memo has replaced, postponed or called off this list of {root} series."
        for root in sorted(roots)
    ]


def _standing(root: str, index: MemoIndex) -> Iterator[SeriesMove]:
    """The root's lists that no later memo has replaced or called off."""
    lists = _Lists()
    memos = sorted(index("root", [root]), key=rank)
    citing: dict[str, list[Memo]] = defaultdict(list)
    for memo in sorted(index("cites", {ref for each in memos for ref in refs_of(each)}), key=rank):
        for ref in {*_cited(memo), *memo.supersedes}:
            citing[ref].append(memo)
    for memo in memos:
        own = [move for move in series_moves(memo) if move.root == root]
        if own and not memo.anticipated:
            lists.add(memo, own)
    for memo in memos:
        later = [each for ref in sorted(refs_of(memo)) for each in citing[ref] if each is not memo]
        for move in lists.by_memo.get(memo.ref, ()):
            if standing := _after(move, memo, later):
                yield standing


class _Lists:
    """One root's lists by memo, as each memo in turn replaces the earlier ones that it revises."""

    def __init__(self) -> None:
        self.by_memo: dict[str, list[SeriesMove]] = {}
        self._by_day: dict[dt.date, list[SeriesMove]] = defaultdict(list)
        self._by_symbols: dict[frozenset[str], SeriesMove] = {}

    def add(self, memo: Memo, moves: list[SeriesMove]) -> None:
        for ref in self._replaced_by(memo, moves):
            for old in self.by_memo.pop(ref, ()):
                self._by_day[old.day].remove(old)
        self.by_memo[memo.ref] = moves
        for move in moves:
            self._by_day[move.day].append(move)
            self._by_symbols |= {move.symbols: move} if move.symbols else {}

    def _replaced_by(self, memo: Memo, moves: list[SeriesMove]) -> set[str]:
        cited = [old for ref in _cited(memo) for old in self.by_memo.get(ref, ())]
        if not memo.revision:
            # With no mark, a memo that cites another and lists other series adds to it.
            return {old.memo for old in cited for new in moves if old.symbols & new.symbols}
        if cited or memo.supersedes:
            return {old.memo for old in cited if not _adds_to(old, memo, moves)}
        return {old.memo for new in moves for old in self._revised_by(new)}

    def _revised_by(self, new: SeriesMove) -> list[SeriesMove]:
        """The likeliest lists of its day, or else the same list under another date."""
        that_day = self._by_day[new.day]
        same = self._by_symbols.get(new.symbols)
        return (
            [old for old in that_day if old.symbols & new.symbols]
            or [old for old in that_day if old.successor == new.successor]
            or that_day
            or ([same] if same else [])
        )


def _adds_to(old: SeriesMove, memo: Memo, moves: list[SeriesMove]) -> bool:
    """Whether it is an update with only other series for the same day. A correction never adds."""
    if memo.revision != "update" or not all(each.symbols for each in (old, *moves)):
        return False
    return all(new.day == old.day and new.symbols.isdisjoint(old.symbols) for new in moves)


def _after(move: SeriesMove, memo: Memo, later: list[Memo]) -> SeriesMove | None:
    """The move as the memos that cite or supersede its `memo` leave it, if they do."""
    standing: SeriesMove | None = move
    for other in later:
        if refs_of(memo) & {*other.supersedes} or _corrects_root(other, memo):
            return None
        for each in other.directives:
            if each.kind == "call_off":
                standing = None
            elif each.kind == "postpone":
                standing = replace(move, day=each.date, dated=True) if each.date else None
    return standing


def _corrects_root(later: Memo, memo: Memo) -> bool:
    """Whether a revision gives the same series again, under none of the roots that they had."""
    if not later.revision:
        return False
    was, now = series_moves(memo), series_moves(later)
    other_roots = {move.root for move in was}.isdisjoint(move.root for move in now)
    return other_roots and not _without_roots(was).isdisjoint(_without_roots(now))


def _without_roots(moves: list[SeriesMove]) -> set[str]:
    return {symbol.removeprefix(move.root).strip() for move in moves for symbol in move.symbols}


def _cited(memo: Memo) -> list[str]:
    return [*map(str, memo.references)]
