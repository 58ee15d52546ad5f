"""Memos that are missing for one symbol, as the memos of other roots show."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from adjustments.history.building.step_builder import StepBuilder
from adjustments.history.building.underlying_events import EventsOf
from adjustments.history.cautions import Caution
from adjustments.history.cautions.gaps import missed_by
from adjustments.history.cautions.orphans import before_orphan, until_heard_of
from adjustments.history.matching.evidence import issuer_key, securities
from adjustments.history.matching.occasion import Occasion
from adjustments.history.memo_index import MemoIndex, roots_undone, standard_roots_behind
from adjustments.history.statements import Statement
from adjustments.history.steps import Step
from adjustments.symbols import base_root, is_adjusted, twins


class CrossRootGaps:
    """Finds a symbol's missing memos by building the steps of the roots that are related to it."""

    def __init__(
        self,
        index: MemoIndex,
        occasions: Callable[[str], list[Occasion]],
        built: Callable[[str], StepBuilder],
        events_of: EventsOf,
    ) -> None:
        self._index, self._occasions = index, occasions
        self._built, self._events_of = built, events_of
        self._related = cache(self._find_related)
        self._issuers = cache(self._find_issuers)
        self._unaccounted = cache(self._find_unaccounted)

    def gaps(self, symbol: str, steps: Sequence[Step]) -> Iterator[Caution]:
        """Every gap in a symbol's memos. A root and its twins share what any of them reveals."""
        base = base_root(symbol)
        named = {root for memo in self._index("root", twins(base)) for root in memo.roots}
        for twin in sorted({symbol, *named.intersection(twins(base))}):
            found = self._built(twin).gaps
            yield from (replace(each, root=base) for each in found if each.root == twin)
        if is_adjusted(base):
            yield from missed_by(steps, self._unaccounted)
        else:
            yield from self._seen(base, self._related(base))
        # Where only FLEX contracts are left, memos name only the twin.
        for root in self._related(symbol):
            for orphan in self._built(root).orphans:
                yield from before_orphan(
                    base, orphan, self._occasions(symbol), self._issuers(symbol)
                )

    def _seen(self, base: str, roots: list[str]) -> list[Caution]:
        """Events of a standard root that only these adjusted roots' memos show."""
        found = (each for root in roots for each in self._built(root).gaps if each.root == base)
        return [until_heard_of(each, self._occasions(base)) for each in found]

    def _find_unaccounted(self, base: str) -> list[Caution]:
        """The same, but asking only roots that were adjusted on a day with no event to match."""
        days = {each.first.start for each in self._occasions(base) if each.firm}

        def unmatched(occasion: Occasion) -> bool:
            one = occasion.first
            if not occasion.firm or one.completes or one.start in days:
                return False
            return all(each.start != one.start for each in self._events_of(one.series))

        roots = [root for root in self._related(base) if any(map(unmatched, self._occasions(root)))]
        # Rights have no options of their own, and are found by way of their company's shares.
        rights = (
            each
            for root in roots
            for each in self._built(root).gaps
            if each.root and each.root != base
            if not (is_adjusted(each.root) or self._occasions(each.root))
        )
        return [*self._seen(base, roots), *rights, *self._bought(base)]

    def _bought(self, base: str) -> Iterator[Caution]:
        """A takeover that only a root with no birth shows: it has the name, but not the shares."""
        own = self._occasions(base)
        ends = (
            each.first for each in own if each.firm and base not in securities(each.first.series)
        )
        issuers = self._issuers(base) - {issuer_key(each.memo) for each in ends}

        def in_its_place(one: Statement) -> bool:
            return base not in securities(one.series) and issuer_key(one.memo) in issuers

        for root in self._related(base) if issuers else ():
            if any(in_its_place(each.first) for each in self._occasions(root)):
                for orphan in self._built(root).orphans:
                    if in_its_place(first := orphan.first):
                        found = before_orphan(base, orphan, own, issuers)
                        day = first.delayed_from or first.start
                        yield from (replace(each, since=day) for each in found)

    def _find_issuers(self, symbol: str) -> set[str]:
        """The companies that a root's memos name, even one that undoes a memo that is not here."""
        base = base_root(symbol)
        undoing = (memo for memo in self._index("root", twins(base)) if base in roots_undone(memo))
        memos = [*(each.first.memo for each in self._occasions(symbol)), *undoing]
        return {*map(issuer_key, memos)} - {""}

    def _find_related(self, symbol: str) -> list[str]:
        """The adjusted roots that may have come from a root, or that deliver its shares."""
        base, occasions = base_root(symbol), self._occasions(symbol)
        series = [each.first.series for each in occasions if not each.firm]
        if not is_adjusted(base):
            held = (each for memo in self._index("holds", [base]) for each in memo.series)
            series += [each for each in held if base in standard_roots_behind(each)]
            issuers = self._issuers(symbol)
            series += [each for memo in self._index("issuer", issuers) for each in memo.series]
        roots = {root for each in series for root in each.roots}
        if not is_adjusted(base):
            said = (each for memo in self._index("root", twins(base)) for each in memo.directives)
            roots |= {each.root or "" for each in said if base_root(each.successor or "") == base}
        return sorted(filter(is_adjusted, roots))
