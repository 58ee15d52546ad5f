"""A memo that calls an event off, or moves it."""

import datetime as dt
from collections.abc import Iterator, Sequence

from adjustments.symbols import base_root, flex_prefix
from adjustments.terms import Directive, Kind, Memo
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.kinds import promises_terms
from memos.reading.parse.grammar.sentences import root_words, sentences
from memos.reading.parse.grammar.topics import ADJUSTMENT, event_pattern, on_topic
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of, dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import UNDECIDED, part, rx

_ENDED = part(
    r"terminated|cancell?ed|rescinded|withdrawn|withdrew|abandoned|revoked|scrapped|dropped"
    r"|rejected|voted down|called (?:\w+ )?off|void(?:ed)?|ended (?:the|their|its)|fell through"
    r"|(?:is|are) off\b|disregard",
    "called it off",
    "fell through",
)
_NO_LONGER = part(
    r"no longer (?:appl|in effect|proceed|go|intend|plan|take|be (?:adj|paid|made))",
    "no longer applies",
)
_WILL_NOT = part(
    r"(?:will|shall|did|does|to) not (?:now )?(?:to )?(?:proceed|occur|happen|go (?:ahead|forward)"
    r"|take (?:place|effect)|be (?:completed|consummated|effected|paid|made|carried out))"
    r"|not to (?:proceed|go ahead|pay|pursue)",
    "will not now go ahead",
    "decided not to pay",
)
_DONE_AWAY = rx(rf"\b(?:{_ENDED}|{_NO_LONGER}|{_WILL_NOT})")
_SHARES_CANCELLED = rx(
    r"\b(?:shares|stock|units) (?!dividend|split)(?:\w+ ){0,3}cancell?ed", "shares were cancelled"
)
_ONLY_MAYBE = rx(
    r"\b(?:if|unless|until|should(?! (?:be )?disregard)|may(?! \d)|might|could|would|in the event"
    r"|not (?:been |being )?(?:terminated|cancell?ed|withdrawn|postponed|delayed))\b",
    "unless it closes",
    "has not been terminated",
)
_OFF_IN_TITLE = rx(
    r"\b(?:terminat(?:ion|ed)|cancell?(?:ation|ed)|rescission|rescinded|withdraw(?:al|n)"
    r"|abandon|called off)",
    "Termination of Merger",
)
_NOT_ADJUSTED = rx(
    r"\bno (?:contract )?adjustments?\b|\bnot (?:now )?(?:be )?adjust(?:ed)?\b"
    r"|\bno options [\w\s]{0,40}?be adjusted",
    "will not now be adjusted",
)
_ONE_TERM = part(r"strikes?|strike prices?|futures|multipliers?|position limits?", "futures")
_ABOUT_ONE_TERM = rx(
    rf"^(?:the )?{_ONE_TERM} (?:will|are|is)\b"
    rf"|adjustments? (?:will be made )?to (?:the )?{_ONE_TERM}",
    "Strike prices will not be adjusted",
    "no adjustment to position limits",
)
_FOLLOWS_UP = rx(rf"{_NOT_ADJUSTED.pattern}|\bstatus\b", "Status of Stock Split")
_SPARED = rx(rf"{_NOT_ADJUSTED.pattern}|\bnot (?:be )?affected|unaffected", "2ACME is unaffected")
_ROUTINE = rx(
    r"\b(?:ordinary|regular|threshold|policy|guidelines?|below|less than)\b", "a regular dividend"
)
_POSTPONED = part(
    r"postpone(?:d|ment|s)|rescheduled|deferred|(?:put|pushed) (?:\w+ ){0,3}?(?:back|off)"
    r"|(?<!be\s)delayed(?! settlement)|on hold|later than (?:planned|expected|announced)|adjourned",
    "put the split off",
    "later than planned",
)
_ANOTHER_DAY = part(
    rf"(?:moved|changed|revised) (?:\w+ ){{0,4}}?(?:to|from) {ANY_DATE}"
    r"|(?:new|revised) (?:effective |ex-?\s?(?:\w+ )?)date|will now take (?:place|effect)"
    rf"|{ANY_DATE},? (?:instead|rather than|and not|not) ",
    "moved the ex date to May 6, 2024",
    "May 6, 2024, rather than May 1",
)
_PUT_OFF = rx(rf"\b(?:{_POSTPONED}|{_ANOTHER_DAY})")
_LEADS_TO_NEW_DATE = part(
    r"\b(?:to|until|(?:rescheduled|reset|now \w+) for)|\b(?:new|revised) [\w\s-]{0,30}?date"
    r"(?: is| will be| of| ?:)|\b(?:now|instead) [a-z\s-]{0,50}?",
    "now set for",
    "The revised ex-date is",
)
_NEW_DATE = rx(
    rf"{_LEADS_TO_NEW_DATE} ?(?:(?:before |at )?the open(?:ing)? (?:of business )?)?(?:on )?"
    rf"(?P<date>{ANY_DATE})"
    rf"|(?P<instead>{ANY_DATE}),? (?:instead|rather than|(?:and )?not (?:on )?{ANY_DATE})",
    "postponed until May 6, 2024",
    "on May 6, 2024 instead",
)
_NO_DATE_YET = rx(
    rf"{UNDECIDED}|indefinite|further notice|later date|no (?:new )?(?:\w+ )?date|on hold"
    r"|not (?:yet )?(?:been )?(?:set|fixed|announced|determined|chosen|named|given|picked)"
    r"|to be (?:set|fixed)|will (?:be )?announce",
    "until further notice",
    "has not named a day",
)
_OLD_DATE = rx(
    rf"\b(?:from|(?:scheduled|set|planned|due|announced|expected)[a-z\s]{{0,25}}?"
    rf"|not [a-z\s]{{0,30}}?on|dated|disregard the) ?{ANY_DATE}",
    "was scheduled for May 1, 2024",
)


def undoings(
    memo: Memo, header: Header, told: Sequence[Passage], ledger: Ledger
) -> list[Directive]:
    """The directives that call an event off or move it.

    There is one for each root of the subject, or else one for whatever the memo cites.
    """
    roots: list[str | None] = [*dict.fromkeys(move.old for move in header.moves)]
    # Elections, tenders and halts speak of withdrawing and delaying, and undo nothing.
    other = {Kind.BROKER_TO_BROKER, Kind.CANCELLATION, Kind.CASH_IN_LIEU} & {*memo.kinds}
    if other or not (roots or (memo.references and header.issuer)):
        return []
    if _is_a_first_adjustment(memo, header):
        return []
    told = on_topic(told, memo.kinds)
    stated = [each.text for each in told if not _ONLY_MAYBE.search(_unconditional(each))]
    undone = [each for each in stated if _DONE_AWAY.search(each)]
    undone = [each for each in undone if not _SHARES_CANCELLED.search(each)]
    text = " ".join(each.text for each in told)
    off_in_title = _OFF_IN_TITLE.search(header.event) and _names_the_event(f"the {header.event}")
    roots = roots or [None]
    if _is_put_off(header, stated) and not (off_in_title or _is_off_for_good(undone, text)):
        day = _new_date(header, told, ledger)
        return [Directive("postpone", root, day) for root in roots]
    if off_in_title or _is_taken_back(memo, header, told) or any(map(_names_the_event, undone)):
        return [Directive("call_off", root) for root in roots]
    return []


def _is_a_first_adjustment(memo: Memo, header: Header) -> bool:
    """Whether its subject is a plain adjustment, and nothing shows it to follow another memo."""
    subject = f"{header.event} {header.flags}"
    undoes = any(each.search(subject) for each in (_OFF_IN_TITLE, _PUT_OFF, _FOLLOWS_UP))
    return memo.kinds == (Kind.ADJUSTMENT,) and not (undoes or memo.revision or memo.references)


def _names_the_event(text: str) -> bool:
    """Whether it speaks of a corporate event, or of the paper that announced one."""
    return bool(rx(f"{event_pattern()}|{ADJUSTMENT}").search(text))


def _is_put_off(header: Header, stated: list[str]) -> bool:
    in_text = (_PUT_OFF.search(each) and _names_the_event(each + header.event) for each in stated)
    return any(in_text) or bool(_PUT_OFF.search(f"{header.event} {header.flags}"))


def _is_off_for_good(undone: list[str], text: str) -> bool:
    """Whether an event that is said to be put off is in fact done away with."""
    # "It will not take place on May 1" is how a postponement begins.
    plainly = (each for each in undone if not rx(r"\bnot\b|no longer").search(each))
    return any(rx(event_pattern()).search(each) for each in plainly) and not _NEW_DATE.search(text)


def _is_taken_back(memo: Memo, header: Header, told: Sequence[Passage]) -> bool:
    """Whether it says that an adjustment which was announced will not be made.

    Only a mark, a cited memo or the subject shows that one was announced.
    """
    text = " ".join(each.text for each in told if not _spares_only_a_part(memo, each.text))
    in_subject = promises_terms(memo.kinds) and _FOLLOWS_UP.search(header.title)
    announced = (memo.references or in_subject) and not _ROUTINE.search(text)
    return bool(_NOT_ADJUSTED.search(text) and (memo.revision or announced))


def _spares_only_a_part(memo: Memo, sentence: str) -> bool:
    """Whether it is about one term of several. A cash dividend adjusts only the strikes."""
    found = _ABOUT_ONE_TERM.search(sentence)
    if not found:
        return False
    return not (memo.kinds == (Kind.SPECIAL_DIVIDEND,) and "strike" in found[0].lower())


def _unconditional(sentence: Passage) -> str:
    """The "until" of "postponed until May 1" is no condition."""
    return rx(r"(postponed|delayed|deferred|off|hold|back)([\w\s]{0,40}?) until").sub(
        r"\1\2", sentence.text
    )


def _new_date(header: Header, told: Sequence[Passage], ledger: Ledger) -> dt.date | None:
    text = " ".join(each.text for each in told)
    named = {date_of(each["date"] or each["instead"]) for each in _NEW_DATE.finditer(text)}
    old = {day for each in _OLD_DATE.finditer(text) for day in dates_in(each[0])} - named
    if len(named) == 1:
        return named.pop()
    if not named and (header.undated or _NO_DATE_YET.search(text)):
        return None
    others = {*dates_in(text), header.effective} - old - {None, header.date}
    revised = old or "effective date" in f"{header.event} {header.flags}".lower()
    if not named and revised and others == {header.effective}:
        return header.effective
    if named or others:
        message = "The memo moves an event, but it is not clear to which date."
        ledger.doubt("no_terms", message, header.source, "directives.0.date")
    return None


def twins_spared(memo: Memo, prose: Sequence[Passage]) -> Iterator[Directive]:
    """A FLEX twin goes with its root, unless the memo says that it does not."""
    olds = {series.old_symbol for series in memo.series}
    for passage in prose:
        for each in sentences([passage]) if _SPARED.search(passage.text) else ():
            named = [word[0] for word in root_words(each.text)] if _SPARED.search(each.text) else []
            for root in dict.fromkeys(named):
                if flex_prefix(root) and root not in olds and base_root(root) in olds:
                    yield Directive("call_off", root)
