"""Strike prices through an adjustment."""

from decimal import Decimal

from adjustments.money import rounded
from adjustments.terms import Series


def computed_strike(series: Series, old: Decimal) -> Decimal:
    """Old / divisor, less any reduction, to the cent."""
    return rounded(old / series.strike_divisor - series.strike_reduction)


def new_strike(series: Series, old: Decimal) -> Decimal:
    """The strike that the memo lists, which wins over the rule, or else the computed one."""
    listed = next((new for before, new in series.strikes if before == old), None)
    return computed_strike(series, old) if listed is None else listed
