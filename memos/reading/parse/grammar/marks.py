"""Marks such as Update and Reminder, in any combination."""

from collections.abc import Iterator

from adjustments.terms import Revision
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.patterns import UNDECIDED, part, rx

_WORD = part(
    r"(?:updated?|correct(?:ion|ed)|revis(?:ed|ion)|amend(?:ed|ment)|repost(?:ed)?|reissued?"
    r"|reminder)\b",
    "Update",
    "Reposted",
)
_BEFORE = part(r"(?:settlement|second|third|final|further|2nd|3rd) ", "Second ")
_WHAT = part(
    r"(?:new information|(?:effective |ex-?\s?|expiration )?date|(?:new |option )?symbols?"
    r"|deliverable|terms|cusip|strikes?|pricing|(?:settlement )?allocation|(?:no\. ?|#)?\d)"
    r"\b(?! ?[:/])",
    "New Information",
    "Effective Date",
)
_ONE = part(
    rf"(?:{_BEFORE})?{_WORD}(?:(?:\x20?-\x20?|\x20(?:to\x20|of\x20)?(?:the\x20)?){_WHAT})?",
    "Correction to Symbol",
    "Update - New Information",
)
_AND = part(r"(?: and | ?[&/,-] ?|\x20)", " and ")
_MARKS = part(rf"{_ONE}(?:{_AND}{_ONE}){{0,3}}|effective immediately", "Update and Reminder")
_STARS = r"\* \* \*"
_ENDS = part(
    rf"(?: ?{_STARS}|(?=\n|$)|(?= (?:adjusted )?(?:option|futures) symbol)"
    r"|(?-i:(?<=[A-Z)*])(?= [A-Z][a-z])))",
    " * * *",
)
_DEADLINE = part(
    r"\((?:election|expiration|offer) (?:deadline|date|expires)[^()]{0,80}\)"
    rf"|election deadline ?: ?(?:{ANY_DATE}|{UNDECIDED})",
    "(Election Deadline: 5/6/24)",
)
FLAG = rx(
    rf"{_STARS} ?(?P<starred>[^*]{{1,80}}?) ?{_STARS}"
    rf"|(?:{_STARS} ?)?[(*\[]?\b(?P<plain>{_MARKS})[)*\]]?{_ENDS}|{_DEADLINE}|{_STARS}",
    "* * *UPDATE* * *",
    "(Correction)",
    "*UPDATE AND REMINDER*",
)
LEADING_MARK = rx(
    rf"(?:[(\[](?:{_MARKS})[)\]]|(?:{_MARKS}) ?[-:]|{_STARS} ?(?:{_MARKS}) ?{_STARS})"
    r" (?=\w)(?!\w+ symbol)",
    "CORRECTION: Acme Corp. - Reverse Split",
)
_STANDING_OUT = rx(
    rf"{_STARS} ?([^*]{{1,80}}?) ?{_STARS}|(?:^|\n)[(*\[]?({_MARKS})[)*\]]?(?=\n|$)",
    "Second Update",
)


def marks_standing_out(text: str) -> Iterator[str]:
    """Those between stars, or on a line of their own."""
    return (found[1] or found[2] for found in _STANDING_OUT.finditer(text))


def revision_of(marks: str) -> Revision | None:
    """A reminder or a repost changes nothing."""
    if "correct" in marks:
        return "correction"
    return "update" if any(word in marks for word in ("update", "revis", "amend")) else None
