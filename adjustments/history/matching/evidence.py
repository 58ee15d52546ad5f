"""Signs that two memos tell of the same event, or of two.

Marks, subjects, cited numbers and figures are evidence. A word in the narrative is not.
"""

import re
from functools import lru_cache
from typing import Literal

from adjustments.calendar import long_date
from adjustments.history.statements import Statement, contents
from adjustments.money import HUNDRED, dollars
from adjustments.pricing import holdings
from adjustments.symbols import base_root, is_adjusted, root_of
from adjustments.terms import Kind, Memo, Series

Nature = Literal["takeover", "rename", "distribution", "split", "reverse", "dividend", "further"]

_POSTPONED = re.compile(r"postpon|reschedul|deferred|(?:new|revised) (?:effective |ex-\w* ?)?date")
_REVISED = re.compile(r"\b(?:updat|correct|revis|amend|remind|repost)")
_CALLED_OFF = re.compile(
    r"terminat|cancel|rescind|resciss|withdr|abandon|called off|\bno (?:contract )?adjustment"
)
# "This replaces Information Memo #71141", as against a memo that is cited for background.
_REPLACES_BY_NUMBER = re.compile(
    r"\b(?:replac|supersed|correct|updat|amend|revis)(?:e?s|ing)\b[^.,;()]{0,40}\bmemo\D{0,9}\d{4}"
    r"|\bmemo\D{0,9}\d{4,9} is (?:replaced|superseded|corrected|updated|amended|revised)",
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


def _title(memo: Memo) -> str:
    """The subject without the company, whose name may hold any word."""
    return memo.subject.replace(memo.issuer or "", "").lower()


def postpones(memo: Memo) -> bool:
    """Whether its subject says that its event has a new date."""
    return bool(_POSTPONED.search(_title(memo)))


def revises(memo: Memo) -> bool:
    """Whether a mark, its subject or a citation says that an earlier memo told of its event."""
    if memo.revision or postpones(memo) or _REVISED.search(_title(memo)):
        return True
    return bool(memo.references and _REPLACES_BY_NUMBER.search(memo.background))


def undoes_only_in_prose(memo: Memo) -> bool:
    """Whether nothing but its narrative ties a memo with no terms to an event.

    A memo with no narrative was typed by staff, who meant its directive.
    """
    said_so = revises(memo) or in_subject(memo) or _CALLED_OFF.search(_title(memo))
    return bool(memo.background) and not said_so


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


@lru_cache(2048)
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


def _natures_in(text: str) -> set[Nature]:
    return {each for each, words in _SPOKEN_OF.items() if re.search(words, text)}


def in_subject(memo: Memo) -> set[Nature]:
    """The kinds of event that its subject names."""
    return _natures_in(_title(memo))


def in_narrative(memo: Memo) -> set[Nature]:
    """The kinds of event that its narrative names, perhaps in passing. They only raise doubt."""
    return _natures_in(memo.background.lower())


def is_another_kind(event: Statement, named: set[Nature]) -> bool:
    """Whether some kinds of event are named, and this is none of them."""
    return bool(named) and nature(event) not in {*named, "further"}


def names_its_date(memo: Memo, event: Statement) -> bool:
    day, text = event.series.effective_date, " ".join(memo.background.split())
    return bool(day and (long_date(day) in text or f"{day:%m/%d/%Y}" in text))


def names_its_amount(memo: Memo, event: Statement) -> bool:
    less = event.series.strike_reduction
    return bool(less and re.search(rf"{re.escape(dollars(less))}(?!\d)", memo.background))


def names_a_figure(memo: Memo, event: Statement) -> bool:
    """Whether its narrative gives the event's effective date or strike reduction."""
    return names_its_date(memo, event) or names_its_amount(memo, event)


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
