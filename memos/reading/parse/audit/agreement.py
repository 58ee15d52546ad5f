"""Checks that the body gives what the subject announces."""

from itertools import pairwise

from adjustments.checks.directives import check_restrictions
from adjustments.pricing import holdings
from adjustments.symbols import base_root
from adjustments.terms import Kind, Memo
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.kinds import kinds_in_title, promises_terms
from memos.reading.parse.grammar.symbols import Move
from memos.reading.parse.layout.sections import TERMS
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact, rx

_NO_ADJUSTMENT = rx(
    r"\bno (?:contract )?adjustments?\b|\bnot (?:be )?adjust(?:ed)?\b", "will not be adjusted"
)
_ADJUSTS_NOTHING = rx(rf"{_NO_ADJUSTMENT.pattern}|\boffer\b", "Tender Offer")
_PLAINLY_TERMS = rx(
    r"adjustment$|anticipated|split|in lieu|symbol|acceleration|distribution$", "Reverse Split"
)
_HANDS_OUT_RIGHTS = rx(r"(?:right|warrant)s? (?:distribution|offering)$", "Rights Distribution")
_RIGHTS = {"right", "warrant", "contingent_value"}
_RUN_TOGETHER = exact(r"\b[A-Z\d]{3,8}+[a-z]+\b", "ACMEThe")
_SYMBOLS = rx(r"(?:option|futures?) symbols? ?:")
_UNREAD_TERMS = rx(r"new deliverable(?: per contract)? ?:|strike divisor ?:", "Strike Divisor:")


def check_terms_found(memo: Memo, header: Header, body: Body, ledger: Ledger) -> None:
    """A memo with no terms must not be one whose headings or subject promise some."""
    if memo.series:
        return
    if not any(each.kind in ("call_off", "postpone") for each in memo.directives):
        _check_headings(header, body, ledger)
    nothing_read = all(each.restriction for each in memo.directives)
    if nothing_read or _UNREAD_TERMS.search(body.whole.text):
        _check_title(header, body.whole.text, ledger)
    if nothing_read and memo.symbols:
        _check_adjustment_heading(header, body, ledger)


def _check_headings(header: Header, body: Body, ledger: Ledger) -> None:
    adjusts = promises_terms(kinds_in_title(header.event))
    for heading, first in pairwise(body.sections):
        promised = heading.kind == "terms" or (heading.kind == "adjustment" and adjusts)
        if promised and first.kind in TERMS and not ledger.doubts:
            message = (
                f"The terms at {heading.label.quoted} have no deliverable. Is the memo cut off?"
            )
            ledger.doubt("no_deliverable", message, heading.label)


def _check_adjustment_heading(header: Header, body: Body, ledger: Ledger) -> None:
    headings = [each.label for each in body.sections if each.kind == "adjustment"]
    if headings and not (ledger.doubts or _ADJUSTS_NOTHING.search(header.event)):
        message = f"The memo has the heading {headings[0].quoted}, but no terms were read."
        ledger.doubt("no_terms", message, headings[0], "series")


def _check_title(header: Header, text: str, ledger: Ledger) -> None:
    kinds = kinds_in_title(header.event)
    moved = any(move.new != move.old for move in header.moves) and Kind.CONSOLIDATION not in kinds
    unread = _UNREAD_TERMS.search(text) and (header.moves or not header.title)
    names_a_root = header.moves or _SYMBOLS.search(text)
    plainly_terms = header.issuer and _PLAINLY_TERMS.search(header.event)
    announced = promises_terms(kinds) and (names_a_root or plainly_terms)
    message = f'The subject is "{header.title}", but no terms or deliverable were found.'
    if moved or unread:
        ledger.doubt("no_terms", message, header.source, "subject")
    elif announced:
        report = ledger.caution if _is_ruled_out(header, text) else ledger.doubt
        report("no_terms", message, header.source, "subject")


def _is_ruled_out(header: Header, text: str) -> bool:
    """Whether the subject says that nothing is adjusted.

    Most cash dividends adjust nothing, so under that subject alone the prose may say so.
    """
    only_a_dividend = kinds_in_title(header.event) == (Kind.SPECIAL_DIVIDEND,)
    if only_a_dividend and "adjust" not in header.event.lower():
        return bool(_NO_ADJUSTMENT.search(text))
    return bool(_NO_ADJUSTMENT.search(header.title))


def check_flags(memo: Memo, header: Header, ledger: Ledger) -> None:
    """A mark beside the subject may announce a restriction too."""
    for finding in check_restrictions(memo, header.flags):
        ledger.doubt(finding.code, finding.message, header.source, finding.field)


def check_effect(memo: Memo, header: Header, ledger: Ledger) -> None:
    """A dividend must show in the strikes or as cash, and cash in lieu is owed until the memo."""
    options = [one for one in memo.series if one.product == "option"]
    paid = any(one.strike_reduction or holdings(one)[1] != 0 for one in options)
    if (
        options
        and memo.kinds == (Kind.SPECIAL_DIVIDEND,)
        and not paid
        and "cash" in header.event.lower()
    ):
        message = "The subject announces cash, but neither the strikes nor the deliverable show it."
        ledger.doubt("no_terms", message, header.source, "series.0.strike_reduction")
    types = {leg.security_type for one in options for leg in one.legs}
    if options and _HANDS_OUT_RIGHTS.search(header.event) and not (paid or types & _RIGHTS):
        message = "The subject announces rights or warrants, but the deliverable shows none."
        ledger.doubt("no_terms", message, header.source, "series.0.legs")
    _check_owed_through(memo, ledger)


def _check_owed_through(memo: Memo, ledger: Ledger) -> None:
    through = memo.cash_in_lieu and memo.cash_in_lieu.delayed_through
    if through and memo.date and through != memo.date and not memo.revision:
        report = ledger.doubt if abs((through - memo.date).days) > 7 else ledger.caution
        message = f"The cash is owed through {through}, but the memo is dated {memo.date}."
        report("subject_date", message, None, "cash_in_lieu.delayed_through")


def check_symbols(memo: Memo, text: str, ledger: Ledger) -> None:
    """Where line ends were lost, a symbol runs into the next word."""
    for found in _RUN_TOGETHER.finditer(text) if memo.symbols else ():
        if found[0].upper() in memo.symbols:
            ledger.unread("a symbol", Passage(text).part(found))
            return


def check_subject(memo: Memo, header: Header, ledger: Ledger) -> None:
    """The subject's symbols and date must be those of the terms."""
    if not memo.series:
        return
    for move in header.moves:
        _check_move(memo, move, ledger)
    named = {base_root(symbol) for symbol in header.symbols}
    products = {move.product for move in header.moves}
    for index, series in enumerate(memo.series):
        if series.product in products and not named.intersection(map(base_root, series.roots)):
            message = (
                f"The body gives terms for {series.old_symbol}, which the subject does not name."
            )
            ledger.doubt("subject_symbol", message, header.source, f"series.{index}.old_symbol")
    days = [day for one in memo.series for day in (one.effective_date, one.symbol_date) if day]
    if header.effective and days and header.effective not in days and not memo.cash_in_lieu:
        message = f"The subject gives the date {header.effective}, but the body gives {days[0]}."
        ledger.doubt("subject_date", message, header.effective_source, "series.0.effective_date")


def _check_move(memo: Memo, move: Move, ledger: Ledger) -> None:
    """One of the subject's roots must have terms, which lead to its new symbol on its day."""
    own = [index for index, one in enumerate(memo.series) if one.old_symbol == move.old]
    if not own:
        if not any(one.symbol == move.old == move.new for one in memo.series):
            message = f"The subject names {move.old}, but the body gives it no terms."
            ledger.doubt("subject_symbol", message, move.source, "subject")
        return
    reached = {move.old}
    for series in memo.series:
        if series.old_symbol in reached:
            reached.add(series.symbol or "")
    dates = [memo.series[index].symbol_date for index in own]
    changes_on_a_day = move.date and move.new != move.old and not memo.anticipated
    if move.new and move.new not in reached:
        given = memo.series[own[-1]].symbol or "an undecided symbol"
        message = f"The subject changes {move.old} to {move.new}, but the body to {given}."
        ledger.doubt("subject_symbol", message, move.source, f"series.{own[-1]}.symbol")
    elif changes_on_a_day and move.date not in dates:
        message = f"The subject changes {move.old} on {move.date}, the body on {dates[-1]}."
        ledger.doubt("subject_date", message, move.source, f"series.{own[-1]}.symbol_date")
