"""One root's terms against what the report says of it, in all that both really state."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from adjustments.daily_files.reported import Reported
from adjustments.money import ONE, ZERO, places_of, rounded
from adjustments.symbols import root_of
from adjustments.terms import Leg, Series


@dataclass(frozen=True, slots=True)
class Comparison:
    """The result of holding a root's terms against one report.

    `differences` names what differs.

    It is `whole` where the report leaves out nothing that could have been compared, and
    `overtaken` where the report has settled what the terms still leave open.
    """

    differences: tuple[str, ...]
    whole: bool
    overtaken: bool


def compare(terms: Series, said: Reported, day: dt.date) -> Comparison:
    """The terms against the report's entry for `day`."""
    legs = [leg for leg in terms.legs if leg.kind == "security"]
    units = _units(legs, said)
    differences = [*_other_counts(legs, units, said.whole, day), *_extra_securities(legs, units)]
    priced = said.whole and not any(each.unpriced for each in said.components)
    cash = _cash(terms)
    if not terms.waits and (said.cash > cash or (priced and said.cash != cash)):
        differences.append("the cash")
    if _allocation_differs(terms, said):
        differences.append("the allocation")
    whole = said.whole and (priced or terms.waits)
    return Comparison(tuple(differences), whole, _overtaken(terms, legs, units, said))


def _cash(terms: Series) -> Decimal:
    return rounded(sum((leg.amount or ZERO for leg in terms.legs if leg.kind == "cash"), ZERO))


def _overtaken(terms: Series, legs: list[Leg], units: Counter[str], said: Reported) -> bool:
    if not said.whole or any(each.held for each in said.components):
        return False
    estimates = (leg for leg in legs if leg.ticker and _is_estimate(leg))
    fixes_shares = any(units[_key(leg)] != leg.quantity for leg in estimates)
    return fixes_shares or (terms.waits and said.cash not in (_cash(terms), ZERO))


def _key(leg: Leg) -> str:
    return root_of(leg.ticker or "")


def _is_estimate(leg: Leg) -> bool:
    return leg.approximate or leg.quantity is None


def _units(legs: list[Leg], said: Reported) -> Counter[str]:
    """By ticker, without its dots. A security may also be named by its CUSIP."""
    tickers = {leg.cusip: _key(leg) for leg in legs if leg.ticker}
    units: Counter[str] = Counter()
    for each in said.securities:
        units[tickers.get(each.security) or root_of(each.security)] += each.units
    return units


def _other_counts(legs: list[Leg], units: Counter[str], whole: bool, day: dt.date) -> Iterator[str]:
    """The tickers in the terms of which the report gives another number."""
    for key in dict.fromkeys(_key(leg) for leg in legs if leg.ticker):
        own = [leg for leg in legs if _key(leg) == key]
        # The report may keep a lapsed right for some days, or drop it.
        excused = not whole or all(leg.lapsed(day) for leg in own)
        if any(map(_is_estimate, own)) or (excused and key not in units):
            continue
        if units[key] != int(sum(leg.quantity or ZERO for leg in own)):
            yield own[0].ticker or key


def _extra_securities(legs: list[Leg], units: Counter[str]) -> Iterator[str]:
    """Those in the report that the terms do not have."""
    named = {_key(leg) for leg in legs if leg.ticker}
    # What has no ticker here may be in the report under any name.
    unnamed = [leg for leg in legs if not leg.ticker]
    for key in (key for key in units if key not in named):
        fits = (leg for leg in unnamed if _is_estimate(leg) or leg.quantity == units[key])
        if leg := next(fits, None):
            unnamed.remove(leg)
        else:
            yield key


def _allocation_differs(terms: Series, said: Reported) -> bool:
    ours = {root_of(ticker): percent for ticker, percent in terms.allocations}
    return any(
        not _about(each.percent, ours[root_of(each.security)])
        for each in said.securities
        if root_of(each.security) in ours
    )


def _about(printed: Decimal, exact: Decimal) -> bool:
    """A third is 33 or 34 where whole percents must add up."""
    return abs(printed - exact) < ONE.scaleb(-places_of(printed))
