"""Entries of OCC's report as opening terms, which stand in for memos that the site lacks."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from stdnum import cusip

from adjustments.calendar import long_date
from adjustments.daily_files.reported import Component, Reported
from adjustments.describe import deliverable_text
from adjustments.money import HUNDRED, ZERO, rounded
from adjustments.symbols import base_root
from adjustments.terms import Directive, Kind, Leg, Memo, Series


def opening_terms(day: dt.date, entries: Mapping[str, Reported]) -> Memo:
    """The memo for one root and its FLEX twins. `entries` are whole, and keyed by root."""
    series = tuple(_series(root, day, said) for root, said in entries.items())
    restricted = (root for root, said in entries.items() if said.broker_to_broker)
    root = series[0].old_symbol
    return Memo(
        date=day,
        subject=f"{base_root(root)} - Opening Terms from OCC's Report",
        kinds=(Kind.OPENING,),
        series=series,
        directives=tuple(Directive("broker_to_broker", each, day) for each in restricted),
        background=(
            f"By OCC's Equity Special Settlements report of {long_date(day)}, one {root} contract "
            f"delivers {deliverable_text(series[0])}. This site has no memo that set those terms, "
            "so its staff took them from the report.\n\n"
            "The report does not say when the contracts were adjusted, or what that did to their "
            "strikes. Nor does it give a multiplier, which is assumed to be 100. Once the memo is "
            "published here, it takes the place of these terms."
        ),
    )


def _series(root: str, day: dt.date, said: Reported) -> Series:
    shares = tuple((each.security, each.percent) for each in said.securities)
    divided = len(shares) > 1 and sum(percent for _, percent in shares) == HUNDRED
    by_ticker = not any(cusip.is_valid(name) for name, _ in shares)
    return Series(
        root,
        root,
        effective_date=day,
        legs=(*map(_security, said.securities), *_cash(said)),
        allocations=shares if divided and by_ticker else (),
    )


def _security(each: Component) -> Leg:
    leg = Leg("security", each.security, quantity=Decimal(each.units), delayed=each.held or None)
    if cusip.is_valid(each.security):
        return replace(
            leg, ticker=None, name=f"units of CUSIP {each.security}", cusip=each.security
        )
    return leg


def _cash(said: Reported) -> Iterator[Leg]:
    """Cash whose settlement is held may yet be added to, so it is only an estimate."""
    parts = [each for each in said.components if each.amount is not None]
    for held in (False, True):
        if total := rounded(sum((each.cash for each in parts if each.held == held), ZERO)):
            yield Leg("cash", amount=total, approximate=held)
    if any(each.unpriced for each in parts):
        yield Leg("cash")
