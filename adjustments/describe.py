"""Terms in words."""

from collections.abc import Iterable

from adjustments.money import HUNDRED, ONE, dollars, plain, trimmed
from adjustments.terms import Leg, Series


def listed(items: Iterable[str]) -> str:
    """`a, b and c`."""
    *most, last = [*items] or [""]
    return f"{', '.join(most)} and {last}" if most else last


def leg_text(leg: Leg, *, named: bool = False) -> str:
    """`11 CVX`, `cash in lieu of 0.91 CVX` or `$66.39 cash`."""
    what = "cash" if leg.kind == "cash" else leg.ticker or leg.name or "an unnamed security"
    if named and leg.name and leg.ticker:
        what = f"{leg.name} ({leg.ticker})"
    if leg.size is None:
        text = f"an amount of {what} not yet known"
    else:
        size = dollars(leg.size) if leg.kind == "cash" else f"{leg.size:,f}"
        text = f"{'about ' if leg.approximate else ''}{size} {what}"
    if leg.kind != "cash_in_lieu":
        return text
    return f"cash in lieu of {text}" + (f" less a {dollars(leg.fee)} fee" if leg.fee else "")


def deliverable_text(series: Series) -> str:
    return " + ".join(map(leg_text, series.legs)) or "nothing"


def contract_changes(series: Series) -> list[str]:
    """What happens to a position, apart from its deliverable."""
    changes = []
    if series.contract_multiplier != ONE:
        changes.append(f"each contract becomes {plain(trimmed(series.contract_multiplier))}")
    if series.strike_divisor != ONE:
        changes.append(f"strikes are divided by {plain(trimmed(series.strike_divisor))}")
    if series.strike_reduction:
        changes.append(f"strikes fall by {dollars(series.strike_reduction)}")
    if series.multiplier not in (None, HUNDRED):
        changes.append(f"the multiplier is {series.multiplier:f}")
    return changes
