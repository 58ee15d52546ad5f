"""Figures that add up, and are still more likely a slip of the hand than a fact."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from adjustments.calendar import is_business_day, long_date
from adjustments.findings import Finding, error, warning
from adjustments.money import ZERO, dollars, rounded
from adjustments.pricing import pricing_of
from adjustments.printed import Unreadable, figure, parse_formula
from adjustments.symbols import base_root, root_of
from adjustments.terms import CashInLieu, Memo, Series

# Assumed rules. Two prices of one day may be a quarter apart. That allowance doubles in half a
# year, and grows with the root of the time, as a price's range does.
ON_ONE_DAY, DOUBLES_IN = 1.25, dt.timedelta(days=180)
TOO_OLD_TO_TELL = dt.timedelta(days=3 * 365)
LONG_WAIT = dt.timedelta(days=90)
# Tax withheld and an exchange rate can take a good third off an estimate.
FROM_ESTIMATE = Decimal("1.6")

_LEGAL_FORM = re.compile(
    r"\b(?:the|adjusted|inc|incorporated|corp|corporation|co|company|ltd|limited|plc|l ?p|llc)\b"
)


@dataclass(frozen=True, slots=True)
class KnownPrice:
    """A price that a memo gives. `source` names it in a sentence: "the price in memo 47716"."""

    ticker: str
    price: Decimal
    day: dt.date
    source: str


def fixed_prices(memo: Memo) -> dict[str, Decimal]:
    """The prices at which a memo fixes fractions, by ticker."""
    lines = memo.cash_in_lieu.prices if memo.cash_in_lieu else ()
    return {line.ticker: line.price for line in lines if line.price}


def prices_in(memo: Memo) -> Iterator[KnownPrice]:
    """The prices that a memo fixes, and those of its worked example."""
    day = memo.date or dt.date.min
    for line in memo.cash_in_lieu.prices if memo.cash_in_lieu else ():
        if line.price:
            yield KnownPrice(line.ticker, line.price, day, f"the price in memo {memo.ref}")
    # A notice written here makes up the prices that staff did not give.
    for series in () if memo.generated else memo.series[:1]:
        try:
            tickers = [*parse_formula(series.formula).coefficients]
        except Unreadable:
            continue
        prices = re.findall(r"\(\s*\$?(\d[\d,]*\.?\d*)\s*\)", series.example)
        source = f"the example price in {f'memo {memo.ref}' if memo.ref else 'this memo'}"
        for ticker, price in zip(tickers, prices, strict=False):
            if len(tickers) == len(prices) and figure(price):
                yield KnownPrice(ticker, figure(price), day, source)


def odd_prices(cash: CashInLieu, day: dt.date, known: Iterable[KnownPrice]) -> Iterator[Finding]:
    """Each price is held against those that are nearest to it in time."""
    known = [each for each in known if abs(each.day - day) <= TOO_OLD_TO_TELL]
    for at, line in enumerate(cash.prices):
        others = [each for each in known if root_of(each.ticker) == root_of(line.ticker)]
        others.sort(key=lambda each: abs(each.day - day))
        for other in others[:2] if line.price else ():
            ratio = float((line.price or 0) / other.price)
            allowed = ON_ONE_DAY * 2 ** ((abs(other.day - day) / DOUBLES_IN) ** 0.5)
            if not 1 / allowed <= ratio <= allowed:
                when = "" if other.day == day else f" on {long_date(other.day)}"
                yield error(
                    "odd_price",
                    f"The price of {line.ticker}, {dollars(line.price or other.price)}, is far "
                    f"from {other.source}, {dollars(other.price)}{when}.",
                    f"cash_in_lieu.prices.{at}.price",
                )
                break


def tickers_known(known: Iterable[KnownPrice], day: dt.date) -> set[str]:
    """The tickers, without their dots, of which a price is near enough in time to compare."""
    return {root_of(each.ticker) for each in known if abs(each.day - day) <= TOO_OLD_TO_TELL}


def unchecked_prices(memo: Memo, known: Iterable[KnownPrice]) -> Iterator[Finding]:
    """A warning for each price that there is nothing to hold against."""
    covered = tickers_known(known, memo.date or dt.date.min)
    for at, line in enumerate(memo.cash_in_lieu.prices if memo.cash_in_lieu else ()):
        if line.price and root_of(line.ticker) not in covered:
            message = (
                f"The price of {line.ticker}, {dollars(line.price)}, is unchecked: the site knows "
                f"no other price to compare it with. {underlying_text(memo)}"
            )
            yield warning("unchecked_price", message.strip(), f"cash_in_lieu.prices.{at}.price")


def underlying_text(memo: Memo) -> str:
    """The underlying price that a settlement's own prices give, which shows up a wild one."""
    if not memo.series:
        return ""
    series, pricing = memo.series[0], pricing_of(memo.series[0])
    price = pricing.at(fixed_prices(memo))
    worth = pricing.written() if price is None else dollars(rounded(price))
    return f"It makes the underlying price of {series.roots[-1]} {worth}."


def odd_cash(before: Series, amount: Decimal) -> Iterator[Finding]:
    """Cash against its estimate. Where the amount was not known, it is unchecked."""
    amounts = [leg.amount for leg in before.estimates]
    estimate = sum(filter(None, amounts), ZERO)
    near = estimate / FROM_ESTIMATE <= amount <= estimate * FROM_ESTIMATE
    if None in amounts:
        message = (
            f"The cash, {dollars(amount)} a contract, is unchecked: no memo gave an estimate to "
            "compare it with."
        )
        yield warning("unchecked_price", message, "series.0.legs")
    elif not near:
        yield error(
            "odd_price",
            f"The cash, {dollars(amount)} a contract, is far from its estimate, "
            f"{dollars(estimate)}.",
            "series.0.legs",
        )


def odd_dates(cash: CashInLieu, day: dt.date) -> Iterator[Finding]:
    if not is_business_day(day):
        message = f"The market was closed on {day:%A}, {long_date(day)}."
        yield warning("closed_day", message, "date")
    if cash.delayed_from and (wait := day - cash.delayed_from) > LONG_WAIT:
        message = (
            f"{long_date(day)} is {wait.days:,} days after the adjustment of "
            f"{long_date(cash.delayed_from)}. Until then the cash will show as pending."
        )
        yield warning("long_wait", message, "date")


def unrelated(one: Memo, other: Memo) -> bool:
    """Whether they name issuers or symbols, and have none in common."""
    names = [_name(each) for each in (one, other)]
    symbols = [{base_root(root_of(symbol)) for symbol in each.symbols} for each in (one, other)]
    shorter = min(map(len, names))
    alike = shorter and names[0][:shorter] == names[1][:shorter]
    named = (names[0] or symbols[0]) and (names[1] or symbols[1])
    return bool(named and not alike and not symbols[0] & symbols[1])


def _name(memo: Memo) -> list[str]:
    return _LEGAL_FORM.sub("", re.sub(r"\W+", " ", (memo.issuer or "").lower())).split()
