"""Whether a memo speaks of the contracts that a root last held, or of a new generation."""

import datetime as dt

from adjustments.history.cautions.gaps import open_items
from adjustments.history.generation import TICKER_RESERVED, Generation, lists_more
from adjustments.history.matching.evidence import company, securities
from adjustments.history.statements import Statement, contents
from adjustments.history.steps import IN_FORCE, Step
from adjustments.symbols import is_adjusted, root_of
from adjustments.terms import Series


def same_contracts(last: Step, statement: Statement, issuer: str | None, caused: bool) -> bool:
    """Whether the statement is about the contracts of the root's `last` step.

    `issuer` is whom the root's last memo named. `caused` says that what it holds had an event.
    """
    memo = statement.memo
    # A price that staff enter years late is still the price of these contracts' fraction.
    too_late = statement.start > last.last_day and memo.settles != last.memo
    if last.action == "move" or last.memo is None or too_late:
        return False
    closed = last.generation and last.generation.closed
    if last.terms is None or last.start is None or not closed:
        return True
    if last.memo in (memo.ref, memo.settles) or memo.generated:
        return True
    if last.action == "end" or last.terms.only_cash:
        return _winds_up(statement, last.start)
    return caused or not _about_another_company(statement, last, last.terms, issuer)


def _winds_up(statement: Statement, ended: dt.date) -> bool:
    """Whether it is a last word on contracts that ended, or turned into cash, on that day."""
    soon, only_cash = statement.start - ended <= TICKER_RESERVED, statement.series.only_cash
    return (soon or only_cash) if statement.completes else (soon and only_cash)


def _about_another_company(
    statement: Statement, last: Step, held: Series, issuer: str | None
) -> bool:
    """Whether nothing ties it to the `held` terms: no name, security or cited number."""
    if last.cautions or not securities(held):
        return False  # The held terms are too uncertain to tell by.
    memo = statement.memo
    names = {company(issuer), *(company(leg.name) for leg in held.legs)}
    if company(memo.issuer) in {None, *names} or last.memo in {*map(str, memo.references)}:
        return False
    shared = securities(held) & {*securities(statement.series), *map(root_of, statement.priced)}
    # A buyer's roots all deliver its shares, but there must be something left open to fix.
    nothing_to_fix = statement.completes and not open_items(held)
    return nothing_to_fix or not shared


def generation_after(before: Step | None, statement: Statement, terms: Series) -> Generation:
    """The generation of the root's own contracts, once these terms apply to them."""
    root, was = terms.old_symbol, before.generation if before else None
    born = was.born if was else statement.start
    if terms.symbol == root and lists_more(root, terms):
        return Generation(born)
    # An adjusted root first met in a later memo was closed before it, on a day not known.
    latest = (is_adjusted(root) and statement.delayed_from) or statement.moves_on
    return Generation(born, (was and was.closed) or latest)


def generation_on_arrival(last: Step | None, statement: Statement, left: Generation) -> Generation:
    """The generation of arriving contracts: that of like ones already there, or a new one."""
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
