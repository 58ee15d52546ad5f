"""What kind of security each leg is, and when a right or a warrant lapses."""

import datetime as dt
from dataclasses import replace

from adjustments.terms import Kind, Leg, Memo, SecurityType
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.legs import NOUN
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx, words

# The first that fits is taken: a contingent value right is no subscription right.
_TYPES: dict[SecurityType, str] = {
    "contingent_value": part(r"contingent|\bCVRs?\b", "Contingent Value Rights"),
    "warrant": part(r"\bwarrants?\b", "Warrants"),
    "right": part(r"\brights?\b", "Subscription Rights"),
    "preferred": part(r"\bprefer(?:red|ence)\b", "Series A Preferred Shares"),
    "depositary": part(r"deposit[ao]ry|\b[AG]D[SR]s?\b|registry", "American Depositary Shares"),
    "fund": part(r"\b(?:ET[FNP]s?|fund|exchange[-\s]traded)\b", "Gannet Miners ETF"),
    "unit": part(r"\bunits?\b", "Common Units"),
    "common": part(r"\b(?:common|ordinary)\b", "Class A Common Shares"),
}
_CALLED: dict[SecurityType | None, set[str]] = {
    "right": {"right"},
    "warrant": {"warrant"},
    "contingent_value": {"right", "cvr"},
}
_SAME_SENTENCE = part(r"(?:[^.;]|\.(?!\s+(?-i:[A-Z][a-z]+\s[a-z]))(?!\n\n))", "5:00 p.m. on")
_LAPSES = rx(
    rf"\b(?P<what>right|warrant|CVR)s?\b(?:(?!option|contract|series){_SAME_SENTENCE}){{0,120}}?"
    rf"\b(?:expire|expir(?:ation|y)|lapse){_SAME_SENTENCE}{{0,90}}?(?P<date>{ANY_DATE})",
    "The rights expire on November 4, 2022",
    "The warrants are to lapse at 5:00 p.m. New York time on May 1, 2029",
)
_LABELLED = rx(
    rf"(?<=\n)(?:offer(?:ing)? )?expir(?:ation|y)(?: date)? ?:{_SAME_SENTENCE}{{0,60}}?"
    rf"(?P<date>{ANY_DATE})",
    "\nExpiration Date: November 4, 2022",
)


def with_securities_described(memo: Memo, body: Body, ledger: Ledger) -> Memo:
    whole, series = body.whole, []
    for index, one in enumerate(memo.series):
        legs = list(one.legs)
        for place, leg in enumerate(legs):
            at = f"series.{index}.legs.{place}"
            if leg.kind == "security" and at in ledger.spans:
                start, end = (each - whole.start for each in ledger.spans[at])
                legs[place] = leg = replace(leg, security_type=_type_of(leg, whole.text[start:end]))
            if leg.security_type in _CALLED:
                legs[place] = replace(leg, lapses_on=_lapse(leg, memo, whole, at, ledger))
        series.append(replace(one, legs=tuple(legs)))
    return replace(memo, series=tuple(series))


def _type_of(leg: Leg, said: str) -> SecurityType | None:
    """The words after the ticker tell. Those before are a name, which tells only of a fund."""
    if leg.quantity is None and leg.ticker is None:
        return None
    name, _, after = words(said).rpartition(f"({leg.ticker})")
    # `Acme Warrants (ACMEW)` has nothing after it.
    if not after.strip() and rx(rf"\b{NOUN}(?: \(\w+\))? ?$").search(name):
        after = " ".join(name.split()[-4:])
    fits = (kind for kind in _TYPES if rx(_TYPES[kind]).search(said if kind == "fund" else after))
    return next(fits, None)


def _lapse(leg: Leg, memo: Memo, whole: Passage, at: str, ledger: Ledger) -> dt.date | None:
    found = [
        each
        for each in _LAPSES.finditer(whole.text)
        if each["what"].lower() in _CALLED[leg.security_type]
    ]
    if not found and Kind.RIGHTS in memo.kinds:
        found = list(_LABELLED.finditer(whole.text))
    days = {date_of(each["date"]): whole.part(each, "date") for each in found}
    if len(days) > 1:
        first, second, *_ = days.values()
        message = f"{leg.ticker or leg.name} may lapse on {first.quoted} or on {second.quoted}."
        ledger.doubt("conflict", message, second, f"{at}.lapses_on")
    if len(days) != 1:
        return None
    [(day, source)] = days.items()
    ledger.mark(f"{at}.lapses_on", source)
    return day
