"""A memo that gives rights or warrants a later last day."""

import datetime as dt
from collections.abc import Iterator, Sequence

from adjustments.symbols import base_root, is_adjusted
from adjustments.terms import Directive
from memos.reading.parse.grammar.fractions import TICKER_OF_DERIVED
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.sentences import SUPPOSED, sentences
from memos.reading.parse.grammar.topics import RIGHTS
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import TICKER, part, rx, words

_OF_RIGHTS = rx(rf"{RIGHTS}|\bsubscription (?:period|offer)", "The subscription period")
_OF_THE_OFFER = rx(
    r"\b(?:the|its) offer(?:ing)?\b|^(?:the )?(?:new |revised )?expir|^(?:it|they)\b"
)
_OFFERING = rx(r"\b(?:the|its) offering\b", "its offering")
_OF_ANOTHER_DATE = rx(
    r"\b(?:tender|exchange) offer"
    r"|\b(?<!as\sof\sthe\s)(?:ex|record|payable|distribution)[-\s]{1,2}date"
    r"|\b(?:options|series|futures) (?:\w+ ){0,3}expire",
    "The record date",
)
_EXTENSION = rx(r"\bexten(?:sion|ded|ds)\b", "Extension of Rights Offering")
_EXTENDED_TO = part(
    r"(?:(?<!not\s)(?<!not\sbeen\s)(?<!not\sbe\s)\bexten(?:sion|ded|ds|ding|d)\b"
    r"|\bexpir.{0,80}?\b(?:postponed|moved|changed|delayed)).{0,160}?\b(?:to|until|through)",
    "extended from May 1, 2024 to",
)
_NOW_EXPIRES = part(
    r"\bnow (?:[a-z]+ ){0,3}?(?:expire|lapse|end|close)s?"
    r"|\b(?:new|revised|extended) expir\w+(?: date)?(?: (?:of|for) [\w\s]{1,40}?)?"
    r"(?: ?:| is| will be)|\bexpir\w+ date is now"
    r"|\b(?:extended|to expire)\b.{0,80}?"
    r"\b(?:will expire|remain (?:exercisable|open) (?:through|until))",
    "will now expire",
    "The new expiration date is",
)
_TIME = part(r"(?:at )?\d{1,2}(?::\d\d)? ?[ap]\.?m\.?[a-z\s,()]{0,30}?", "5:00 p.m. Eastern Time")
_NEW_LAST_DAY = rx(
    rf"(?:{_EXTENDED_TO}|{_NOW_EXPIRES}) ?(?:{_TIME}|(?:at )?the close of business )?(?:on )?"
    rf"(?P<date>{ANY_DATE})",
    "extended until 5:00 p.m. Eastern Time on May 6, 2024",
)
_TICKER = rx(
    rf"\(\"?(?P<before>(?-i:{TICKER}))\"?\) (?:[a-z-]+ ){{0,2}}?(?P<first>right|warrant)s"
    rf"|(?P<second>right|warrant)s \(\"?(?P<after>(?-i:{TICKER}))\"?\)",
    "(ACME RT) Rights",
    "warrants (ACMEW)",
)


def extensions(header: Header, told: Sequence[Passage], ledger: Ledger) -> list[Directive]:
    """A directive for each root of the subject."""
    announced = bool(_EXTENSION.search(header.event) and _OF_RIGHTS.search(header.event))
    # To holders of an adjusted root, an offering is that of the rights which it delivers.
    adjusted = any(is_adjusted(move.old) for move in header.moves)
    announced |= adjusted and any(_OFFERING.search(each.text) for each in told)
    said = dict(new_last_days(told, announced))
    if not (said and header.moves):
        return []
    # A second extension may recall the first.
    day = max(said)
    ledger.mark("directives.0.date", said[day])
    roots = dict.fromkeys(move.old for move in header.moves)
    tickers = _tickers(told, f"{header.event} {said[day].text}") - {*map(base_root, roots)}
    if len(tickers) > 1:
        tickers = {each for each in tickers if each in words(said[day].text)}
        if not tickers:
            message = f"It is not clear which security {said[day].quoted} extends."
            ledger.doubt("conflict", message, said[day], "directives.0.ticker")
    named: list[str | None] = [*sorted(tickers)] or [None]
    return [Directive("extend", root, day, ticker=ticker) for root in roots for ticker in named]


def new_last_days(told: Sequence[Passage], announced: bool) -> Iterator[tuple[dt.date, Passage]]:
    """Each day that rights are extended to, with its sentence.

    Where the subject has `announced` an extension, a sentence need not name the rights again.
    """
    for sentence in sentences(told):
        text = sentence.text
        of_rights = _OF_RIGHTS.search(text) or (announced and _OF_THE_OFFER.search(text))
        for found in _NEW_LAST_DAY.finditer(text) if of_rights else ():
            aside = (each.search(text, 0, found.end()) for each in (SUPPOSED, _OF_ANOTHER_DATE))
            if not any(aside) and (day := date_of(found["date"])):
                yield day, sentence


def _tickers(told: Sequence[Passage], said: str) -> set[str]:
    """Those of the rights, or of the warrants, whichever the words `said` speak of."""
    found = (each for passage in told for each in _TICKER.finditer(passage.text))
    meant = (each for each in found if (each["first"] or each["second"]).lower() in said.lower())
    tickers = (words(each["before"] or each["after"]) for each in meant)
    return {ticker for ticker in tickers if TICKER_OF_DERIVED.search(ticker)}
