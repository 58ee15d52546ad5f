"""Broker-to-broker settlement and suspended automatic exercise: their start, or their end."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from adjustments.checks.directives import TOPICS
from adjustments.settlement.rules import routed
from adjustments.symbols import base_root
from adjustments.terms import ENDED_BY, Directive, Memo, Restriction, Series
from memos.reading.parse.grammar.components import legs_named
from memos.reading.parse.grammar.directives.expiries import MOST_ROOTS
from memos.reading.parse.grammar.directives.sentences import root_words, sentences
from memos.reading.parse.grammar.directives.tables import roots_listed
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of, dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_BTB = part(TOPICS["broker_to_broker"], "broker-to-broker")
_AUTO = part(
    rf"{TOPICS['no_automatic_exercise']}d?|\bautomatically exercised?|\bexercised automatically",
    "Ex by Ex",
    "exercised automatically",
)
_NSCC = part(r"\bNSCC\b|\bnational securit(?:y|ies) clearing|\bCNS\b", "NSCC")
_FEW = r"(?:[^\s.]{1,30} ){0,4}?"
_SEVERAL = r"(?:[^\s]{1,30} ){0,12}?"
_SETTLE_BY = part(
    rf"subject to {_FEW}|(?:settled?|settles|made|effected|moved?|switch(?:ed)?) {_FEW}",
    "be settled on a ",
)
_STOPS = part(
    r"end(?:s|ed)?|ceased?|ceases|lifted|removed|terminated|discontinued|rescinded|withdrawn"
    r"|no longer",
    "is lifted",
)
_TAKEN_OUT = part(
    r"(?:remov|withdraw|exclud|exempt|suspend)\w{0,3}|tak(?:en?|ing)", "removed", "withdrawn"
)
_BACK = part(
    r"again|resum\w{1,3}|restor\w{1,3}|reinstat\w{1,3}|return\w{0,3}|revert\w{0,3}|back", "resumes"
)
_BEGINS = {
    "broker_to_broker": rx(
        rf"\b(?:will|shall|must|is|are|now|remains?|continues?) {_FEW}{_SETTLE_BY}{_BTB}"
        rf"|\b(?:settles?|settlement (?:will be|is)) (?:on a )?{_BTB}"
        rf"|{_BTB} settlement {_FEW}(?:appl(?:y|ies)|begins?|in effect|required)"
        rf"|{_NSCC}\)? {_FEW}(?:no longer|stopped|stop|not|ceased? to) (?:accept|take|settle)"
        rf"|\b(?:no longer|not) (?:be )?eligible {_FEW}{_NSCC}",
        "will be subject to broker-to-broker settlement",
        "NSCC has stopped accepting the stock",
    ),
    "no_automatic_exercise": rx(
        rf"\b{_TAKEN_OUT} {_SEVERAL}(?:from|out of) {_FEW}\(?{_AUTO}"
        rf"|\b(?:no|suspend\w{{0,3}}) (?:the )?{_AUTO}"
        rf"|\b(?:not|no longer) (?:be )?(?:subject to {_FEW}|eligible for {_FEW})?{_AUTO}"
        rf"|{_AUTO}\)? {_SEVERAL}(?:suspended|not apply|not be applied)",
        "will be removed from Exercise by Exception",
        "are not exercised automatically",
    ),
}
_ENDS = {
    "broker_to_broker": rx(
        rf"\b(?:no longer|cease to) (?:be )?{_SETTLE_BY}{_BTB}"
        rf"|{_BTB} (?:settlement|basis|procedures?) {_SEVERAL}{_STOPS}\b"
        rf"|\b(?:remov|lift|end|terminat|discontinu)\w{{0,3}} (?:from |the )?{_BTB}"
        rf"|\b{_BACK} {_SEVERAL}\(?{_NSCC}|{_NSCC}\)? {_FEW}{_BACK}\b",
        "will no longer be subject to broker-to-broker settlement",
        "are again eligible for settlement through NSCC",
    ),
    "no_automatic_exercise": rx(
        rf"\b{_BACK} {_SEVERAL}\(?{_AUTO}|{_AUTO}\)? {_SEVERAL}{_BACK}\b"
        rf"|\bno longer (?:be )?{_TAKEN_OUT} from {_FEW}{_AUTO}"
        rf"|\b(?:subject to|in the) (?:normal|usual|standard) {_FEW}{_AUTO}"
        rf"|\bsuspension of {_FEW}{_AUTO} {_FEW}{_STOPS}\b",
        "will again be subject to normal Ex by Ex processing",
    ),
}
_DENIED = rx(
    rf"\b(?:not|no longer) (?:be |been )?(?:{_TAKEN_OUT}|{_SETTLE_BY}{_BTB})", "will not be removed"
)
_COMPONENT = rx(
    rf"^(?:.*{_NSCC})?(?P<what>.*)\b(?:component|portion)s?\b.*{_BTB}",
    "A component: broker to broker",
)
_MENTIONED = rx(rf"{_BTB}|{_AUTO}|{_NSCC}", "NSCC")
_SUPPOSED = rx(
    r"\b(?:if|unless|should|may(?! \d)|might|could|would|in the event|whether)\b", "If it is halted"
)
# An end is often promised for a day that nobody knows yet.
_SOME_DAY = rx(
    r"\b(?:when|once|until|after|upon|as soon as|unknown)\b(?! (?:\w+ ){0,2}\d)", "once it trades"
)
_RECALLED = rx(
    rf"\b(?:was|were|had been|since)\b|\b(?:through|before|prior to) {ANY_DATE}",
    "Activity through May 6, 2024 remains subject to it",
)
_FROM = rx(
    r"\b(?:effective|beginning|starting|commencing|as of|on (?:and|or) after|from)"
    rf"[a-z\s,/]{{1,50}}?(?P<date>{ANY_DATE})",
    "Starting with exercises made on May 6, 2024",
)
_END_IN_TITLE = rx(
    rf"(?:removal|end|termination|lifting) (?:of|from) {_BTB}|resum|reinstat|restor|return to",
    "Removal of Broker-to-Broker Settlement",
)


class _Said(NamedTuple):
    sentence: Passage
    day: dt.date | None


def with_restrictions(memo: Memo, header: Header, told: Sequence[Passage], ledger: Ledger) -> Memo:
    if memo.anticipated or not any(_MENTIONED.search(each.text) for each in told):
        return memo
    stated = [each for each in sentences(told) if _MENTIONED.search(each.text)]
    for restriction in ENDED_BY:
        ends = [each for each in stated if _ends(restriction, each.text)]
        begins = [each for each in stated if each not in ends and _begins(restriction, each.text)]
        if not _is_about(restriction, header, begins + ends):
            continue
        start, end = _first(begins, memo, header), _first(ends, memo, header, ending=True)
        title = f"{header.title} {header.flags}"
        if not end and rx(TOPICS[restriction]).search(title) and _END_IN_TITLE.search(header.event):
            continue  # The subject announces an end, so a start is only recalled.
        if start and not (end and start.day and end.day and end.day <= start.day):
            memo = _with_start(memo, restriction, start, header, told, ledger)
        if end:
            roots = _roots(memo, end, header, told, ledger)
            memo = _with(memo, [Directive(ENDED_BY[restriction], root, end.day) for root in roots])
    return memo


def _begins(restriction: Restriction, sentence: str) -> bool:
    found = _BEGINS[restriction].search(sentence)
    if found is None:
        return False
    return not any(
        each.search(sentence, 0, found.end()) for each in (_SUPPOSED, _RECALLED, _DENIED)
    )


def _ends(restriction: Restriction, sentence: str) -> bool:
    hedged = _SUPPOSED.search(sentence) or _SOME_DAY.search(sentence)
    return not hedged and bool(_ENDS[restriction].search(sentence))


def _is_about(restriction: Restriction, header: Header, found: list[Passage]) -> bool:
    """What NSCC does or does not take means broker to broker only in a memo that says so."""
    named = rx(_BTB if restriction == "broker_to_broker" else _AUTO)
    texts = [header.title, header.flags, *(each.text for each in found)]
    return bool(found) and any(map(named.search, texts))


def _first(found: list[Passage], memo: Memo, header: Header, ending: bool = False) -> _Said | None:
    """The first of the sentences to give a day, or else the first, with the memo's day."""
    for sentence in found:
        if dated := _FROM.search(sentence.text):
            return _Said(sentence, date_of(dated["date"]))
    if not found:
        return None
    # A start that is put too early only warns early, but an end must not come before its day.
    named = [day for each in found for day in dates_in(each.text)] if ending else []
    stated = (header.effective, *(series.effective_date for series in memo.series))
    # An update bears the date of the event, which may be long past.
    ahead = [day for day in (*named, *stated) if day and memo.date and day >= memo.date]
    usual = header.effective if not (memo.series or memo.revision) else None
    return _Said(found[0], next(iter(ahead), usual or memo.date))


def _with_start(
    memo: Memo,
    restriction: Restriction,
    said: _Said,
    header: Header,
    told: Sequence[Passage],
    ledger: Ledger,
) -> Memo:
    if restriction == "broker_to_broker":
        memo = replace(memo, series=tuple(_rerouted(each, said) for each in memo.series))
    roots = _roots(memo, said, header, told, ledger)
    return _with(memo, [Directive(restriction, root, said.day) for root in roots])


def _rerouted(series: Series, said: _Said) -> Series:
    """The terms with the securities that go broker to broker marked, where they are named."""
    named = _COMPONENT.match(said.sentence.text)
    chosen = legs_named(named["what"], series) if named else []
    if any(leg.kind == "security" for leg in chosen):
        legs = (
            replace(leg, via="broker_to_broker")
            if leg in chosen and leg.kind == "security"
            else leg
            for leg in series.legs
        )
        return replace(series, legs=tuple(legs))
    at_once = said.day and series.effective_date and said.day <= series.effective_date
    return routed(series, True) if at_once else series


def _roots(
    memo: Memo, said: _Said, header: Header, told: Sequence[Passage], ledger: Ledger
) -> list[str]:
    """Those of the terms, the subject, a table or the sentence, whichever comes first."""
    options = [each for each in memo.series if each.product == "option"]
    roots = [root for each in options for root in each.roots_from(said.day or dt.date.min)]
    roots = roots or [
        root
        for move in header.moves
        if move.product == "option"
        for root in (move.old, move.new)
        if root
    ]
    roots = roots or roots_listed(told, ledger) or [*_named_as_options(said.sentence.text)]
    if len(roots := [*dict.fromkeys(roots)]) > MOST_ROOTS:
        ledger.doubt("too_long", f"The list has more than {MOST_ROOTS} roots.", None)
        return []
    ledger.mark(f"directives.{len(memo.directives)}", said.sentence)
    named = {base_root(word[0]) for word in root_words(said.sentence.text)}
    only = [root for root in roots if base_root(root) in named]
    return (
        only if only and not memo.series and rx(r"\bonly\b").search(said.sentence.text) else roots
    )


def _named_as_options(sentence: str) -> Iterator[str]:
    """`ABC` and `2ABC`, of "ABC/2ABC options"."""
    for word in () if sentence.isupper() else root_words(sentence):
        if re.match(
            r"(?:[/,&\s]+(?:and\s+)?[A-Z\d]+)*\s+(?:options?|exercise)", sentence[word.end() :]
        ):
            yield word[0]


def _with(memo: Memo, directives: list[Directive]) -> Memo:
    symbols = dict.fromkeys([*memo.symbols, *(root for each in directives for root in each.roots)])
    return replace(memo, directives=(*memo.directives, *directives), symbols=tuple(symbols))
