"""Broker-to-broker settlement and suspended automatic exercise: for which roots, and when."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from adjustments.checks.directives import TOPICS
from adjustments.symbols import base_root
from adjustments.terms import ENDED_BY, Directive, Leg, Memo, Restriction, Series
from memos.reading.parse.grammar.components import legs_named
from memos.reading.parse.grammar.directives.expiries import MOST_ROOTS
from memos.reading.parse.grammar.directives.restriction_claims import MENTIONED, Claim, claims_in
from memos.reading.parse.grammar.directives.tables import roots_listed
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.sentences import root_words, sentences
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_END_IN_TITLE = rx(
    rf"(?:removal|end|termination|lifting) (?:of|from) {TOPICS['broker_to_broker']}"
    r"|resum|reinstat|restor|return to",
    "Removal of Broker-to-Broker Settlement",
)
_A_CHANGE_BACK = rx(r"\b(?:again|resum|restor|reinstat|return|normal fashion)", "again")
_OPTIONS_FOLLOW = rx(
    r"(?:[/,&\s]{1,3}(?:and )?(?-i:[A-Z\d]{1,8})\b){0,20} (?:options?|exercise|contracts)",
    "/2ACME options",
)
_ROUTINE = rx(r"threshold|\$ ?0?\.01\b", "The threshold is $.01")
_A_PART = rx(r"\b(?:components?|portions?|shares|warrants?|rights|units)\b", "the warrants")


def with_restrictions(memo: Memo, header: Header, told: Sequence[Passage], ledger: Ledger) -> Memo:
    if memo.anticipated or not memo.date or not any(MENTIONED.search(each.text) for each in told):
        return memo
    stated = [each for each in sentences(told) if MENTIONED.search(each.text)]
    whole = " ".join([header.title, header.flags, *(each.text for each in stated)])
    usual = _usual_day(memo, header, memo.date)
    for restriction, topic in TOPICS.items():
        claims = [claim for each in stated for claim in claims_in(each, restriction, memo.date)]
        if memo.symbols and not claims:
            _warn_of_unread(stated, topic, ledger)
        # Most memos say that shares go through NSCC, and many how contracts expire.
        if restriction == "broker_to_broker" and not rx(topic).search(whole):
            claims = [] if memo.series else [*filter(_changes_back, claims)]
        elif restriction == "no_automatic_exercise" and memo.series:
            claims = [each for each in claims if each.restricted or _changes_back(each)]
        by_root: dict[str, list[Claim]] = defaultdict(list)
        for claim in claims:
            for root in _roots(memo, claim, claim.day or usual, header, told, ledger):
                by_root[root].append(claim)
        if len(by_root) > MOST_ROOTS:
            ledger.doubt("too_long", f"The list has more than {MOST_ROOTS} roots.", None)
            continue
        for root, own in by_root.items():
            for directive in _directives(restriction, root, own, usual, header):
                ledger.mark(f"directives.{len(memo.directives)}", own[0].sentence)
                memo = _with_directive(memo, directive, own)
    return memo


def _warn_of_unread(stated: list[Passage], topic: str, ledger: Ledger) -> None:
    for each in stated:
        if rx(topic).search(each.text) and not _ROUTINE.search(each.text):
            message = f"{each.quoted} may begin or end a restriction, but none was read."
            ledger.caution("unread_restriction", message, each, "directives")
            return


def _changes_back(claim: Claim) -> bool:
    return not claim.restricted and bool(_A_CHANGE_BACK.search(claim.sentence.text))


def _usual_day(memo: Memo, header: Header, issued: dt.date) -> dt.date:
    """The day of a claim that gives none. An update's subject has that of an event long past."""
    stated = (header.effective, *(series.effective_date for series in memo.series))
    ahead = [day for day in stated if day and day >= issued]
    own = None if memo.series or memo.revision else header.effective
    return next(iter(ahead), own or issued)


def _roots(
    memo: Memo, claim: Claim, day: dt.date, header: Header, told: Sequence[Passage], ledger: Ledger
) -> list[str]:
    """Those that a claim names, or else all those of the terms, the subject or a table."""
    options = [each for each in memo.series if each.product == "option"]
    moves = [move for move in header.moves if move.product == "option"]
    known = [root for each in options for root in each.roots_from(day)]
    known = known or [root for move in moves for root in (move.old, move.new) if root]
    named = [*_named_as_options(claim.subject)]
    if not known:
        return named or roots_listed([_after(claim.sentence, each) for each in told], ledger)
    chosen = [root for root in known if {root, base_root(root)} & {*named}]
    return [*dict.fromkeys(chosen or known)]


def _after(sentence: Passage, passage: Passage) -> Passage:
    return passage.cut(max(0, sentence.start - passage.start))


def _named_as_options(subject: str) -> Iterator[str]:
    """`ABC` and `2ABC`, of "ABC/2ABC options"."""
    for word in () if subject.isupper() else root_words(subject):
        if _OPTIONS_FOLLOW.match(subject, word.end()):
            yield word[0]


def _directives(
    restriction: Restriction, root: str, claims: list[Claim], usual: dt.date, header: Header
) -> Iterator[Directive]:
    """What one root's claims come to. Where they disagree, the restriction stands."""
    starts = [each.day for each in claims if each.restricted]
    ends = [each.day for each in claims if not each.restricted]
    start = min(filter(None, starts), default=usual) if starts else None
    end = max(filter(None, ends), default=usual) if ends else None
    announced = header.moves and rx(TOPICS[restriction]).search(header.event)
    if announced and _END_IN_TITLE.search(header.event):
        start = None  # It is only recalled.
    if start:
        yield Directive(restriction, root, start)
    if end and (start is None or (any(ends) and start < end)):
        yield Directive(ENDED_BY[restriction], root, end)


def _with_directive(memo: Memo, directive: Directive, claims: list[Claim]) -> Memo:
    series = memo.series
    if directive.kind == "broker_to_broker":
        series = tuple(_rerouted(each, directive, claims) for each in series)
    symbols = tuple(dict.fromkeys([*memo.symbols, *directive.roots]))
    return replace(memo, series=series, directives=(*memo.directives, directive), symbols=symbols)


def _rerouted(series: Series, directive: Directive, claims: list[Claim]) -> Series:
    """The terms with the securities that go broker to broker marked."""
    if directive.root != series.symbol:
        return series
    securities = [leg for leg in series.legs if leg.kind == "security"]

    def named(claim: Claim) -> list[Leg]:
        return legs_named(claim.subject, series) if _A_PART.search(claim.subject) else []

    sent = [leg for each in claims if each.restricted for leg in named(each) or securities]
    spared = [leg for each in claims if not each.restricted for leg in named(each)]
    chosen = [leg for leg in securities if leg in sent and leg not in spared]
    # Terms that began before the restriction are marked only to say which legs it covers.
    later = (directive.date or dt.date.max) > (series.effective_date or dt.date.max)
    if later and chosen == securities:
        return series
    legs = (replace(leg, via="broker_to_broker") if leg in chosen else leg for leg in series.legs)
    return replace(series, legs=tuple(legs))
