"""Which symbols' timelines a change can alter, so that publishing works out only those."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from adjustments import terms
from adjustments.history.matching.evidence import issuer_key
from adjustments.history.memo_index import roots_undone, security_keys, standard_roots_behind
from adjustments.symbols import base_root, is_adjusted, twins
from memos.models import Holding, Memo
from memos.store.history.library import REVEALS, Library


def affected_symbols(
    values: Collection[terms.Memo], library: Library, roots: Iterable[str] = ()
) -> set[str]:
    """The symbols to work out again when memos begin or cease to count, or `roots` are decided."""
    values = [*values, *_undone_by(values)]
    memos = _Memos(library, values)
    named = {base_root(root) for root in [*roots, *(r for each in values for r in each.roots)]}
    standard = {root for root in named if not is_adjusted(root)}
    keys = standard | {
        key for memo in (*values, *memos.about(standard)) for key in security_keys(memo)
    }
    reached = memos.with_successors(named | _holders(keys))

    # An adjusted root's memos can reveal a gap in what it holds, or in where it came from.
    adjusted = memos.with_twins(set(filter(is_adjusted, reached)))
    revealing = _revealing(adjusted, named, library)
    reached |= {source for source, to in memos.moves(revealing) if to in revealing}
    related = memos.related_to(revealing)
    # And so in whatever else holds that.
    return memos.with_twins(reached | related | _holders(related - keys))


@dataclass(frozen=True)
class _Memos:
    """The published memos together with the `changed` ones. Roots are without FLEX prefixes."""

    library: Library
    changed: list[terms.Memo]

    def about(self, roots: set[str]) -> list[terms.Memo]:
        names = {twin for root in roots for twin in twins(root)}
        changed = (each for each in self.changed if each.roots & names)
        return [*self.library.shelf("root", names), *changed]

    def moves(self, roots: set[str]) -> set[tuple[str, str]]:
        """Each old and new root in the memos about these."""
        pairs = [one.roots for memo in self.about(roots) for one in memo.series]
        pairs += [one.roots for memo in self.about(roots) for one in memo.directives if one.root]
        return {(base_root(pair[0]), base_root(pair[-1])) for pair in pairs}

    def with_successors(self, roots: set[str]) -> set[str]:
        """These roots, and those that their contracts take their terms and restrictions to."""
        reached: set[str] = set()
        while roots:
            reached |= roots
            roots = {to for source, to in self.moves(roots) if source in roots} - reached
        return reached

    def with_twins(self, roots: set[str]) -> set[str]:
        """These roots, and those of their FLEX twins that a memo names."""
        named = {root for memo in self.about(roots) for root in memo.roots}
        return roots | {root for root in named if base_root(root) in roots}

    def related_to(self, adjusted: set[str]) -> set[str]:
        """The roots of what these deliver, and the other roots of the same companies."""
        series = [one for memo in self.about(adjusted) for one in memo.series]
        held = {root for one in series for root in standard_roots_behind(one)}
        same_issuer = self.library.shelf("issuer", map(issuer_key, self.about(adjusted)))
        others = {base_root(one.old_symbol) for memo in same_issuer for one in memo.series}
        others |= {root for memo in same_issuer for root in roots_undone(memo)}
        return held | (others - adjusted)


def _revealing(symbols: set[str], named: set[str], library: Library) -> set[str]:
    """The roots that may now reveal other gaps than before. Most reveal none."""
    library.load(symbols)
    rows = Holding.objects.filter(symbol__in=symbols, key__startswith=REVEALS)
    before = dict(rows.values_list("symbol", "key"))
    return {
        base_root(symbol)
        for symbol in symbols
        if (now := library.reveals(symbol)) != before.get(symbol, "")
        or (now and base_root(symbol) in named)
    }


def _holders(keys: set[str]) -> set[str]:
    symbols = Holding.objects.filter(key__in=keys).values_list("symbol", flat=True)
    return {*map(base_root, symbols)}


def _undone_by(values: Collection[terms.Memo]) -> list[terms.Memo]:
    """The memos that these replace, call off or move, whose roots they need not name."""
    refs = {ref for value in values for ref in value.supersedes}
    refs |= {
        str(number)
        for value in values
        if any(each.kind in ("call_off", "postpone") for each in value.directives)
        for number in value.references
    }
    rows = (row for ref in refs for row in Memo.objects.published().with_ref(ref))
    return [row.as_published() for row in rows]
