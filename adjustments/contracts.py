"""What one contract costs to exercise, what it delivers, and what it is worth at given prices."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from adjustments.describe import deliverable_text, listed
from adjustments.money import HUNDRED, ZERO, dollars, rounded
from adjustments.osi import Contract
from adjustments.pricing import holdings
from adjustments.symbols import respelt
from adjustments.terms import Series

CENT = Decimal("0.01")
ALLOCATION_CAVEAT = (
    "Splits the strike amount for NSCC only. Not for valuations or customer statements."
)


class StrayPrice(ValueError):
    """A price was given for something that the contract does not deliver."""


@dataclass(frozen=True, slots=True)
class Valuation:
    """Amounts are dollars a contract. Each is None where a figure or a price is missing.

    What has lapsed by `day` is worth nothing, and needs no price.
    """

    contract: Contract
    terms: Series
    prices: Mapping[str, Decimal]
    day: dt.date | None = None

    @property
    def counted(self) -> Series:
        return self.terms.counted_on(self.day)

    def in_dollars(self, points: Decimal | None) -> Decimal | None:
        """What a quoted strike or premium comes to."""
        multiplier = self.terms.multiplier
        return None if points is None or multiplier is None else rounded(points * multiplier)

    @property
    def strike_amount(self) -> Decimal | None:
        return self.in_dollars(self.contract.strike)

    @property
    def securities(self) -> list[str]:
        return [*holdings(self.counted)[0]]

    @property
    def missing_prices(self) -> list[str]:
        return [name for name in self.securities if name not in self.prices]

    @property
    def estimate(self) -> bool:
        """Whether part of the deliverable is pending or approximate."""
        return any(leg.approximate or leg.kind == "cash_in_lieu" for leg in self.counted.legs)

    def _worth(self, prices: Mapping[str, Decimal]) -> Decimal | None:
        shares, total = holdings(self.counted)
        for name, held in shares.items():
            if total is None or held is None or name not in prices:
                return None
            total += held * prices[name]
        return total

    @property
    def deliverable_value(self) -> Decimal | None:
        worth = self._worth(self.prices)
        return None if worth is None else rounded(worth)

    @property
    def underlying_price(self) -> Decimal | None:
        worth, multiplier = self._worth(self.prices), self.terms.multiplier
        return None if worth is None or not multiplier else rounded(worth / multiplier)

    @property
    def gain(self) -> Decimal | None:
        """From exercising; negative out of the money."""
        value, cost = self.deliverable_value, self.strike_amount
        if value is None or cost is None:
            return None
        return value - cost if self.contract.right == "call" else cost - value

    @property
    def intrinsic_value(self) -> Decimal | None:
        return None if self.gain is None else rounded(max(ZERO, self.gain))

    @property
    def in_the_money(self) -> bool | None:
        return None if self.gain is None else self.gain > 0

    def _beyond_strike(self, price: Decimal) -> bool:
        beyond = price - self.contract.strike
        return (beyond if self.contract.right == "call" else -beyond) >= CENT

    @property
    def meets_threshold(self) -> bool | None:
        """Whether it is far enough in the money to be exercised automatically at expiry.

        Assumed rule: the underlying price is first rounded to the cent.
        """
        price = self.underlying_price
        return None if price is None else self._beyond_strike(price)

    @property
    def rounding_decides(self) -> bool:
        """Whether `meets_threshold` would differ with an underlying price that is not rounded."""
        worth, multiplier = self._worth(self.prices), self.terms.multiplier
        if worth is None or not multiplier:
            return False
        return self._beyond_strike(worth / multiplier) != self.meets_threshold

    def parity_of(self, name: str) -> Decimal | None:
        """The price of one security at which exercising breaks even, the others' being as given.

        It is not above zero where the rest of the deliverable alone covers the strike amount.
        """
        held, cost = holdings(self.counted)[0][name], self.strike_amount
        rest = self._worth({**self.prices, name: ZERO})
        return None if rest is None or cost is None or not held else (cost - rest) / held

    @property
    def parity_price(self) -> Decimal | None:
        """The price at which exercise breaks even, where one security decides that."""
        parity = self.parity_of(self.securities[0]) if len(self.securities) == 1 else None
        return rounded(parity) if parity is not None and parity > 0 else None

    @property
    def allocation(self) -> list[tuple[str, Decimal, Decimal]]:
        """Ticker, percent and its part of the strike amount."""
        cost, shares = self.strike_amount, self.terms.allocations
        if cost is None or sum(percent for _, percent in shares) != HUNDRED:
            return []
        parts = apportion(cost, [percent for _, percent in shares])
        return [(*share, part) for share, part in zip(shares, parts, strict=True)]

    @property
    def sentence(self) -> str:
        cost, delivers = self.strike_amount, deliverable_text(self.terms)
        amount = "an amount not yet known" if cost is None else dollars(cost)
        if cost is not None and self.counted.only_cash:
            return self._cash_sentence(cost)
        if self.contract.right == "call":
            return f"Exercising this call costs {amount} and delivers {delivers}."
        return f"Exercising this put gives up {delivers} and pays you {amount}."

    def _cash_sentence(self, cost: Decimal) -> str:
        """With no security to deliver, one payment settles the difference."""
        right, gain = self.contract.right, self.gain
        cash = deliverable_text(self.counted) if self.counted.legs else "a deliverable of nothing"
        between = f"the difference between {cash} and the strike amount of {dollars(cost)}"
        if gain is None:
            return f"Exercising this {right} settles in cash, for {between}."
        amount = f"{'about ' if self.estimate else ''}{dollars(abs(gain))}"
        verb = "pays you" if gain >= 0 else "costs you"
        return f"Exercising this {right} {verb} {amount}, {between}."


def valued(
    contract: Contract, terms: Series, prices: Mapping[str, Decimal], day: dt.date | None = None
) -> Valuation:
    held = holdings(terms)[0]
    try:
        prices = respelt(prices, held)
    except ValueError as problem:
        raise StrayPrice(str(problem)) from None
    if stray := [name for name in prices if name not in held]:
        needed = listed(holdings(terms.counted_on(day))[0])
        wanted = f"It needs the price of {needed}." if needed else "It needs no price."
        raise StrayPrice(f"{contract.root} does not deliver {listed(stray)}. {wanted}")
    return Valuation(contract, terms, prices, day)


def apportion(amount: Decimal, percents: list[Decimal]) -> list[Decimal]:
    """Parts that add up to the cent: odd cents go to the largest remainders."""
    split = [divmod(amount * percent / HUNDRED, CENT) for percent in percents]
    odd = int(amount / CENT - sum(cents for cents, _ in split))
    favoured = sorted(range(len(split)), key=lambda at: -split[at][1])[:odd]
    return [(cents + (at in favoured)) * CENT for at, (cents, _) in enumerate(split)]
