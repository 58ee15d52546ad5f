"""When terms take effect, and when contracts expire early."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from adjustments.terms import CashInLieu, Product
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.topics import is_aside
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, DATE, MONTH_DAY, date_of, dates_in
from memos.reading.text.passage import Passage, find_all
from memos.reading.text.patterns import part, rx

_OPENING = part(
    r"(?:(?:at |on |as of |with |before |prior to )?(?:the )?(?:market )?open(?:ing)?"
    r"(?: of (?:the )?(?:business|trading|market))?(?: day)?,? )?(?:on |as of )?",
    "at the opening of business on ",
)
_STATED = rx(
    rf"(?:effective:? )?{_OPENING}(?P<date>{ANY_DATE})(?P<open> ?\(?\?+\)?)?",
    "Effective the opening of business on May 6, 2024",
)
_IN_PROSE = rx(
    rf"\b(?:effective|beginning|commencing),? {_OPENING}(?P<date>{ANY_DATE})",
    "Beginning May 6, 2024",
)
_EXPIRY = part(r"(?:expir(?:ations?|y|ies)|maturit(?:y|ies))", "expiration", "maturities")
_HASTENED = part(r"(?:advanced|accelerated|brought forward|moved(?: up| forward)?)", "advanced")
_IS_HASTENED = part(
    rf"{_EXPIRY}(?:[\w\s,/-]{{0,120}}?){_HASTENED} (?:to|on)(?: (?:expire|mature) on)?",
    "maturity date of every open ABC1D future will be accelerated on",
)
_HASTENS = part(
    rf"(?:advance|accelerate|bring forward) the {_EXPIRY}[\w\s,/-]{{0,120}}? to",
    "accelerate the expiration of all series to",
)
_NEW_EXPIRY = part(
    rf"(?:new|accelerated) {_EXPIRY}(?: date)?(?: for [\w\s,/-]{{0,120}}?)? ?(?::|is|of|will be)",
    "New expiration date:",
    "The new expiration date for all later series is",
)
_EXPIRES_EARLY = part(
    r"(?:will )?(?:now|instead) (?:expire|mature) on|(?:expire|mature) (?:early|instead),? on",
    "will now expire on",
)
_ADVANCED = rx(
    rf"(?=[emabnwi])\b(?:{_IS_HASTENED}|{_HASTENS}|{_NEW_EXPIRY}|{_EXPIRES_EARLY})"
    rf" ?(?P<date>{ANY_DATE})",
    "expiration dates advanced to 7-15-16",
)
_OF_RIGHTS = rx(r"\b(?:rights?|warrants?|offer(?:ing)?)\b[^.]{0,80}$", "The rights will")
_THROUGH = part(
    r",? ?(?:through|thru|to|until|and|-)(?: and including)? ?", " through and including "
)
_PERIOD = rx(
    rf"\b(?=\w)(?:(?:(?P<start>{ANY_DATE})|\b(?P<short>{MONTH_DAY})){_THROUGH}(?P<end>{ANY_DATE})"
    rf"|(?:period of|activity (?:on|from|of|for)|assignees,? on) (?P<only>{ANY_DATE})"
    rf"(?!{_THROUGH}{ANY_DATE}))",
    "May 1 through May 6, 2024",
    "activity on May 6, 2024",
)
_SETTLED = rx(
    r"[^.]{0,60}?\b(?:ha(?:s|ve)|was|were|will)(?: already| been| now)* settle|,? settled",
    " have already settled",
)
_SETTLED_THROUGH = rx(
    rf"(?:activity|exercises|assignments)(?: made)? (?:through|up to(?: and including)?) "
    rf"(?P<end>{ANY_DATE}),? (?:ha(?:s|ve)|was|were)(?: already| been| now)* settled",
    "Shares for activity through May 5, 2025 have settled",
)


class Dated(NamedTuple):
    day: dt.date | None
    source: Passage | None = None


def stated_date(value: Passage, header: Header, ledger: Ledger) -> Dated:
    """The date under a label. A forecast, such as "anticipated on May 5", is no date."""
    if found := _STATED.match(value.text):
        ledger.remark(value.cut(found.end()))
        source = value.part(found, "date")
        return Dated(None if found["open"] else ledger.date(source), source)
    ledger.remark(value)
    if header.anticipated:
        return Dated(None, value)
    days = set(dates_in(value.text[:600]))
    if header.effective in days or (header.effective and not rx(MONTH_DAY).search(value.text)):
        return Dated(header.effective, header.effective_source)
    only = (
        DATE.search(value.text)
        if len(days) == 1 and not rx("after|follow").search(value.text)
        else None
    )
    return Dated(ledger.date(value.part(only)), value.part(only)) if only else Dated(None, value)


def date_in_prose(prose: Sequence[Passage], ledger: Ledger) -> Dated:
    """The date after "effective", where the narrative names only one."""
    found = [passage.part(m, "date") for passage in prose for m in _IN_PROSE.finditer(passage.text)]
    days = {day for source in found for day in dates_in(source.text)}
    return Dated(ledger.date(found[0]), found[0]) if len(days) == 1 else Dated(None)


def early_expiries(body: Passage, ledger: Ledger) -> dict[Product, Dated]:
    """Options expire and futures mature, and each may be brought forward on its own."""
    dates: dict[Product, Dated] = {}
    lower = body.text.lower()
    for found in _ADVANCED.finditer(body.text) if "expir" in lower or "matur" in lower else ():
        if _OF_RIGHTS.search(body.text, max(0, found.start() - 90), found.start()):
            continue
        if is_aside(body, found.start()):
            continue
        day, source = ledger.date(body.part(found, "date")), body.part(found)
        product: Product = "future" if "matur" in found[0].lower() else "option"
        first = dates.setdefault(product, Dated(day, source))
        if first.day != day:
            message = f"The early expiry is given as both {first.day} and {day}."
            ledger.doubt("conflict", message, source)
    return dates


def with_delay_dates(
    cash: CashInLieu, prose: Sequence[Passage], ledger: Ledger, due: bool = True
) -> CashInLieu:
    """The period for which cash is owed, and that for which shares have settled."""
    starts: dict[dt.date | None, Passage] = {}
    for source, found in find_all(_PERIOD, prose):
        end = date_of(found["only"] or found["end"])
        start = date_of(found["start"]) if found["start"] else end
        if found["short"] and end:
            start = date_of(f"{found['short']}, {end.year}")
        if start is None or end is None:
            ledger.unread("a period", source)
        elif _SETTLED.match(found.string, found.end()):
            cash = replace(cash, shares_settled_through=end)
            ledger.mark("cash_in_lieu.shares_settled_through", source)
            starts.setdefault(start, source)
        elif cash.delayed_through is None:
            cash = replace(cash, delayed_from=start, delayed_through=end)
            ledger.mark("cash_in_lieu.delayed_from", source)
            ledger.mark("cash_in_lieu.delayed_through", source)
            starts.setdefault(start, source)
    for source, found in () if cash.shares_settled_through else find_all(_SETTLED_THROUGH, prose):
        cash = replace(cash, shares_settled_through=date_of(found["end"]))
        ledger.mark("cash_in_lieu.shares_settled_through", source)
    if len(starts) > 1:
        first, second, *_ = starts.values()
        message = f"The delay starts on two dates: {first.quoted} and {second.quoted}."
        ledger.doubt("conflict", message, second, "cash_in_lieu.delayed_from")
    if cash.delayed_from is None and due:
        message = "The dates for which the cash is owed were not found."
        ledger.doubt("no_delay_dates", message, None, "cash_in_lieu.delayed_from")
    return cash
