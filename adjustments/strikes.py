"""Strike prices through an adjustment."""

from collections.abc import Sequence
from decimal import Decimal

from adjustments.money import ONE, rounded
from adjustments.terms import Series

# Assumed rule: exchanges list strikes at multiples of this. Any other comes of an adjustment.
LISTED_EVERY = Decimal("0.50")


def restrikes(series: Series) -> bool:
    return bool(series.strikes or series.strike_divisor != ONE or series.strike_reduction)


def computed_strike(series: Series, old: Decimal) -> Decimal:
    """Old / divisor, less any reduction, to the cent."""
    return rounded(old / series.strike_divisor - series.strike_reduction)


def new_strike(series: Series, old: Decimal) -> Decimal:
    """The strike that the memo lists, which wins over the rule, or else the computed one."""
    for before, new in series.strikes:
        if before == old:
            return new
    return computed_strike(series, old)


def old_strikes(series: Series, new: Decimal) -> list[Decimal]:
    """The strikes that may have become `new`.

    Those that the memo lists for `new`, or else each whole number of cents that rounds to it.
    """
    if listed := [old for old, after in series.strikes if after == new]:
        return listed
    middle = (new + series.strike_reduction) * series.strike_divisor * 100
    reach = series.strike_divisor / 2 + 1
    near = (
        Decimal(cents).scaleb(-2) for cents in range(int(middle - reach), int(middle + reach) + 1)
    )
    return [old for old in near if old > 0 and new_strike(series, old) == new]


def could_be_listed(strike: Decimal, earlier: Sequence[Series]) -> bool:
    """Whether it is a listed strike, or one that has been through the last few of `earlier`."""
    if not strike % LISTED_EVERY:
        return True
    if not earlier:
        return False
    *rest, last = earlier
    return any(after == strike for _, after in last.strikes) or any(
        could_be_listed(old, rest) for old in old_strikes(last, strike)
    )
