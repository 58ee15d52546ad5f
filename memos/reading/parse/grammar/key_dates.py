"""The company's own dates, where a memo plainly gives them. They never stop a memo."""

import datetime as dt
import re

from adjustments.terms import KeyDates
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage, find_all
from memos.reading.text.patterns import part, rx

# A date that is further than this from the memo's is a slip, or of some other event.
_NEAR = dt.timedelta(days=3 * 365)
_DAY = rf"(?P<day>{ANY_DATE})(?! ?\?)"
_HOUR = part(
    r"(?:(?:at )?\d{1,2}(?::\d\d)? ?[ap]\.?m\.?,?(?: \(?[a-z\s]{2,22}\)?,?)? on "
    r"|(?:(?:at |as of )?the )?close of business on )?",
    "5:00 p.m., New York City time, on ",
)
_IS = part(
    r"(?: (?:for|of) (?:the|this) (?:[a-z-]{1,15} ){0,2}?[a-z-]{1,15})?"
    r"(?: ?: ?| (?:is|of|was|will be|(?:is|has been|was) set (?:for|as|at)|is scheduled for) | )",
    " for the distribution is ",
)
_HOLDERS = part(r"(?:share|stock|unit)?holders", "Shareholders")
# Within one sentence, in which "Inc." may stand.
_WORDS = r"(?:[^.;]|\.(?! (?-i:[A-Z][a-z])))"
_SAME_CLAUSE = rf"(?:(?!\b(?:and|but|which|after|when|because|to be|effective)\b){_WORDS})"


def _named(name: str, *examples: str) -> re.Pattern[str]:
    return rx(rf"{name}{_IS}{_HOUR}{_DAY}", *examples)


def _set_as(name: str, *examples: str) -> re.Pattern[str]:
    return rx(rf"\b(?:set|fixed|established) {_DAY},? as the {name}", *examples)


_EX = r"\bex[-\s]{1,2}(?:(?:distribution|dividend|rights|split)[-\s]{1,2})?date"
_RECORD = r"\brecord date"
# For each date, a word without which it is not worth looking, and the ways of giving it.
_WAYS: dict[str, tuple[str, list[re.Pattern[str]]]] = {
    "vote": (
        "holders|meeting",
        [
            rx(
                rf"\bon {_DAY},? {_SAME_CLAUSE}{{0,60}}?{_HOLDERS}{_WORDS}{{0,120}}? "
                r"(?:voted?|approved)\b",
                "On May 6, 2024, Shareholders of Acme, Inc. (ACME) will vote",
            ),
            rx(
                rf"{_HOLDERS}{_WORDS}{{0,80}}? (?:voted?|approved|will meet)\b"
                rf"{_SAME_CLAUSE}{{0,60}}? on {_DAY}",
                "Acme shareholders approved the merger on May 6, 2024",
            ),
            rx(
                rf"\bmeeting{_SAME_CLAUSE}{{0,80}}? (?:for|on) {_DAY},? "
                r"to (?:vote|consider|approve)",
                "has called a meeting for May 6, 2024 to vote",
            ),
            rx(
                rf"\bmeeting{_SAME_CLAUSE}{{0,60}}? (?:will be|was|to be) held on {_DAY}",
                "The special meeting will be held on May 6, 2024",
            ),
            _named(r"\bmeeting date", "Meeting Date: May 6, 2024"),
        ],
    ),
    "record": (
        "record",
        [
            _named(_RECORD, "The record date is May 6, 2024"),
            _set_as(_RECORD, "has set May 6, 2024 as the record date"),
            rx(rf"\bof record (?:on |as of )?{_HOUR}{_DAY}", "holders of record on May 6, 2024"),
        ],
    ),
    "payable": (
        "pay|paid",
        [
            _named(r"\bpay(?:able|ment)? date", "the payable date is May 6, 2024"),
            rx(rf"\b(?:payable(?: on)?|will be paid on) {_DAY}", "payable on May 6, 2024"),
        ],
    ),
    "ex": (
        r"ex[-\s]",
        [
            _named(_EX, "The ex-distribution date for this dividend will be May 6, 2024"),
            _set_as(_EX, "The NYSE has set May 6, 2024, as the ex-distribution date"),
            rx(
                rf"\b(?:will (?:trade|go)|trades|goes|(?:shares|units) (?:trade|go)) "
                rf"ex(?:-[a-z]{{1,12}})? on {_DAY}",
                "The stock goes ex-dividend on May 6, 2024",
            ),
        ],
    ),
    "election": (
        "election",
        [
            _named(r"\belection (?:deadline|date)", "(Election Deadline: 5/6/24)"),
            _named(
                r"\bdeadline (?:for|to) (?:[a-z]{1,10} ){0,2}elections?",
                "deadline for elections is 5/6/24",
            ),
        ],
    ),
}

# With these words in its clause, a date is of something else.
_OF_ANOTHER = {
    "vote": rx(r"\bboard\b|declared", "the Board approved"),
    "record": rx(r"meeting|to vote", "The record date for the meeting"),
    "payable": rx(r"\b(?:regular|ordinary|quarterly)\b", "the regular dividend, payable"),
}
_MOVED = rx(
    r",? \(?(?:has been|was|is|will be) (?:now )?(?:extended|changed|postponed|moved|revised)",
    " has been extended",
)
_CLAUSE_END = rx(r"(?<!Inc)(?<!Corp)[.;] (?=[a-z])", "It ends. Then")


def _is_about_the_event(name: str, found: re.Match[str]) -> bool:
    text, start, end = found.string, found.start(), found.end()
    before = _CLAUSE_END.split(text[max(0, start - 120) : start])[-1]
    after = _CLAUSE_END.split(text[end : end + 40])[0] if name == "record" else ""
    other = _OF_ANOTHER.get(name)
    return not (other and other.search(before + found[0] + after))


def key_dates_in(text: Passage, issued: dt.date | None, ledger: Ledger) -> KeyDates:
    """A date that is given twice and differently, or has been moved, is left out."""
    days, lower = {}, text.text.lower()
    for name, (word, patterns) in _WAYS.items():
        if not re.search(word, lower):
            continue
        found = [each for pattern in patterns for each in find_all(pattern, [text])]
        found = [each for each in found if _is_about_the_event(name, each[1])]
        named = {
            None if _MOVED.match(text.text, match.end()) else date_of(match["day"])
            for _, match in found
        }
        if len(named) == 1 and (day := named.pop()) and abs(day - (issued or day)) <= _NEAR:
            days[name] = day
            ledger.mark(f"key_dates.{name}", text.part(found[0][1], "day"))
    return KeyDates(**days)
