"""What single sentences claim of broker-to-broker settlement and automatic exercise.

A claim is that a root is restricted, or that it is not. Each wording is one or the other, and a
denial in its verb turns it round. What is only supposed, recalled or promised is no claim.
"""

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple

from adjustments.calendar import business_day_after
from adjustments.checks.directives import TOPICS
from adjustments.terms import Restriction
from memos.reading.parse.grammar.sentences import (
    SUPPOSED,
    VERB,
    rest_of_clause,
    subject_before,
)
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_BTB = part(TOPICS["broker_to_broker"], "broker-to-broker")
_AUTO = part(TOPICS["no_automatic_exercise"], "Ex by Ex")
_NSCC = part(r"\bNSCC\b|\bnational securit(?:y|ies) clearing|\bCNS\b", "NSCC")
_FEW = r"(?:[^\s.]{1,30} ){0,4}?\(?"
_SEVERAL = r"(?:(?!and\b|but\b)[^\s]{1,30} ){0,10}?\(?"
_MAY_HAVE_VERB = rf"(?:{VERB}|\b(?:no longer |now |again )?)"
_STOPS = r"(?:ends?|ended|ceases?|ceased|lifted|removed|terminated|discontinued|rescinded)\b"
_RESTORE = r"(?:resum|restor|reinstat)e[ds]?\b"

# The wordings for being under each restriction.
_RESTRICTED: dict[Restriction, list[re.Pattern[str]]] = {
    "broker_to_broker": [
        rx(
            rf"{VERB}(?:subject to|settled?|made|effected|moved?|switch(?:ed)?|on) {_FEW}{_BTB}",
            "will be subject to broker-to-broker settlement",
        ),
        rx(
            rf"(?<!to\s)\b(?:no longer )?settles? (?:on a )?{_BTB}|{VERB}{_BTB}",
            "Exercises settle on a broker to broker basis",
        ),
        rx(
            rf"{_BTB} settlement {_FEW}{_MAY_HAVE_VERB}"
            r"(?:appl(?:y|ies)|begins?|in effect|required)",
            "Broker-to-broker settlement will apply",
        ),
    ],
    "no_automatic_exercise": [
        rx(
            rf"{VERB}(?:remov|withdraw|exclud|exempt|suspend|tak)[a-z]{{0,3}} {_SEVERAL}"
            rf"(?:from|out of) {_FEW}{_AUTO}",
            "will be removed from Exercise by Exception",
        ),
        rx(rf"(?:\bno|{VERB}suspend\w{{0,3}}) (?:the )?{_AUTO}", "There is no automatic exercise"),
        rx(rf"{_AUTO}\)? {_SEVERAL}{VERB}suspended", "Ex by Ex processing is suspended"),
    ],
}
# And for being free of it.
_FREE: dict[Restriction, list[re.Pattern[str]]] = {
    "broker_to_broker": [
        rx(
            rf"{VERB}(?:settled?|settling|eligible|sent|cleared|return(?:ed)?|revert) "
            rf"(?:(?!broker)\w{{1,15}} ){{0,5}}?(?:the )?{_NSCC}",
            "are again eligible for settlement through NSCC",
        ),
        rx(
            rf"{_NSCC}\)? {_MAY_HAVE_VERB}(?:resumed )?(?:accept(?:s|ing)?|takes?)\b",
            "NSCC has stopped accepting",
        ),
        rx(
            rf"{_BTB} (?:settlement|procedures?) {_SEVERAL}{_MAY_HAVE_VERB}{_STOPS}",
            "Broker-to-broker settlement of ACME ends",
        ),
        rx(
            rf"{VERB}(?:remov|lift|end|terminat|discontinu)[a-z]{{0,3}} (?:from |the )?{_BTB}",
            "will be removed from broker-to-broker settlement",
        ),
    ],
    "no_automatic_exercise": [
        rx(
            rf"{VERB}(?:(?:subject to|eligible for|included in|returned to|return to|{_RESTORE}) "
            rf"{_FEW}{_AUTO}|automatically exercised|exercised automatically)",
            "will again be subject to normal Ex by Ex processing",
        ),
        rx(
            rf"{_AUTO}\)? {_SEVERAL}{_MAY_HAVE_VERB}(?:{_RESTORE}|appl(?:y|ies|ied)\b)",
            "Automatic exercise is now restored",
        ),
        rx(
            rf"\bin the (?:normal|usual) {_FEW}{_AUTO}", "in the usual way, with automatic exercise"
        ),
    ],
}
MENTIONED = rx(rf"{_BTB}|{_AUTO}|{_NSCC}|automatically", "NSCC")
_NO_LONGER = rx(r"\b(?:no longer|ceased? to|stop(?:ped)?)\b", "no longer")
_NOT = rx(r"\bnot\b", "not")
_RECALLED = rx(rf"\bha(?:s|ve)\b.*\b(?:since\b|from {ANY_DATE})", "has been so since May")
_PAST_ACTIVITY = rx(rf"\b(?:through|before|prior to) {ANY_DATE}", "activity through May 6, 2024")
_SOME_DAY = rx(
    rf"{SUPPOSED.pattern}|\b(?:when|once(?! again)|until|after|upon|as soon as|unknown|not know)\b",
    "once the halt is lifted",
)
_DAY = rx(
    r"(?:\b(?:(?P<opens>effective|beginning|starting|commencing|as of|from|on (?:and|or) after)"
    rf"|(?P<after>after)|(?P<on>on))\b[a-z\s,/]{{1,50}}?)?(?P<date>{ANY_DATE})",
    "Starting with exercises made on May 6, 2024",
)


class Claim(NamedTuple):
    """That the `subject` of a sentence is `restricted` or is not, from any `day` that it gives."""

    sentence: Passage
    subject: str
    restricted: bool
    day: dt.date | None


def claims_in(sentence: Passage, restriction: Restriction, issued: dt.date) -> Iterator[Claim]:
    text = sentence.text
    for wordings, restricts in ((_RESTRICTED, True), (_FREE, False)):
        found = next(filter(None, (each.search(text) for each in wordings[restriction])), None)
        if found is None or SUPPOSED.search(text, 0, found.end()):
            continue
        stops, denied = _NO_LONGER.search(found[0]), _NOT.search(found[0])
        if restricts and denied:
            continue
        restricted = restricts != bool(stops or denied)
        subject, rest = subject_before(text, found.start()), rest_of_clause(text, found.end())
        day = _day(text[: found.start()], rest, restricted, issued)
        if restricted and (_RECALLED.match(found[0] + rest) or _PAST_ACTIVITY.search(subject)):
            continue
        if restricted or day or not _SOME_DAY.search(text):
            yield Claim(sentence, subject, restricted, day)


def _day(before: str, after: str, restricted: bool, issued: dt.date) -> dt.date | None:
    """The first day of what a verb says, from the words `after` it or else those `before`."""
    later = [(found, True) for found in _DAY.finditer(after)]
    earlier = [(found, False) for found in _DAY.finditer(before)]
    for found, follows in [*later, *reversed(earlier)]:
        day = date_of(found["date"])
        # A restriction "for the May 17 expiration" is worth knowing of before that day.
        plain = (found["on"] and follows) if restricted else day and day >= issued
        if day and found["after"] and (follows or day >= issued):
            return business_day_after(day)
        if day and (found["opens"] or plain):
            return day
    return None
