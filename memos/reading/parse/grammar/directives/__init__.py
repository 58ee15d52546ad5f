"""What a memo does to contracts in words: calls off, moves, extends or consolidates."""

from dataclasses import replace

from adjustments.terms import Kind, Memo
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.directives.consolidations import consolidations
from memos.reading.parse.grammar.directives.expiries import early_expiry_list
from memos.reading.parse.grammar.directives.extensions import extensions
from memos.reading.parse.grammar.directives.flex_lists import flex_moves, is_flex_consolidation
from memos.reading.parse.grammar.directives.multipliers import with_kept_multipliers
from memos.reading.parse.grammar.directives.undoing import twins_spared, undoings
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.kinds import kinds_in_title, with_kind
from memos.reading.parse.ledger import Ledger
from memos.reading.text.patterns import rx

_EARLY = rx(r"early expir|expirations? (?:advanced|brought forward)", "Early Expiration")


def with_directives(memo: Memo, header: Header, body: Body, ledger: Ledger) -> Memo:
    told, cited = [body.whole], memo.references
    if memo.series:
        memo = with_kept_multipliers(memo, body, ledger)
        found = [*memo.directives, *twins_spared(memo, body.prose())]
    else:
        found = extensions(header, told, ledger) or undoings(memo, header, told, ledger)
    stay = all(series.old_symbol == series.symbol for series in memo.series)
    undone = found and not memo.series
    # A title with a dash may have its event where the issuer usually stands.
    kinds = {*memo.kinds, *(() if memo.series else kinds_in_title(header.title))}
    if is_flex_consolidation(header):
        found += [] if memo.series or undone else flex_moves(header, body.whole, ledger)
    elif Kind.CONSOLIDATION in kinds and stay and not undone:
        found += consolidations(memo, header, told, ledger)
    elif not (memo.series or undone) and (
        Kind.ACCELERATION in kinds or _EARLY.search(header.title)
    ):
        found, more = early_expiry_list(header, told, ledger)
        cited = tuple(dict.fromkeys([*cited, *more]))
    if any(each.kind == "move_series" for each in found):
        memo = replace(memo, kinds=with_kind(memo.kinds, Kind.CONSOLIDATION))
    symbols = dict.fromkeys([*memo.symbols, *(root for each in found for root in each.roots)])
    return replace(memo, directives=tuple(found), symbols=tuple(symbols), references=cited)
