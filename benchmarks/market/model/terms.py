"""What one contract delivers, and what a corporate action does to that."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

ZERO, ONE, HUNDRED = Decimal(0), Decimal(1), Decimal(100)
MERGERS = ("stock merger", "mixed merger", "cash merger", "election")


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass(frozen=True)
class Security:
    ticker: str
    name: str
    cusip: str
    units: str = "Common Shares"

    @property
    def letters(self) -> str:
        return self.ticker.replace(".", "")


@dataclass(frozen=True)
class Terms:
    """The part of a holding that is less than a share is a fraction that waits for its price."""

    holdings: dict[Security, Decimal]
    cash: Decimal = ZERO
    multiplier: Decimal = HUNDRED
    approximate: bool = False

    @property
    def fractions(self) -> list[Security]:
        return [security for security, held in self.holdings.items() if held % 1]

    @property
    def legs(self) -> dict[tuple[str, str | None], Decimal]:
        """The size of each leg, by its kind and ticker."""
        legs: dict[tuple[str, str | None], Decimal] = {}
        for security, held in self.holdings.items():
            legs["security", security.ticker] = held // 1
            legs["cash_in_lieu", security.ticker] = held % 1
        legs["cash", None] = self.cash
        return {leg: size for leg, size in legs.items() if size}

    def settled(self, prices: dict[Security, Decimal]) -> "Terms":
        due = sum(cents(self.holdings.get(each, ZERO) % 1 * prices[each]) for each in prices)
        left = {each: held // 1 if each in prices else held for each, held in self.holdings.items()}
        holdings = {each: held for each, held in left.items() if held}
        return replace(self, holdings=holdings, cash=self.cash + due)


@dataclass(frozen=True)
class Change:
    """The new terms, and what happens to the count and strike of each contract."""

    terms: Terms
    times: Decimal = ONE
    divisor: Decimal = ONE
    reduction: Decimal = ZERO


@dataclass(frozen=True)
class Action:
    """Each share of `old` becomes `ratio` of `new`, `extra_ratio` of `extra`, and `cash`."""

    kind: str
    old: Security
    new: Security | None = None
    ratio: Decimal = ONE
    extra: Security | None = None
    extra_ratio: Decimal = ONE
    cash: Decimal = ZERO
    approximate: bool = False
    again: bool = False
    rounds_up: bool = False

    def on(self, terms: Terms, standard: bool = False) -> Change:
        held = terms.holdings.get(self.old, ZERO)
        only_shares = terms.holdings == {self.old: terms.multiplier} and not terms.cash
        if self.kind == "whole split" and only_shares:
            return Change(terms, times=self.ratio, divisor=self.ratio)
        if self.kind == "odd split" and only_shares and not (shares := held * self.ratio) % 1:
            return Change(Terms({self.old: shares}, multiplier=shares), divisor=self.ratio)
        if self.kind == "dividend off strikes" and standard:
            return Change(terms, reduction=self.cash)
        holdings: dict[Security, Decimal] = {}
        for security, size in terms.holdings.items():
            parts = [(self.new, self.ratio), (self.extra, self.extra_ratio)]
            for part, ratio in parts if security == self.old else [(security, ONE)]:
                if part:
                    holdings[part] = holdings.get(part, ZERO) + size * ratio
        if self.rounds_up and self.new in holdings:
            holdings[self.new] = holdings[self.new].to_integral_value(ROUND_CEILING)
        if self.approximate:
            holdings = {security: max(ONE, size // 1) for security, size in holdings.items()}
        cash = terms.cash + cents(held * self.cash)
        return Change(Terms(holdings, cash, terms.multiplier, self.approximate))
