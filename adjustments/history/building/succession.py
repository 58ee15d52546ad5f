"""Whether a memo speaks of the contracts that a root last held, or of a new generation."""

from adjustments.history.cautions.gaps import open_items
from adjustments.history.generation import TICKER_RESERVED, Generation, lists_more
from adjustments.history.matching.evidence import company, securities
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import is_adjusted, root_of
from adjustments.terms import Series


def same_contracts(last: Step, statement: Statement, issuer: str | None, caused: bool) -> bool:
    """`issuer` is whom the root's last memo named; `caused`, whether what it holds had an event."""
    # A price that staff enter years late is still the price of these contracts' fraction.
    late = statement.start > last.last_day and statement.memo.settles != last.memo
    if last.action == "move" or last.memo is None or late:
        return False
    held, terms = last.terms, statement.series
    if held is None or last.start is None or not (last.generation and last.generation.closed):
        return True
    if last.memo in (statement.memo.ref, statement.memo.settles) or statement.memo.generated:
        return True
    if last.action == "end" or held.only_cash:
        soon = statement.start - last.start <= TICKER_RESERVED
        return (soon and terms.only_cash) or (statement.completes and (soon or terms.only_cash))
    names = {company(issuer), *(company(leg.name) for leg in held.legs)}
    shared = securities(held) & {*securities(terms), *map(root_of, statement.priced)}
    # A buyer's roots all deliver its shares, but there must be something left open to fix.
    fits = shared and not (statement.completes and not open_items(held))
    stranger = (
        company(statement.memo.issuer) not in {None, *names}
        and not fits
        and last.memo not in map(str, statement.memo.references)
    )
    return not stranger or caused or bool(last.cautions) or not securities(held)


def generation_after(before: Step | None, statement: Statement, terms: Series) -> Generation:
    """That of the root's own contracts, once these terms apply to them."""
    root, was = terms.old_symbol, before.generation if before else None
    born = was.born if was else statement.start
    if terms.symbol == root and lists_more(root, terms):
        return Generation(born)
    # An adjusted root first met in a later memo was closed before it, on a day not known.
    latest = (is_adjusted(root) and statement.delayed_from) or statement.moves_on
    return Generation(born, (was and was.closed) or latest)


def generation_on_arrival(last: Step | None, statement: Statement, left: Generation) -> Generation:
    """Contracts join those that are there if they are alike, and otherwise start afresh."""
    terms, day = statement.series, statement.moves_on
    closed = None if lists_more(terms.symbol or "", terms) else left.closed or day
    if last and last.action in IN_FORCE and last.terms and last.generation and day <= last.last_day:
        there = last.generation
        if closed is None and there.closed is None:
            return there
        alike = contents(last.terms) == contents(terms) or not statement.memo.series
        if closed and there.closed and alike:
            return Generation(there.born, max(closed, there.closed))
    return Generation(day, closed)
