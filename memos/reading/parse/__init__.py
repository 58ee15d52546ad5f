"""A memo's text to its values. `read_text` is the way in, and runs layout, grammar and audit."""

from dataclasses import replace

from adjustments.terms import Kind, Memo
from memos.reading.parse.audit.accounting import account_for_remarks, check_securities
from memos.reading.parse.audit.agreement import (
    check_effect,
    check_flags,
    check_subject,
    check_symbols,
    check_terms_found,
)
from memos.reading.parse.audit.changes import check_notice, check_prose, names_a_security
from memos.reading.parse.audit.restated import check_restated
from memos.reading.parse.grammar.body import read_body
from memos.reading.parse.grammar.delays import with_delays
from memos.reading.parse.grammar.directives import with_directives
from memos.reading.parse.grammar.directives.restrictions import with_restrictions
from memos.reading.parse.grammar.header import Header, read_header
from memos.reading.parse.grammar.key_dates import key_dates_in
from memos.reading.parse.grammar.kinds import kinds_in_title, kinds_of, with_kind
from memos.reading.parse.grammar.narrative import references_in, symbols_in_notice
from memos.reading.parse.grammar.prose import background_of, prose_of
from memos.reading.parse.grammar.securities import with_securities_described
from memos.reading.parse.grammar.settlement import with_settlement
from memos.reading.parse.layout import lay_out
from memos.reading.parse.layout.furniture import number_in
from memos.reading.parse.ledger import Ledger
from memos.reading.result import Reading, UnreadableFile
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_OF_THE_TRADE = rx(
    r"\bOCC\b|\bclearing\b|\b(?:option|futures?) (?:symbol|contract|serie)|\bdeliverable",
    "Clearing Members",
)
_UNTITLED = rx(r"deliverable per contract")


def read_text(source: str) -> Reading:
    """Raises `UnreadableFile` where the text is no memo."""
    page, ledger = lay_out(source), Ledger()
    text = page.told
    header = read_header(text, ledger, page.text)
    header.number = header.number or number_in(page.furniture)
    body = read_body(Passage(text).cut(header.end), header, ledger)
    if not body.series and not _is_notice(header, page.text):
        raise UnreadableFile(
            "not_a_memo",
            "The file is not a memo: it has no contract terms, and no OCC memo's date and subject.",
        )
    prose = body.prose()
    kinds = kinds_of(header.event, " ".join(passage.text for passage in prose), body.series)
    symbols = [*header.symbols, *(root for series in body.series for root in series.roots)]
    if not body.series:
        symbols += symbols_in_notice(body.whole, Kind.CONSOLIDATION in kinds_in_title(header.title))
    memo = Memo(
        number=header.number,
        date=header.date,
        issuer=header.issuer,
        subject=header.title,
        anticipated=header.anticipated if body.series else "anticipated" in header.event.lower(),
        revision=header.revision,
        kinds=with_kind(kinds, Kind.CANCELLATION) if body.cancelled else kinds,
        symbols=tuple(dict.fromkeys(symbols)),
        references=references_in(
            Passage(text).cut(header.source.start if header.source else 0), header.number
        ),
        series=tuple(body.series),
    )
    memo = with_securities_described(memo, body, ledger)
    memo = with_settlement(memo, header, body.passages(), ledger)
    memo = with_directives(memo, header, body, ledger)
    kept = prose_of(body, ledger)
    memo = with_delays(memo, kept, ledger)
    memo = with_restrictions(memo, header, kept, ledger)
    key_dates = key_dates_in(Passage(text), memo.date, ledger)
    memo = replace(memo, background=background_of(kept), key_dates=key_dates)

    check_notice(memo, header, body, ledger)
    check_prose(memo, body, ledger)
    check_terms_found(memo, header, body, ledger)
    check_securities(memo, body, ledger)
    check_symbols(memo, text[: header.end + 20], ledger)
    check_subject(memo, header, ledger)
    check_flags(memo, header, ledger)
    check_effect(memo, header, ledger)
    check_restated(memo, header, prose, ledger)
    account_for_remarks(memo, body, ledger)
    about_contracts = memo.series or memo.directives or names_a_security(memo, header, body)
    if not (about_contracts or memo.references or ledger.doubts):
        # "Distribution of a Handbook" is no corporate event.
        memo = replace(memo, kinds=(Kind.NOTICE,))
    parts = {
        "heading": [(0, header.end)],
        "label": [section.label.span for section in body.sections if section.kind != "table"],
        "wording": [section.value.span for section in body.sections],
        "prose": [each.span for each in kept],
        "disclaimer": page.disclaimers,
    }
    doubts = (*page.doubts, *ledger.located_doubts())
    return Reading(memo, page.text, ledger.spans, doubts, parts=parts, furniture=page.furniture)


def _is_notice(header: Header, text: str) -> bool:
    signs = header.number or header.moves or _OF_THE_TRADE.search(text)
    return bool(
        signs and (header.title or (header.number and header.date) or _UNTITLED.search(text))
    )
