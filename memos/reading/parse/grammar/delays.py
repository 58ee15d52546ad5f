"""The legs whose settlement a memo delays, beyond those that wait by the rules."""

from collections.abc import Sequence
from dataclasses import replace

from adjustments.settlement.rules import departures_only
from adjustments.terms import Leg, Memo, Series
from memos.reading.parse.grammar.components import legs_named
from memos.reading.parse.grammar.directives.sentences import root_words, sentences
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_WORTH_A_LOOK = rx("delay|defer|suspend", "OCC will delay it")
_STAYS = part(
    r"(?:will (?:\w+ )?(?:be|remain|continue to be)|is|are|remains?|continues? to be)"
    r"(?: also| still)?",
    "will continue to be",
)
_UNTIL = part(r"(?=\b(?:until|pending|while|because|as|since)\b|[.;]?\s*$)", "until it trades")
_DELAYS = [
    rx(
        r"\b(?:will (?:\w+ ){0,3}?(?:delay|defer|suspend)|is delaying|has delayed|delays)"
        rf" (?:the )?(?:settlement|delivery)(?P<what>.{{0,300}}?){_UNTIL}",
        "OCC will delay settlement of the ACME component until it trades",
    ),
    rx(
        rf"\b(?:settlement|delivery)(?P<what>.{{0,300}}?) {_STAYS} (?:delayed|deferred)",
        "Settlement of the warrants will be delayed",
    ),
    rx(
        rf"^(?P<what>.{{0,300}}?) {_STAYS} (?:subject to delayed settlement|delayed\b)",
        "The ACME component is subject to delayed settlement",
    ),
]
_NOT_SO = rx(
    r"\b(?:if|unless|should|may(?! \d)|might|could|would|in the event|not|no longer)\b",
    "If it cannot deliver",
)
_ON_TIME = rx(
    r"(?P<what>[^;]{0,200}?) will (?:continue to )?(?:settle|be settled) "
    r"(?:through|at|via|normally)",
    "The ACME component will settle through NSCC",
)
# These say whose deliverable is meant, and name no part of it.
_WHOSE = rx(
    r"\b(?:of|for|in) (?:the |all )?(?:adjusted )?(?-i:[A-Z\d/]{1,40}) "
    r"(?:deliverable|options?|contracts?|exercise|futures)",
    "of the ACME1 deliverable",
)
_EVERYTHING = rx(
    r"^(?:\s*(?:of|for|the|all|entire|any|and|options?|deliverable|exercises?|assignments?|activity"
    r"|exercise/assignment|(?-i:[1-4]?[A-Z]{1,6}\d(?:/\w{1,8}){0,9}))\b)*\s*$",
    "of all ACME1 exercise and assignment activity",
)
_PART = rx(r"\b(?:components?|portions?|shares|warrants?|rights|units)\b", "the warrants")
_UNFIXED = rx(r"cash|dividend|consideration|fraction|election|proceeds|amount", "the dividend")


def with_delays(memo: Memo, prose: Sequence[Passage], ledger: Ledger) -> Memo:
    if not (memo.series and any(_WORTH_A_LOOK.search(each.text) for each in prose)):
        return memo
    said = [*sentences(prose)]
    on_time = [found["what"] for each in said if (found := _ON_TIME.match(each.text))]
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
    found = next(filter(None, (pattern.search(sentence) for pattern in _DELAYS)), None)
    if found is None or _NOT_SO.search(sentence, 0, found.end()):
        return None
    # What comes before "but" is about another leg.
    return rx(r"\b(?:but|while|whereas)\b|, and\b(?= settlement)").split(found["what"])[-1]


def _legs(what: str, series: Series, every: list[Series], on_time: list[str]) -> list[Leg]:
    whose = {word[0] for found in _WHOSE.finditer(what) for word in root_words(found[0])}
    roots = {root for each in every for root in each.roots}
    if whose & roots and not any(
        each.legs == series.legs and whose & {*each.roots} for each in every
    ):
        return []
    what = _WHOSE.sub(" ", what)
    prompt = [leg for each in on_time for leg in legs_named(_WHOSE.sub(" ", each), series)]
    if _EVERYTHING.match(what):
        return [leg for leg in series.legs if leg not in prompt]
    return legs_named(what, series)


def _doubt(what: str, sentence: Passage, ledger: Ledger) -> None:
    """Cash that is not yet fixed waits anyway, but a security must not pass for settling."""
    if _PART.search(what) and not _UNFIXED.search(what):
        message = f"{sentence.quoted} delays a leg, but it is not clear which. Mark it as delayed."
        ledger.doubt("unclear_delay", message, sentence, "series.0.legs")
