"""Reading an event back out of the terms that a memo gives a standard contract."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from adjustments.events.event import Event, Payout
from adjustments.events.facts import EXAMPLES
from adjustments.events.rounding import may_be_rounded, ratio_behind, rounding_in
from adjustments.money import HUNDRED, trimmed
from adjustments.pricing import holdings
from adjustments.symbols import flex_prefix, is_adjusted
from adjustments.terms import Kind, Memo, Series

# 6 shares and about 0.6667 stand for 1 for 15. Real ratios have small denominators.
_LARGEST_DENOMINATOR = 1000
# And 0.333333 stands for 1 for 3.
_LAST_PLACE = Fraction(1, 10**6)


def events_in(memo: Memo) -> Iterator[tuple[Series, Event]]:
    """For each standard root, what one share became. A second stage is the same event again."""
    seen = set()
    for series in () if memo.is_opening else memo.series:
        root = series.old_symbol
        standard = series.product == "option" and not (is_adjusted(root) or flex_prefix(root))
        if standard and root not in seen and (event := _event(memo, series)):
            seen.add(root)
            yield series, event


def _event(memo: Memo, series: Series) -> Event | None:
    shares, cash = holdings(series)
    legs = {leg.ticker: leg for leg in reversed(series.legs) if leg.ticker}
    if cash is None or None in shares.values() or shares.keys() != legs.keys():
        return None
    rough = {leg.ticker for leg in series.legs if leg.approximate}
    payouts = []
    for ticker, count in shares.items():
        ratio = Fraction(count or 0) * Fraction(series.contract_multiplier) / 100
        ratio = ratio.limit_denominator(_LARGEST_DENOMINATOR) if ticker in rough else ratio
        payouts.append(Payout(ticker, ratio, legs[ticker].name, legs[ticker].cusip))
    per_share = trimmed(cash * series.contract_multiplier / HUNDRED + series.strike_reduction, 2)
    # The root stands in for the ticker only to find candidates, which staff then review.
    root = series.old_symbol
    ticker = next((each for each in shares if each.replace(".", "") == root), root)
    kind = next((each for each in EXAMPLES if each in memo.kinds), Kind.ADJUSTMENT)
    event = Event(kind, ticker, tuple(payouts), (per_share,) if per_share else (), None in rough)
    changes = event.others or event.cash or event.own_ratio != 1
    return _before_rounding(event, memo, series) if changes else None


def _before_rounding(event: Event, memo: Memo, series: Series) -> Event:
    """The event with the memo's own ratios, where the contract's shares were rounded."""
    rounding = None if series.fractions else rounding_in(memo)
    counts = {leg.ticker: leg.quantity for leg in series.legs if may_be_rounded(leg, series)}
    payouts, inexact = [], False
    for payout in event.payouts:
        count = counts.get(payout.ticker)
        stated = count and ratio_behind(count, memo)
        if stated and rounding:
            payouts.append(replace(payout, ratio=_in_full(Fraction(stated))))
            continue
        payouts.append(payout)
        # It rounds and gives no ratio, or its ratio shows a rounding that it does not speak of.
        inexact |= stated * HUNDRED != count if stated else bool(count and rounding)
    return replace(event, payouts=tuple(payouts), rounding=rounding, inexact=inexact)


def _in_full(ratio: Fraction) -> Fraction:
    simple = ratio.limit_denominator(_LARGEST_DENOMINATOR)
    return simple if abs(simple - ratio) < _LAST_PLACE else ratio
