"""The underlying price of an adjusted series, from its deliverable."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from adjustments.money import ONE, ZERO, plain, rounded, trimmed
from adjustments.terms import Leg, Series

# Dividing by a multiplier such as 104 need not end.
FORMULA_PLACES = 10


@dataclass(frozen=True, slots=True)
class Pricing:
    """Underlying price = the sum of coefficient x price, plus the constant."""

    coefficients: Mapping[str, Decimal | None]
    constant: Decimal | None

    def at(self, prices: Mapping[str, Decimal]) -> Decimal | None:
        """The unrounded price, or None where a figure or a price is missing."""
        total = self.constant
        for ticker, coefficient in self.coefficients.items():
            if total is None or coefficient is None or ticker not in prices:
                return None
            total += coefficient * prices[ticker]
        return total

    def written(self, prices: Mapping[str, Decimal] | None = None) -> str:
        """`0.11 (CVX) + 0.6639`, or with `prices` in place of the tickers."""
        parts = []
        for ticker, coefficient in self.coefficients.items():
            factor = plain(prices[ticker]) if prices else ticker
            parts.append(factor if coefficient == ONE else f"{_figure(coefficient)} ({factor})")
        if self.constant != ZERO or not parts:
            parts.append(_figure(self.constant))
        return " + ".join(parts)


def _figure(value: Decimal | None) -> str:
    return "unknown" if value is None else plain(value)


def shares_in(series: Series) -> list[Leg]:
    """The securities that are delivered. A pending fraction is not: it will be paid in cash."""
    return [leg for leg in series.legs if leg.kind == "security"]


def holdings(series: Series) -> tuple[dict[str, Decimal | None], Decimal | None]:
    """Shares by ticker, and cash, in one contract. A pending fraction counts as shares.

    A security with no ticker goes by its name. With no quantity either, it may turn out to be cash.
    """
    shares: dict[str, Decimal | None] = {}
    cash: Decimal | None = ZERO
    for leg in series.legs:
        if leg.kind == "cash":
            cash = _add(cash, leg.amount)
        else:
            key = leg.ticker or leg.name or "unnamed"
            shares[key] = _add(shares.get(key, ZERO), leg.quantity)
            if not leg.ticker and leg.quantity is None:
                cash = None
    return shares, cash


def _add(total: Decimal | None, more: Decimal | None) -> Decimal | None:
    return None if total is None or more is None else total + more


def pricing_of(series: Series, day: dt.date | None = None) -> Pricing:
    """The formula on `day`, or else on the terms' first day, without what has lapsed by then."""

    def per_point(value: Decimal | None, at_least: int = 0) -> Decimal | None:
        if value is None or not series.multiplier:
            return None
        return trimmed(rounded(value / series.multiplier, FORMULA_PLACES), at_least if value else 0)

    shares, cash = holdings(series.counted_on(day or series.effective_date))
    return Pricing({key: per_point(held) for key, held in shares.items()}, per_point(cash, 2))
