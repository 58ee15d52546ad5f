"""What a position cost, after its adjustments: premium x multiplier x contracts is kept."""

import datetime as dt
from decimal import Decimal
from fractions import Fraction
from math import prod

from adjustments.calendar import DAY
from adjustments.history.queries.lineage import with_twins
from adjustments.history.steps import TimelineOf, step_before
from adjustments.money import HUNDRED, places_of, rounded, trimmed
from adjustments.positions import Fate
from adjustments.symbols import is_adjusted

# To the cent, a third of $10.00 on 300 contracts would be $100 out.
COST_PLACES = 4


def cost_ratio(timeline_of: TimelineOf, root: str, day: dt.date, fate: Fate) -> Fraction:
    """What a premium is multiplied by, for contracts that were `root` at the close of `day`."""
    multipliers = [step.terms.multiplier for step in fate.steps if step.terms]
    if not multipliers:
        return Fraction(1)
    before, after = _multiplier_on(timeline_of, root, day), multipliers[-1]
    if before and after:
        return Fraction(before) / Fraction(after * fate.times)
    # An adjustment keeps the strike amount too, so its divisor stands in for what is not known.
    return 1 / Fraction(prod(terms.strike_divisor for terms in fate.restruck))


def new_cost(cost: Decimal, ratio: Fraction) -> Decimal:
    places = max(COST_PLACES, places_of(cost))
    return trimmed(rounded(cost * ratio.numerator / ratio.denominator, places), 2)


def _multiplier_on(timeline_of: TimelineOf, root: str, day: dt.date) -> Decimal | None:
    step = step_before(with_twins(timeline_of), root, day + DAY)
    if step and step.terms:
        return step.terms.multiplier
    return None if is_adjusted(root) else HUNDRED
