"""Fixing the cash that stands in for a fraction of a share."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from adjustments.calendar import business_day_before
from adjustments.lapsing import less_dropped
from adjustments.money import ONE, ZERO, dollars, plain, rounded
from adjustments.pricing import holdings, pricing_of
from adjustments.terms import CashInLieu, FractionPrice, Leg, Series


def amount_due(fraction: Decimal, price: Decimal, fee: Decimal | None = None) -> Decimal:
    """Assumed rule: fraction x price, less any fee, to the nearest cent and never below zero."""
    return rounded(max(ZERO, fraction * price - (fee or ZERO)))


def shares_settled_through(adjusted_on: dt.date, fixed_on: dt.date) -> dt.date | None:
    """Assumed rule: shares have settled for activity up to the business day before."""
    day = business_day_before(fixed_on)
    return day if day >= adjusted_on else None


def settlement_of(
    series: Series, prices: Mapping[str, Decimal], adjusted_on: dt.date, fixed_on: dt.date
) -> CashInLieu:
    """Price every pending fraction. Raises ValueError, naming the cause, where that cannot be."""
    wanted = {leg.ticker for leg in series.fractions}
    if stray := sorted(prices.keys() - wanted):
        raise ValueError(f"{series.symbol} has no pending fraction of {', '.join(stray)}.")
    lines = []
    for leg in series.fractions:
        if leg.quantity is None or leg.ticker is None:
            raise ValueError(f"The fraction in {series.symbol} is not known yet.")
        if (price := prices.get(leg.ticker)) is None:
            raise ValueError(f"{series.symbol} needs a price for {leg.ticker}.")
        if not price.is_finite() or price <= 0:
            raise ValueError(f"The price of {leg.ticker} must be above zero.")
        amount = amount_due(leg.quantity, price, leg.fee)
        lines.append(FractionPrice(leg.ticker, leg.quantity, price, amount, leg.fee))
    settled = shares_settled_through(adjusted_on, fixed_on)
    return CashInLieu(tuple(lines), adjusted_on, fixed_on, settled)


def paired(
    fractions: Sequence[Leg], lines: Sequence[FractionPrice]
) -> list[tuple[FractionPrice, list[Leg]]]:
    """Each line that prices any of these fractions, with those that it prices.

    Two events may each leave a fraction of one ticker. A line takes the one of its own size, or
    failing that all that no other line takes.
    """
    left, found = [*fractions], {}
    for at, line in enumerate(lines):
        alike = (leg for leg in left if (leg.ticker, leg.quantity) == (line.ticker, line.fraction))
        if leg := next(alike, None):
            found[at] = [leg]
            left.remove(leg)
    for at, line in enumerate(lines):
        if at not in found and (legs := [leg for leg in left if leg.ticker == line.ticker]):
            found[at] = legs
            left = [leg for leg in left if leg not in legs]
    return [(lines[at], found[at]) for at in sorted(found)]


def unpriced(fractions: Sequence[Leg], lines: Sequence[FractionPrice]) -> list[Leg]:
    """The fractions that still wait once these lines are paid."""
    left = [*fractions]
    for _, legs in paired(fractions, lines):
        for leg in legs:
            left.remove(leg)
    return left


def unchanged(series: Series, day: dt.date) -> Series:
    """The same deliverable restated on `day`, with nothing more done to strikes or contracts."""
    root = series.symbol or series.old_symbol
    expiry = series.accelerated_to
    return replace(
        series,
        old_symbol=root,
        effective_date=day,
        symbol_date=day,
        contract_multiplier=ONE,
        strike_divisor=ONE,
        strike_reduction=ZERO,
        strikes=(),
        accelerated_to=expiry if expiry and expiry >= day else None,
        formula="",
        example="",
    )


def settled(
    series: Series, cash: CashInLieu, day: dt.date, amount: Decimal | None = None
) -> Series:
    """The terms once the priced fractions have become cash and joined any that was there.

    `amount` takes the place of all the estimated cash, and joins it too.
    """
    firm = [leg for leg in series.legs if leg.kind == "cash" and leg not in series.estimates]
    parts = [part.amount or ZERO for part in firm] + [line.amount or ZERO for line in cash.prices]
    parts += [] if amount is None else [amount]
    merged = Leg(
        "cash",
        amount=sum(parts, ZERO),
        working=" + ".join(map(dollars, parts)) if len(parts) > 1 else "",
    )
    securities = [leg for leg in series.legs if leg.kind == "security"]
    waiting = unpriced(series.fractions, cash.prices)
    # Cash that is itself unknown or approximate stays apart, so that it keeps saying so.
    legs = (*securities, *waiting, merged, *(series.estimates if amount is None else ()))
    held = {leg.ticker for leg in securities}
    kept = series.allocations if all(key in held for key, _ in series.allocations) else ()
    return replace(unchanged(series, day), legs=legs, allocations=kept)


def with_formula(series: Series, example_prices: Mapping[str, Decimal] | None = None) -> Series:
    """Add the formula that the legs give, and an example where every price is there."""
    pricing = pricing_of(series)
    unlisted = any(leg.kind != "cash" and not leg.ticker for leg in series.legs)
    if unlisted or pricing.constant is None or None in pricing.coefficients.values():
        return series
    price = pricing.at(example_prices) if example_prices and pricing.coefficients else None
    example = ""
    if price is not None:
        example = f"{pricing.written(example_prices)} = {plain(rounded(price))}"
    return replace(series, formula=pricing.written(), example=example)


def follows_from(
    pending: Series, cash: CashInLieu, fixed: Series, amount: Decimal | None = None
) -> bool:
    """Whether `fixed` is `pending` with its priced fractions turned into that cash.

    Estimated cash may have come to anything, unless `amount` says what.
    """
    if amount is not None:
        pending = settled(pending, CashInLieu(), dt.date.min, amount)
    if any(_other_fraction(*each) for each in paired(pending.fractions, cash.prices)):
        return False
    rest = (
        *(leg for leg in less_dropped(pending, fixed).legs if leg.kind != "cash_in_lieu"),
        *unpriced(pending.fractions, cash.prices),
    )
    added = tuple(Leg("cash", amount=line.amount) for line in cash.prices)
    shares, money = holdings(replace(pending, legs=rest + added))
    new_shares, new_money = holdings(fixed)
    approximate = {leg.kind for leg in rest if leg.approximate}
    open_cash = money is None or "cash" in approximate
    # The memo that fixes an election's cash may fix its shares too.
    fixes_election = not cash.prices and amount is None and "security" in approximate
    open_shares = fixes_election or None in shares.values()
    return (open_cash or money == new_money) and (open_shares or shares == new_shares)


def _other_fraction(line: FractionPrice, legs: Sequence[Leg]) -> bool:
    """Whether a settlement prices another fraction than what is known to be pending."""
    if line.fraction is None or any(leg.approximate or not leg.quantity for leg in legs):
        return False
    return line.fraction != sum(leg.quantity or ZERO for leg in legs)
