"""What the rest of a memo adds to a leg: when a right lapses, and what an election is of."""

import datetime as dt
from dataclasses import replace

from adjustments.terms import Kind, Leg, Memo, SecurityType
from memos.reading.parse.grammar.body import Body
from memos.reading.parse.grammar.directives.extensions import new_last_days
from memos.reading.parse.grammar.legs import NON_ELECTING
from memos.reading.parse.grammar.topics import RIGHTS
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx

_CALLED: dict[SecurityType | None, set[str]] = {
    "right": {"right"},
    "warrant": {"warrant"},
    "contingent_value": {"right", "cvr"},
}
_SAME_SENTENCE = part(r"(?:[^.;]|\.(?!\s+(?-i:[A-Z][a-z]+\s[a-z]))(?!\n\n))", "5:00 p.m. on")
_LAPSES = rx(
    rf"(?P<what>{RIGHTS})(?:(?!option|contract|series){_SAME_SENTENCE}){{0,120}}?"
    rf"\b(?:expire|expir(?:ation|y)|lapse){_SAME_SENTENCE}{{0,90}}?(?P<date>{ANY_DATE})",
    "The rights expire on November 4, 2022",
    "The warrants are to lapse at 5:00 p.m. New York time on May 1, 2029",
)
_LABELLED = rx(
    rf"(?<=\n)(?:offer(?:ing)? )?expir(?:ation|y)(?: date)? ?:{_SAME_SENTENCE}{{0,60}}?"
    rf"(?P<date>{ANY_DATE})",
    "\nExpiration Date: November 4, 2022",
)
_ELECTED = rx(r"merger|dividend|distribution", "Special Dividend (Election)")


def with_securities_described(memo: Memo, body: Body, ledger: Ledger) -> Memo:
    whole, series = body.whole, []
    for index, one in enumerate(memo.series):
        legs = list(one.legs)
        for place, leg in enumerate(legs):
            at = f"series.{index}.legs.{place}"
            if leg.name == NON_ELECTING:
                start, end = (each - whole.start for each in ledger.spans[at])
                legs[place] = replace(leg, name=_election_name(whole.text[start:end], memo))
            elif leg.security_type in _CALLED and not leg.lapses_on:
                legs[place] = replace(leg, lapses_on=_lapse(leg, memo, whole, at, ledger))
        series.append(replace(one, legs=tuple(legs)))
    return replace(memo, series=tuple(series))


def _election_name(said: str, memo: Memo) -> str:
    """The leg's own words tell what the election is of, or else the subject does."""
    event = _ELECTED.search(said) or _ELECTED.search(memo.subject.removeprefix(memo.issuer or ""))
    return f"Non-electing {event[0].lower() if event else 'merger'} consideration"


def _lapse(leg: Leg, memo: Memo, whole: Passage, at: str, ledger: Ledger) -> dt.date | None:
    called = _CALLED[leg.security_type]
    extended = {
        day: said
        for day, said in new_last_days([whole], announced=False)
        if any(word in said.text.lower() for word in called)
    }
    if extended:
        ledger.mark(f"{at}.lapses_on", extended[max(extended)])
        return max(extended)
    found = [
        each for each in _LAPSES.finditer(whole.text) if each["what"].lower().rstrip("s") in called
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
