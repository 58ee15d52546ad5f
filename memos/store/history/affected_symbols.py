"""Which symbols' timelines a change can alter, so that publishing works out only those."""

from collections.abc import Collection, Iterable

from adjustments import terms
from adjustments.history.building.ticker_changes import rename_keys
from adjustments.history.matching.evidence import issuer_key
from adjustments.history.memo_index import roots_undone, standard_roots_behind
from adjustments.symbols import base_root, is_adjusted, twins
from memos.models import Holding, Memo
from memos.store.history.library import REVEALS, Library


def affected_symbols(
    values: Collection[terms.Memo], library: Library, roots: Iterable[str] = ()
) -> set[str]:
    """For memos that have begun or ceased to count, or a decision about some `roots`."""
    values = [*values, *_undone_by(values)]

    def family(bases: set[str]) -> list[terms.Memo]:
        names = {twin for base in bases for twin in twins(base)}
        return [*library.shelf("root", names), *(each for each in values if each.roots & names)]

    def moves(bases: set[str]) -> set[tuple[str, str]]:
        pairs = [one.roots for memo in family(bases) for one in memo.series]
        pairs += [one.roots for memo in family(bases) for one in memo.directives if one.root]
        return {(base_root(pair[0]), base_root(pair[-1])) for pair in pairs}

    # A memo can change which of its roots' other memos stand, and so where those send contracts.
    spoken = {base_root(root) for root in [*roots, *(r for each in values for r in each.roots)]}
    standard = {root for root in spoken if not is_adjusted(root)}
    keys = standard | {key for memo in family(standard) for key in rename_keys(memo)}
    reached, new = set(), spoken | _holders(keys)
    # What an adjusted root's contracts inherit goes with them to the next root.
    while new:
        reached |= new
        carried = {root for root in new if root in spoken or is_adjusted(root)}
        new = {to for source, to in moves(carried) if source in carried} - reached

    def with_twins(bases: set[str]) -> set[str]:
        named = {root for memo in family(bases) for root in memo.roots}
        return bases | {root for root in named if base_root(root) in bases}

    # An adjusted root's memos can reveal a gap in what it holds, or in where it came from.
    adjusted = _telling(with_twins(set(filter(is_adjusted, reached))), spoken, library)
    reached |= {source for source, to in moves(adjusted) if to in adjusted}
    series = [one for memo in family(adjusted) for one in memo.series]
    held = {root for one in series for root in standard_roots_behind(one)}
    issuers = library.shelf("issuer", map(issuer_key, family(adjusted)))
    held |= {base_root(one.old_symbol) for memo in issuers for one in memo.series} - adjusted
    held |= {root for memo in issuers for root in roots_undone(memo)} - adjusted
    # And so in whatever else holds that.
    return with_twins(reached | held | _holders(held - keys))


def _telling(symbols: set[str], spoken: set[str], library: Library) -> set[str]:
    """The roots whose word on other roots' gaps may have changed. Mostly they have none."""
    library.load(symbols)
    rows = Holding.objects.filter(symbol__in=symbols, key__startswith=REVEALS)
    before = dict(rows.values_list("symbol", "key"))
    return {
        base_root(symbol)
        for symbol in symbols
        if (now := library.reveals(symbol)) != before.get(symbol, "")
        or (now and base_root(symbol) in spoken)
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
