"""The one function that turns memos and staff's decisions into a symbol's timeline."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

from adjustments.history.building.agenda import agenda
from adjustments.history.building.extensions import (
    Extension,
    extensions_in,
    rights_in,
    with_extensions,
)
from adjustments.history.building.step_builder import StepBuilder
from adjustments.history.building.ticker_changes import is_rename
from adjustments.history.building.unapplied import not_applied
from adjustments.history.cautions import Caution
from adjustments.history.cautions.cross_root_gaps import CrossRootGaps
from adjustments.history.flex_moves import has_own_history, move_steps
from adjustments.history.matching import evidence
from adjustments.history.matching.occasion import Decision, Occasion
from adjustments.history.matching.placement import occasions_of
from adjustments.history.memo_index import MemoIndex, index_memos
from adjustments.history.new_tickers import with_new_tickers
from adjustments.history.openings import Openings, occasion_of, without_openings
from adjustments.history.restrictions import restrictions, said_of
from adjustments.history.standing import Overtaken, Standings
from adjustments.history.statements import (
    Announcement,
    Statement,
    announcement_by_citation,
    announcement_of,
    origin_of,
    rank,
    refs_of,
)
from adjustments.history.steps import Step
from adjustments.symbols import base_root, flex_prefix, is_adjusted, twins
from adjustments.terms import Memo, Series


def timeline(
    symbol: str,
    memos: Iterable[Memo],
    retired: Iterable[dt.date] = (),
    decisions: Iterable[Decision] = (),
) -> list[Step]:
    """Every step of `symbol`. Memos that do not bear on it are passed over."""
    return History(index_memos(memos), decisions).timeline(symbol, retired)


class History:
    """Works out timelines. It fetches only the memos that a symbol needs, and caches its work.

    `shelf` is the `MemoIndex` that it fetches them from.
    """

    def __init__(self, shelf: MemoIndex, decisions: Iterable[Decision] = ()) -> None:
        self._shelf = shelf
        self._openings = Openings(shelf, lambda root: self._by_memos.timeline(root, gaps=False))
        self._index = index = self._openings.index
        self._decisions: dict[str, list[Decision]] = {}
        for each in decisions:
            self._decisions.setdefault(each.root, []).append(each)
        self._family = cache(lambda base: sorted(index("root", twins(base)), key=rank))
        self._announcements = cache(self._find_announcements)
        self._sources = cache(self._find_sources)
        self.occasions = cache(self._find_occasions)
        self._builder = cache(self._build)
        self._behind, self._events = cache(self._find_behind), cache(self._find_events)
        self._changes_shares = cache(evidence.changes_shares)
        self._standings = Standings(index, self.occasions)
        self._cross_root_gaps = CrossRootGaps(index, self.occasions, self._built, self._events_of)

    @cached_property
    def _by_memos(self) -> "History":
        """The history that there would be if no report had been adopted."""
        decisions = (each for some in self._decisions.values() for each in some)
        return History(without_openings(self._shelf), decisions)

    def overtaken(self, memo: Memo) -> Overtaken | None:
        """How the memo lost the last word on all its roots, if it has."""
        return (self._openings if memo.is_opening else self._standings).overtaken(memo)

    def timeline(
        self, symbol: str, retired: Iterable[dt.date] = (), gaps: bool = True
    ) -> list[Step]:
        days, family = tuple(sorted(retired)), self._family(base_root(symbol))
        moves = move_steps(symbol, self._index)
        # A FLEX twin that no other memo names has no timeline of its own: see `with_twins`.
        if flex_prefix(symbol) and not any(has_own_history(symbol, memo) for memo in family):
            return moves
        built = self._builder(symbol, days if family else ())
        steps = [*with_new_tickers(built.steps[symbol], family), *self._undated(symbol, days)]
        if gaps:
            found = [*self._cross_root_gaps.gaps(symbol, steps), *self._restrictions(symbol, steps)]
            if found:
                steps.append(Step(symbol, "gap", None, None, cautions=(*dict.fromkeys(found),)))
        return [*steps, *moves]

    def _restrictions(self, symbol: str, steps: list[Step]) -> list[Caution]:
        roots = [symbol]
        for root in roots:
            roots += [old for old in self._sources(root) if old not in roots]
        said = {root: said_of(root, self._family(base_root(root))) for root in roots}
        if not any(said.values()):
            return []
        earlier = {root: self._built(root).steps[root] for root in roots[1:]}
        return restrictions(symbol, said, {symbol: steps, **earlier})

    def _find_announcements(self, root: str) -> dict[Announcement, tuple[str, ...]]:
        """What each memo says of the root, with the memos that staff have named as replacing it."""
        own = {
            memo.ref: w
            for memo in self._family(base_root(root))
            # Unlike a memo, opening terms say nothing of a twin that they leave out.
            if root in memo.roots or not memo.is_opening
            if (w := announcement_of(memo, root))
        }
        refs = {ref for announcement in own.values() for ref in refs_of(announcement.memo)}
        citing = sorted(self._index("cites", refs), key=rank) if refs else []
        others = (announcement_by_citation(memo, root) for memo in citing if memo.ref not in own)
        superseding = [memo for memo in citing if memo.supersedes]
        return {
            announcement: tuple(
                memo.ref
                for memo in superseding
                if memo.ref != announcement.memo.ref
                and refs_of(announcement.memo) & {*memo.supersedes}
            )
            for announcement in [*own.values(), *filter(None, others)]
        }

    def _standing(self, root: str, expiries: bool) -> Iterator[Announcement]:
        for announcement, replacers in self._announcements(root).items():
            if not replacers and expiries == bool(
                announcement.directive and announcement.directive.kind == "expire"
            ):
                yield announcement

    def _find_occasions(self, root: str) -> list[Occasion]:
        decisions = self._decisions.get(base_root(root), ())
        said = list(self._standing(root, expiries=False))
        events = occasions_of((each for each in said if not each.memo.is_opening), decisions)
        return [*events, *(occasion_of(each) for each in said if each.memo.is_opening)]

    def _find_sources(self, root: str) -> list[str]:
        """The root, and those from which some memo sends contracts to it."""
        base, prefix = base_root(root), flex_prefix(root)
        moves = [each.roots for memo in self._family(base) for each in memo.series]
        said = (each for memo in self._family(base) for each in memo.directives)
        moves += [each.roots for each in said if each.kind == "consolidate"]
        olds = {move[0] for move in moves if move[1:] and base_root(move[1]) == base}
        # A FLEX root can be sent to one that is not.
        return sorted({root, *olds, *(prefix + base_root(old) for old in olds)})

    def _build(self, symbol: str, retired: tuple[dt.date, ...]) -> StepBuilder:
        """Builds the symbol's steps, and those of the adjusted roots that it inherits from."""
        roots, sources = [symbol], set()
        for root in roots:
            sources.update(self._sources(root))
            roots += [old for old in self._sources(root) if is_adjusted(old) and old not in roots]
        occasions = [each for root in sorted(sources) for each in self.occasions(root)]
        occasions = with_extensions(occasions, self._extensions(sources, occasions))
        expiries = [
            announcement for root in roots for announcement in self._standing(root, expiries=True)
        ]
        entries = agenda(roots, occasions, expiries, [(symbol, day) for day in retired])
        return StepBuilder(entries, self._events_of, self._occasions_behind)

    def _extensions(self, roots: set[str], occasions: list[Occasion]) -> list[Extension]:
        """What extends a right that these roots deliver, by naming them or only the right."""
        if not (rights := rights_in(occasions)):
            return []
        own = (memo for root in sorted(roots) for memo in self._family(base_root(root)))
        return extensions_in([*own, *self._index("renames", rights - {""})], roots)

    def _occasions_behind(self, terms: Series) -> list[Occasion]:
        """The occasions of the standard roots of the securities in a deliverable."""
        return self._behind(*_held(terms))

    def _events_of(self, terms: Series) -> list[Statement]:
        return self._events(*_held(terms))

    def _find_behind(self, held: frozenset[str], cusips: frozenset[str]) -> list[Occasion]:
        found = [each for root in sorted(held) for each in self.occasions(root)]
        # A CUSIP finds the renaming of a security whose root is not its ticker.
        renames = self._index("renames", cusips)
        refs = {memo.ref for memo in renames}
        olds = {
            each.old_symbol for memo in renames for each in memo.series if is_rename(memo, each)
        }
        others = (each for root in sorted(olds - held) for each in self.occasions(root))
        return [*found, *(each for each in others if each.first.memo.ref in refs)]

    def _find_events(self, held: frozenset[str], cusips: frozenset[str]) -> list[Statement]:
        firm = (each.first for each in self._behind(held, cusips) if each.firm)
        found = [each for each in firm if not each.memo.is_opening]
        return sorted(filter(self._changes_shares, found), key=lambda each: (each.start, each.rank))

    def _undated(self, symbol: str, retired: Sequence[dt.date]) -> list[Step]:
        found: list[tuple[Statement, Step]] = []
        for root in self._sources(symbol):
            for announcement, replacers in self._announcements(root).items():
                dropped = Step(symbol, "superseded", None, None, others=replacers)
                dropped = replace(dropped, origin=origin_of(announcement.memo))
                found += [(each, dropped) for each in announcement.stages if replacers]
            for occasion in self.occasions(root):
                found += not_applied(symbol, occasion, retired)
        return [
            replace(step, memo=each.memo.ref, terms=each.series)
            for each, step in sorted(found, key=lambda pair: pair[0].rank)
            if symbol in each.series.roots
        ]

    def _built(self, symbol: str) -> StepBuilder:
        return self._builder(symbol, ())

    def reveals(self, symbol: str) -> str:
        """What an adjusted root's memos show to be missing for other roots, as comparable text."""
        built = self._built(symbol)
        gaps = [(each.root, each.since, each.until, each.message) for each in built.gaps]
        born = [(each.first.memo.ref, each.first.series, each.since) for each in built.orphans]
        return repr((gaps, born)) if gaps or born else ""


def _held(terms: Series) -> tuple[frozenset[str], frozenset[str]]:
    roots = (root for root in evidence.securities(terms) if not is_adjusted(root))
    return frozenset(roots), frozenset(leg.cusip for leg in terms.legs if leg.cusip)
