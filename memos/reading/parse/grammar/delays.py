"""The legs whose settlement a memo delays, beyond those that wait by the rules."""

from collections.abc import Sequence
from dataclasses import replace

from adjustments.settlement.rules import departures_only
from adjustments.terms import Leg, Memo, Series
from memos.reading.parse.grammar.components import WHOSE, legs_named
from memos.reading.parse.grammar.sentences import (
    SUPPOSED,
    VERB,
    rest_of_clause,
    root_words,
    sentences,
    subject_before,
)
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

_WORTH_A_LOOK = rx(r"delay|defer|suspend|not (?:be )?settle", "OCC will delay it")
# What is delayed follows the first, and comes before the second.
_DELAYS = rx(
    rf"(?:{VERB}(?:delay|defer|suspend)[a-z]{{0,3}}|\bdelays) (?:the )?(?:settlement|delivery)\b",
    "OCC will delay settlement of the ACME component",
)
_IS_DELAYED = rx(
    rf"{VERB}(?:subject to delayed settlement|(?:delayed|deferred)\b(?! settlement)"
    r"|(?P<waits>settled? (?:through \S{1,10} )?until))",
    "Settlement of the warrants will be delayed",
    "The warrants will not settle until they are issued",
)
_DENIED = rx(r"\b(?:not|no longer|cease)", "no longer")
_UNTIL = rx(r"\b(?:until|pending|while|because|as|since)\b", "until it trades")
_STILL = rx(r"\b(?:until|pending)\b(?! now)", "has delayed it until it trades")
_ENDS_A_DELAY = rx(
    r"no longer (?:be )?(?:delay|subject to delayed)|(?:lift|end|remov)\w{0,3} the delay",
    "is no longer subject to delayed settlement",
)
_ON_TIME = rx(
    r"\bwill (?:continue to )?(?:settle|be settled) (?:through|at|via|normally|as usual)",
    "The ACME component will settle through NSCC",
)
_EVERYTHING = rx(
    r"(?:[\s,.]{0,3}(?:of|for|the|all|entire|any|and|options?|deliverable|exercises?|assignments?"
    r"|activity|exercise/assignment|settlement|(?-i:[1-4]?[A-Z]{1,6}\d(?:/\w{1,8}){0,9}))\b){0,20}"
    r"[\s,.]{0,5}$",
    "of all ACME1 exercise and assignment activity",
)
_PART = rx(r"\b(?:components?|portions?|shares|warrants?|rights|units)\b", "the warrants")
_UNFIXED = rx(r"cash|dividend|consideration|fraction|election|proceeds|amount", "the dividend")


def with_delays(memo: Memo, prose: Sequence[Passage], ledger: Ledger) -> Memo:
    if not any(_WORTH_A_LOOK.search(each.text) for each in prose):
        return memo
    said = [*sentences(prose)]
    if not memo.series:
        _doubt_a_release(memo, said, ledger)
        return memo
    on_time = [
        subject_before(each.text, found.start())
        for each in said
        if (found := _ON_TIME.search(each.text))
    ]
    series = list(memo.series)
    for sentence in said:
        if (what := _what_is_delayed(sentence.text)) is None:
            continue
        chosen = [_legs(what, each, series, on_time) for each in series]
        if not any(chosen):
            _doubt(what, sentence, ledger)
        for at, legs in enumerate(chosen):
            marked = (replace(x, delayed=True) if x in legs else x for x in series[at].legs)
            series[at] = departures_only(replace(series[at], legs=tuple(marked)))
    return replace(memo, series=tuple(series))


def _what_is_delayed(sentence: str) -> str | None:
    """The words for what a sentence delays, or None where it delays nothing."""
    if not _WORTH_A_LOOK.search(sentence):
        return None
    found = _DELAYS.search(sentence) or _IS_DELAYED.search(sentence)
    if found is None or SUPPOSED.search(sentence, 0, found.end()):
        return None
    recalled = found[0].lower().startswith("ha") and not _STILL.search(sentence, found.end())
    # It takes a denial to make "settle until" a delay.
    if recalled or bool(_DENIED.search(found[0])) != bool(found.groupdict().get("waits")):
        return None
    if found.re is _IS_DELAYED:
        return subject_before(sentence, found.start())
    return _UNTIL.split(rest_of_clause(sentence, found.end()))[0]


def _legs(what: str, series: Series, every: list[Series], on_time: list[str]) -> list[Leg]:
    """The legs of one series that these words delay. Another sentence may let some settle."""
    whose = {word[0] for found in WHOSE.finditer(what) for word in root_words(found[0])}
    meant = [each.legs for each in every if whose & {*each.roots}]
    if meant and series.legs not in meant:
        return []
    if not _EVERYTHING.match(WHOSE.sub(" ", what)):
        return legs_named(what, series)
    prompt = [leg for each in on_time for leg in legs_named(each, series)]
    return [leg for leg in series.legs if leg not in prompt]


def _doubt(what: str, sentence: Passage, ledger: Ledger) -> None:
    """Cash that is not yet fixed waits anyway, but a security must not pass for settling."""
    if _PART.search(what) and not _UNFIXED.search(what):
        message = f"{sentence.quoted} delays a leg, but it is not clear which. Mark it as delayed."
        ledger.doubt("unclear_delay", message, sentence, "series.0.legs")


def _doubt_a_release(memo: Memo, said: list[Passage], ledger: Ledger) -> None:
    """Only terms can end a delay, so a memo that ends one in words alone needs them typed in."""
    for sentence in said if memo.symbols else ():
        found = _ENDS_A_DELAY.search(sentence.text)
        if found and not SUPPOSED.search(sentence.text):
            message = (
                f"{sentence.quoted} ends a delay, but no terms were read. Add the deliverable as "
                "a series, from the day that it settles again."
            )
            ledger.doubt("no_terms", message, sentence, "series")
            return
