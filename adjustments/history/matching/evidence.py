"""Signs that two memos tell of the same event, or of two."""

import re
from collections.abc import Iterable
from typing import Literal

from adjustments.calendar import long_date
from adjustments.history.statements import Statement, contents
from adjustments.money import HUNDRED, dollars
from adjustments.pricing import holdings
from adjustments.symbols import base_root, is_adjusted, root_of
from adjustments.terms import Kind, Memo, Series

Nature = Literal["takeover", "rename", "distribution", "split", "reverse", "dividend", "further"]

_POSTPONED = re.compile(
    r"\b(?:postpon|reschedul|deferred\b|(?:put|pushed|moved) (?:back|off|forward)"
    r"|(?:delayed|moved) (?:to|until|from)|(?:new|revised|later) (?:effective |ex-\w* ?)?date)",
    re.IGNORECASE,
)
_REVISED = re.compile(
    r"\b(?:(?:replac|supersed|correct|updat|amend|revis)(?:e?s|ed|ing)\b[^.]{0,40}\bmemo"
    r"|(?:is|was|were|are|been) (?:corrected|revised|updated)|reminde[rd])",
    re.IGNORECASE,
)
_ANOTHER = re.compile(
    r"\b(?:(?P<counted>second|third|fourth)|another|additional|further|separate)"
    r"(?:,? (?!adjust)[\w$.%]+){0,3}? (?:dividend|distribution|split|payment)",
    re.IGNORECASE,
)
_SPARED = re.compile(
    r"\b(?:not affect|unaffected|(?:is|are|remains?) unchanged|remains? in (?:effect|force)"
    r"|still (?:appl|stand|go|be|take|proceed)|stands\b"
    r"|(?<!not )(?<!longer )(?:be made|be paid|go(?:es)? ahead|proceeds?) as )",
    re.IGNORECASE,
)
# How a memo with no terms may speak of each nature of event.
_SPOKEN_OF: dict[Nature, str] = {
    "takeover": r"merger|acqui|takeover|arrangement|combination|offer|buyout",
    "rename": r"(?:name|symbol|ticker)\W+(?:\w+\W+){0,2}change|renam",
    "distribution": r"spin|(?<!cash )(?<!ex-)distribution|rights|warrants|separation",
    "split": r"(?<!reverse )(?<!reverse stock )split|(?:stock|share) dividend",
    "reverse": r"split|(?:share|stock) consolidation",
    "dividend": r"(?<!stock )dividend|(?<!ex-)distribution|return of capital",
}
_GENERIC = {Kind.ADJUSTMENT, Kind.FURTHER_ADJUSTMENT, Kind.ACCELERATION, Kind.NOTICE}
_FILLERS = {"the", "new", "adjusted"}


def _text(memo: Memo) -> str:
    return f"{memo.subject}. {memo.background}"


def postpones(memo: Memo) -> bool:
    return bool(_POSTPONED.search(_text(memo)))


def revises(memo: Memo) -> bool:
    """Whether it says, by a mark or in words, that an earlier memo told of its event."""
    return bool(memo.revision or postpones(memo) or _REVISED.search(_text(memo)))


def tells_of_another(memo: Memo, earlier: Iterable[Memo]) -> bool:
    """Whether it speaks of "a second dividend", or the like, where the earlier memos do not."""

    def ordinal(each: Memo) -> str | None:
        found = _ANOTHER.search(each.background)
        return found and (found["counted"] or "another").lower()

    own, others = ordinal(memo), {*map(ordinal, earlier)} - {None}
    # "Another" could be any of the second, third or fourth.
    return bool(own) and not (own in others or (others and "another" in {own, *others}))


def company(name: str | None) -> str | None:
    """The first word of a name, which outlasts "Inc.", "Class B" and their spellings."""
    words = re.findall(r"\w+", (name or "").lower())
    return next((word for word in words if word not in _FILLERS), None)


def issuer_key(memo: Memo) -> str:
    """The whole name, by which a company's memos are found whichever root they are about."""
    return " ".join(re.findall(r"\w+", (memo.issuer or "").lower()))


def same_issuer(one: Memo, other: Memo) -> bool | None:
    first, second = company(one.issuer), company(other.issuer)
    return first == second if first and second else None


def securities(series: Series) -> set[str]:
    return {root_of(leg.ticker) for leg in series.legs if leg.ticker}


def nature(statement: Statement) -> Nature:
    """From the terms, since many a subject says only "Contract Adjustment"."""
    series, kinds = statement.series, statement.memo.kinds
    if is_adjusted(series.old_symbol) or series.product == "future":
        return "further"
    shares = {root_of(key): count for key, count in holdings(series)[0].items()}
    own = base_root(series.old_symbol)
    if own not in shares and series.symbol == series.old_symbol and len(securities(series)) == 1:
        [own] = securities(series)
    if own not in shares:
        same = [leg.quantity for leg in series.legs] == [HUNDRED] and not series.factors
        renames = same and not is_adjusted(series.symbol or "1") and Kind.MERGER not in kinds
        return "rename" if renames or Kind.SYMBOL_CHANGE in kinds else "takeover"
    if len(shares) > 1:
        return "distribution"
    count = (shares[own] or HUNDRED) * series.contract_multiplier
    return "split" if count > HUNDRED else "reverse" if count < HUNDRED else "dividend"


def recurs(statement: Statement) -> bool:
    """Whether a company can well announce the next such event before the last has happened."""
    return nature(statement) in ("dividend", "further") or (
        Kind.STOCK_DIVIDEND in statement.memo.kinds
    )


def _apart(memo: Memo) -> tuple[str, str]:
    """What a memo says of the event that it undoes, and what it says of those that it spares."""
    parts = re.split(
        r"(?<=[a-z\d)]{2}[.;])(?<!Inc\.)(?<!Corp\.)\s+|,? \b(?:but|while)\b", memo.background
    )
    spared = [part for part in parts if _SPARED.search(part)]
    return " ".join(part for part in parts if part not in spared), " ".join(spared)


def spoken_of(memo: Memo) -> set[Nature]:
    """The kinds of event that a memo with no terms is about: by its title, or else by its text."""
    title = memo.subject.removeprefix(memo.issuer or "")
    for text in (title, _apart(memo)[0]):
        if found := {each for each, words in _SPOKEN_OF.items() if re.search(words, text.lower())}:
            return found
    return set()


def spared(memo: Memo) -> set[str]:
    """The memos that it cites only to say that they stand."""
    undone, kept = (set(re.findall(r"\d{4,9}", text)) for text in _apart(memo))
    return kept - undone


def names_its_figures(memo: Memo, event: Statement) -> bool:
    """Whether a memo with no terms gives the event's date, or the dividend's amount."""
    day, less = event.series.effective_date, event.series.strike_reduction
    figures = [long_date(day), f"{day:%m/%d/%Y}"] if day else []
    figures += [dollars(less)] if less else []
    return any(each in " ".join(_apart(memo)[0].split()) for each in figures)


def same_move(one: Series, other: Series) -> bool:
    return one.symbol == other.symbol and one.symbol not in (None, one.old_symbol)


def same_figures(one: Series, other: Series) -> bool:
    """Dates apart. A multiplier that one leaves as it was is no difference."""
    multipliers = {one.multiplier, other.multiplier} - {None}
    same = (one.symbol, one.factors) == (other.symbol, other.factors)
    return same and len(multipliers) < 2 and contents(one) == contents(other)


def same_kind(one: Statement, other: Statement) -> bool:
    kinds = [set(each.memo.kinds) - _GENERIC for each in (one, other)]
    return nature(one) == nature(other) or bool(kinds[0] and kinds[0] == kinds[1])


def alike(one: Statement, other: Statement) -> bool:
    """The same event by issuer, kind and securities, whatever its figures and dates."""
    if same_move(one.series, other.series):
        return True
    if same_issuer(one.memo, other.memo) is False or not same_kind(one, other):
        return False
    legs = (*one.series.legs, *other.series.legs)
    unnamed = any(leg.kind != "cash" and not leg.ticker for leg in legs)
    # A buyer may change what it pays with, or be outbid: the company is still bought only once.
    once = nature(one) in ("takeover", "rename")
    return once or unnamed or securities(one.series) == securities(other.series)


def changes_shares(statement: Statement) -> bool:
    """Whether a standard root's terms show an event that other holders of the security share."""
    series = statement.series
    same = nature(statement) == "dividend" and not series.factors and len(series.legs) == 1
    return series.product == "option" and not (same or statement.settles)
