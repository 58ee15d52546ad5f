"""A memo's text to its values. `read_text` is the way in."""

from adjustments.findings import errors_in
from adjustments.terms import Kind, Memo
from memos.reading.parse.accounting import account_for_remarks, check_securities
from memos.reading.parse.agreement import check_effect, check_subject, check_terms_found
from memos.reading.parse.body import Body, Pairing, read_body
from memos.reading.parse.columns import by_shape, in_order
from memos.reading.parse.directives import with_directives
from memos.reading.parse.header import Header, read_header
from memos.reading.parse.kinds import kinds_of, with_kind
from memos.reading.parse.ledger import Ledger
from memos.reading.parse.narrative import background_of, references_in, symbols_in_notice
from memos.reading.parse.restated import check_restated
from memos.reading.parse.settlement import with_settlement
from memos.reading.result import Reading, Refused
from memos.reading.text.layout import clean
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_OF_THE_TRADE = rx(
    r"\bOCC\b|\bclearing\b|\b(?:option|futures?) (?:symbol|contract|serie)|\bdeliverable"
)
_UNTITLED = rx(r"deliverable per contract")


def read_text(source: str) -> Reading:
    """Raises `Refused` where the text is no memo."""
    text = clean(source)
    reading, body = _read(text, in_order)
    if body.scattered and errors_in(reading.findings):
        # Held to the same checks, so it wins only where it accounts for everything.
        other, _ = _read(text, by_shape)
        if other.memo.series and not errors_in(other.findings):
            return other
    return reading


def _read(text: str, pair: Pairing) -> tuple[Reading, Body]:
    ledger = Ledger()
    header = read_header(text, ledger)
    body = read_body(Passage(text).cut(header.end), header, pair, ledger)
    if not body.series and not _is_notice(header, text):
        raise Refused(
            "not_a_memo",
            "The file is not a memo: it has no contract terms, and no OCC memo's date and subject.",
        )
    prose = body.prose()
    kinds = kinds_of(header.event, " ".join(passage.text for passage in prose), body.series)
    symbols = [*header.symbols, *(root for series in body.series for root in series.roots)]
    if not body.series:
        symbols += symbols_in_notice(body.whole, Kind.CONSOLIDATION in kinds)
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
        background=background_of(body, ledger.remarks),
    )
    memo = with_settlement(memo, body.passages(), ledger)
    memo = with_directives(memo, header, body, ledger)
    check_terms_found(memo, header, body, ledger)
    check_securities(memo, body, ledger)
    check_subject(memo, header, ledger)
    check_effect(memo, header, ledger)
    check_restated(memo, header, prose, ledger)
    account_for_remarks(memo, body, ledger)
    return Reading(memo, text, ledger.spans, ledger.located_doubts()), body


def _is_notice(header: Header, text: str) -> bool:
    signs = header.number or header.moves or _OF_THE_TRADE.search(text)
    return bool(
        signs and (header.title or (header.number and header.date) or _UNTITLED.search(text))
    )
