"""Where to draw a contract's intrinsic value against the stock's price."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal

from adjustments.contracts import Valuation
from adjustments.money import ZERO, rounded

# Percentages of the picture, so that it fills any width and its labels keep their size.
TOP, BOTTOM = 20, 88


@dataclass(frozen=True)
class Point:
    price: Decimal
    value: Decimal
    x: str
    y: str
    on_the_right: bool


@dataclass(frozen=True)
class Payoff:
    """A chart of a contract's value against one stock's price.

    `peak` is the curve's highest point. Any other securities stay at their given prices.
    """

    security: str
    curve: list[Point]
    peak: Point
    strike: Point
    parity: Point | None
    now: Point | None


def payoff(valuation: Valuation) -> Payoff | None:
    """The chart, or None where no stock's price decides the value or another's is missing."""
    name = next(iter(valuation.securities), None)
    if name is None or (parity := valuation.parity_of(name)) is None:
        return None
    strike, now = valuation.contract.strike, valuation.prices.get(name)
    end = _round_up(max(parity, strike, now or ZERO) * Decimal("1.5"))

    def value_at(price: Decimal) -> Decimal:
        return replace(valuation, prices={**valuation.prices, name: price}).intrinsic_value or ZERO

    highest = max(value_at(ZERO), value_at(end))

    def point(price: Decimal) -> Point:
        value = value_at(price)
        y = BOTTOM - (BOTTOM - TOP) * value / (highest or 1)
        return Point(
            rounded(price), value, f"{100 * price / end:.2f}%", f"{y:.2f}%", 2 * price > end
        )

    bend = point(parity) if parity > 0 else None
    curve = [*filter(None, [point(ZERO), bend, point(end)])]
    peak = max(curve, key=lambda each: each.value)
    return Payoff(name, curve, peak, point(strike), bend, None if now is None else point(now))


def _round_up(price: Decimal) -> Decimal:
    """To half of its leading digit's place: 31.05 becomes 35."""
    step = max(Decimal(5).scaleb(price.adjusted() - 1), Decimal("0.01"))
    return (price / step).to_integral_value(ROUND_CEILING) * step
