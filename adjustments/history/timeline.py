"""The one function that turns memos and staff's decisions into a symbol's timeline."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from adjustments.history import evidence
from adjustments.history.agenda import agenda
from adjustments.history.cautions import Caution
from adjustments.history.chronicle import Chronicle
from adjustments.history.gaps import before_orphan, missed_by, until_heard_of
from adjustments.history.occasion import Decision, Occasion
from adjustments.history.placement import occasions_of
from adjustments.history.renames import is_rename
from adjustments.history.shelf import Shelf, shelf_of, standard_roots_behind
from adjustments.history.steps import Step
from adjustments.history.unapplied import not_applied
from adjustments.history.words import Statement, Word, rank, refs_of, word_by_citation, word_of
from adjustments.symbols import base_root, flex_prefix, is_adjusted, twins
from adjustments.terms import Memo, Series


def timeline(
    symbol: str,
    memos: Iterable[Memo],
    retired: Iterable[dt.date] = (),
    decisions: Iterable[Decision] = (),
) -> list[Step]:
    """Every step of `symbol`. Memos that do not bear on it are passed over."""
    return History(shelf_of(memos), decisions).timeline(symbol, retired)


class History:
    """Takes from the shelf only what a symbol needs, and remembers what it has worked out."""

    def __init__(self, shelf: Shelf, decisions: Iterable[Decision] = ()) -> None:
        self._shelf = shelf
        self._decisions: dict[str, list[Decision]] = {}
        for each in decisions:
            self._decisions.setdefault(each.root, []).append(each)
        self._family = cache(lambda base: sorted(shelf("root", twins(base)), key=rank))
        self._words = cache(self._find_words)
        self.occasions = cache(self._find_occasions)
        self._chronicle = cache(self._play)
        self._holders = cache(self._find_holders)

    def timeline(self, symbol: str, retired: Iterable[dt.date] = ()) -> list[Step]:
        days, family = tuple(sorted(retired)), self._family(base_root(symbol))
        # A FLEX twin that no memo names has no timeline of its own: see `with_twins`.
        if flex_prefix(symbol) and not any(symbol in memo.roots for memo in family):
            return []
        chronicle = self._chronicle(symbol, days if family else ())
        steps = [*chronicle.steps[symbol], *self._undated(symbol, days)]
        if gaps := tuple(dict.fromkeys(self._gaps(symbol, steps))):
            steps.append(Step(symbol, "gap", None, None, cautions=gaps))
        return steps

    def _find_words(self, root: str) -> dict[Word, tuple[str, ...]]:
        """What each memo says of the root, with the memos that staff have named as replacing it."""
        own = {memo.ref: w for memo in self._family(base_root(root)) if (w := word_of(memo, root))}
        refs = {ref for word in own.values() for ref in refs_of(word.memo)}
        citing = sorted(self._shelf("cites", refs), key=rank) if refs else []
        others = (word_by_citation(memo, root) for memo in citing if memo.ref not in own)
        return {
            word: tuple(
                memo.ref
                for memo in citing
                if memo.ref != word.memo.ref and refs_of(word.memo) & {*memo.supersedes}
            )
            for word in [*own.values(), *filter(None, others)]
        }

    def _standing(self, root: str, expiries: bool) -> Iterator[Word]:
        for word, replacers in self._words(root).items():
            if not replacers and expiries == bool(
                word.directive and word.directive.kind == "expire"
            ):
                yield word

    def _find_occasions(self, root: str) -> list[Occasion]:
        decisions = self._decisions.get(base_root(root), ())
        return occasions_of(self._standing(root, expiries=False), decisions)

    def _sources(self, root: str) -> list[str]:
        """The root, and those from which some memo sends contracts to it."""
        base, prefix = base_root(root), flex_prefix(root)
        moves = [each.roots for memo in self._family(base) for each in memo.series]
        moves += [each.roots for memo in self._family(base) for each in memo.directives]
        olds = {move[0] for move in moves if move[1:] and base_root(move[1]) == base}
        # A FLEX root can be sent to one that is not.
        return sorted({root, *olds, *(prefix + base_root(old) for old in olds)})

    def _play(self, symbol: str, retired: tuple[dt.date, ...]) -> Chronicle:
        """Contracts inherit from the adjusted roots that they have been in, so those play too."""
        roots, sources = [symbol], set()
        for root in roots:
            sources.update(self._sources(root))
            roots += [old for old in self._sources(root) if is_adjusted(old) and old not in roots]
        occasions = [each for root in sorted(sources) for each in self.occasions(root)]
        expiries = [word for root in roots for word in self._standing(root, expiries=True)]
        entries = agenda(roots, occasions, expiries, [(symbol, day) for day in retired])
        return Chronicle(entries, self._events_of, self._occasions_behind)

    def _occasions_behind(self, terms: Series) -> list[Occasion]:
        """Those of the standard roots of the securities in a deliverable."""
        roots = sorted(root for root in evidence.securities(terms) if not is_adjusted(root))
        found = [each for root in roots for each in self.occasions(root)]
        # A CUSIP finds the renaming of a security whose root is not its ticker.
        renames = self._shelf("renames", [leg.cusip for leg in terms.legs if leg.cusip])
        refs = {memo.ref for memo in renames}
        olds = {
            series.old_symbol
            for memo in renames
            for series in memo.series
            if is_rename(memo, series)
        }
        others = (each for root in sorted(olds - {*roots}) for each in self.occasions(root))
        return [*found, *(each for each in others if each.first.memo.ref in refs)]

    def _events_of(self, terms: Series) -> list[Statement]:
        found = [each.first for each in self._occasions_behind(terms) if each.firm]
        return sorted(
            filter(evidence.changes_shares, found), key=lambda each: (each.start, each.rank)
        )

    def _undated(self, symbol: str, retired: Sequence[dt.date]) -> list[Step]:
        found: list[tuple[Statement, Step]] = []
        for root in self._sources(symbol):
            for word, replacers in self._words(root).items():
                dropped = Step(symbol, "superseded", None, None, others=replacers)
                found += [(each, dropped) for each in word.stages if replacers]
            for occasion in self.occasions(root):
                found += not_applied(symbol, occasion, retired)
        return [
            replace(step, memo=each.memo.ref, terms=each.series)
            for each, step in sorted(found, key=lambda pair: pair[0].rank)
            if symbol in each.series.roots
        ]

    def _gaps(self, symbol: str, steps: Sequence[Step]) -> Iterator[Caution]:
        """A root and its twins share what any of them reveals."""
        base = base_root(symbol)
        named = {root for memo in self._family(base) for root in memo.roots}
        for twin in sorted({symbol, *named.intersection(twins(base))}):
            found = self._chronicle(twin, ()).gaps
            yield from (replace(each, root=base) for each in found if each.root == twin)
        if is_adjusted(base):
            yield from missed_by(steps, self._seen_by_holders)
        else:
            yield from self._seen_by_holders(base)
        # Where only FLEX contracts are left, memos name only the twin.
        own = self.occasions(symbol)
        for orphan in (each for chronicle in self._holders(symbol) for each in chronicle.orphans):
            yield from before_orphan(base, orphan, own)

    def _seen_by_holders(self, base: str) -> list[Caution]:
        """Events of a standard root that only adjusted roots' memos show."""
        found = (each for chronicle in self._holders(base) for each in chronicle.gaps)
        return [until_heard_of(each, self.occasions(base)) for each in found if each.root == base]

    def _find_holders(self, symbol: str) -> list[Chronicle]:
        """Those of the adjusted roots that may have come from a root, or deliver its shares."""
        base, occasions = base_root(symbol), self.occasions(symbol)
        series = [each.first.series for each in occasions if not each.firm]
        if not is_adjusted(base):
            held = (each for memo in self._shelf("holds", [base]) for each in memo.series)
            series += [each for each in held if base in standard_roots_behind(each)]
            issuers = {evidence.issuer_key(each.first.memo) for each in occasions}
            series += [each for memo in self._shelf("issuer", issuers) for each in memo.series]
        roots = {root for each in series for root in each.roots if is_adjusted(root)}
        return [self._chronicle(root, ()) for root in sorted(roots)]
