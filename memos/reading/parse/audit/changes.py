"""Prose that speaks of changing a contract must show in the reading, or stop the memo."""

import datetime as dt
import re
from collections.abc import Iterator

from adjustments.terms import Kind, Memo
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.sentences import sentences
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import dates_in
from memos.reading.text.passage import Found, Passage
from memos.reading.text.patterns import ROOT, TICKER, part, rx

_WILL_BE = part(r"(?:(?:will|shall|to) (?:\w+ )?be|is|are)(?: \w+ly| being| now)?", "will be")
_STRIKES = part(r"(?:strikes?|(?:strike|exercise|settlement) prices?)", "strike price")
_CHANGES_STRIKES = part(
    rf"{_STRIKES}\b.{{0,80}}?{_WILL_BE} (?:reduced|decreased|divided|lowered|adjusted|cut|halved)"
    rf"|{_STRIKES} (?:will )?(?:falls?|drops?|go(?:es)? down|comes? down) by"
    rf"|(?:reduc|decreas|divid(?!end)|lower|cut|subtract|deduct)\w* (?:\S+ ){{0,5}}?{_STRIKES}",
    "Strike prices will be reduced by $1.75",
    "by decreasing the strike price",
)
_CONTRACTS = part(r"\b(?:options?|contracts?|series|futures?|calls?|puts?)\b", "series")
_ADJUSTS = part(
    rf"{_CONTRACTS}.{{0,80}}?{_WILL_BE} adjusted\b|will adjust\b", "every QPM series is adjusted"
)
_CHANGES_DELIVERABLE = part(
    rf"deliverable\b.{{0,80}}?\b(?:(?:will|shall) (?:\w+ )?(?:be(?:come)?|change|consist|include)"
    r"(?! (?:settled|delivered|subject|delayed))|becomes|is now|changes)\b"
    rf"|{_CONTRACTS}.{{0,40}}?\b(?:will|shall|now) (?:\w+ )?"
    r"(?:deliver|represent|call for|cover)s? [\d$]",
    "The deliverable will be",
    "Each contract will deliver 20",
)
_TERM = part(
    r"(?:deliverable(?: ?(?:per|/) ?contract)?|multiplier|strike divisor) ?: ?[\d$]",
    "New Multiplier: 100",
)
_EXPIRES_EARLY = part(
    rf"{_CONTRACTS}.{{0,120}}?(?:(?:expir|matur).{{0,60}}?{_WILL_BE} (?:advanced|accelerated"
    r"|brought forward)|(?:now|instead) expires? on|expires? early)",
    "Later series now expire on",
)
_CHANGES_SYMBOL = part(
    rf"(?:(?-i:{ROOT})|option symbol) (?:options )?(?:will |to )?(?:changes? to|becomes?) "
    r"(?-i:\d?[A-Z]{1,6}\d[A-Z]?)\b",
    "MRWK changes to MRWK1",
)
_SPEAKS_OF_A_CHANGE = rx(
    rf"{_CHANGES_STRIKES}|{_ADJUSTS}|{_CHANGES_DELIVERABLE}|{_TERM}"
    rf"|(?P<expiry>{_EXPIRES_EARLY})|{_CHANGES_SYMBOL}",
    "MRWK changes to MRWK1",
)
_OF_STRIKES = rx(_CHANGES_STRIKES)
_A_FEW_WORDS = part(r"\w*+(?:\W++\w++){0,12}?\W++", " for all series, ")
_OF_EXPIRY = rx(
    rf"\b(?:new|early|earlier|advanced?|accelerated?|forward)\b{_A_FEW_WORDS}(?:expir|matur)"
    rf"|\b(?:expir|matur){_A_FEW_WORDS}(?:early|earlier|advanced|accelerated|forward|instead)\b",
    "The new last day, on which all series expire,",
    "They expire early",
)
_OF_RIGHTS = rx(r"\b(?:rights?|warrants?|offer(?:ing)?)\b", "The rights expire early")
_NOT_SO = rx(
    r"\b(?:if|unless|should|may(?! \d)|might|could|would|in the event|whether|when(?:ever)?|once"
    r"|in (?:that|such a?|which) ?case|not|no|nor|never|neither|none|ordinarily|generally|had)\b",
    "If the merger closes",
)
_NAMES_A_SECURITY = rx(
    rf"\(\"?(?-i:(?!OCC|NSCC|DTC|SEC|ET|CT|FLEX|NYSE){TICKER})\"?\)"
    r"|symbols? ?:|(?-i:\b[A-Z]{2,6}\d\b)",
    'Quillon Paper Mills ("QPM")',
)


def names_a_security(memo: Memo, header: Header, body: Body) -> bool:
    return bool(memo.symbols or _NAMES_A_SECURITY.search(f"{header.title}\n{body.whole.text}"))


def check_notice(memo: Memo, header: Header, body: Body, ledger: Ledger) -> None:
    """A notice of a rule may tell how contracts are adjusted, but then it names no security."""
    if memo.series or not names_a_security(memo, header, body):
        return
    told = {each.kind for each in memo.directives}
    if told & {"call_off", "postpone"}:
        return  # It recalls the terms that it undoes.
    for sentence, found in _stating(_SPEAKS_OF_A_CHANGE, body.whole):
        read = "expire" in told or (Kind.CONSOLIDATION in memo.kinds and not found["expiry"])
        if not read:
            message = f"{sentence.quoted} speaks of changing a contract, but no terms were read."
            ledger.doubt("no_terms", message, sentence, "series")
            return


def check_prose(memo: Memo, body: Body, ledger: Ledger) -> None:
    """Beside the terms, a sentence may change the strikes or the expiry in unknown words."""
    if not memo.series or memo.anticipated:
        return
    # A later memo recalls what the first did to the strikes.
    recalls = memo.cash_in_lieu or Kind.DETERMINATION in memo.kinds
    strikes = recalls or any(one.strike_divisor != 1 or one.strike_reduction for one in memo.series)
    in_words = any(not each.restriction for each in memo.directives)
    expiry = in_words or any(one.accelerated_to for one in memo.series)
    for passage in body.prose():
        if not strikes:
            _check_strikes(passage, ledger)
        if not expiry:
            _check_expiry(passage, memo.date, ledger)


def _check_strikes(passage: Passage, ledger: Ledger) -> None:
    if "strike" in (lower := passage.text.lower()) or " price" in lower:
        for each, _ in _stating(_OF_STRIKES, passage):
            message = f"{each.quoted} speaks of changing the strikes, but none was read."
            ledger.doubt("no_terms", message, each, "series.0.strike_divisor")


def _check_expiry(passage: Passage, today: dt.date | None, ledger: Ledger) -> None:
    if "expir" in (lower := passage.text.lower()) or "matur" in lower:
        for each, _ in _stating(_OF_EXPIRY, passage):
            ahead = any(day >= (today or day) for day in dates_in(each.text))
            if ahead and on_topic([each]) and not _OF_RIGHTS.search(each.text):
                message = f"{each.quoted} speaks of an early expiry, but none was read."
                ledger.doubt("no_terms", message, each, "series.0.accelerated_to")


def _stating(change: re.Pattern[str], passage: Passage) -> Iterator[Found]:
    """Each sentence that states the change and does not deny it, with its match."""
    for sentence in sentences([passage]):
        found = change.search(sentence.text)
        if found and not _NOT_SO.search(sentence.text, 0, found.end()):
            yield sentence, found
