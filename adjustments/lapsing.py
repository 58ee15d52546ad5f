"""Rights and warrants, which count in a deliverable only through the day that they lapse."""

from dataclasses import replace

from adjustments.calendar import long_date
from adjustments.pricing import pricing_of
from adjustments.symbols import root_of
from adjustments.terms import Leg, Series


def why_not_counted(leg: Leg) -> str:
    day = f" after {long_date(leg.lapses_on)}" if leg.lapses_on else ""
    return (
        f"{leg.ticker or leg.name} lapsed{day}, and no longer counts in the deliverable's value "
        "or the underlying price."
    )


def formula_over_time(series: Series) -> str:
    """`ABC + ABCR, and after November 4, 2022, ABC`, for what is read on a day not known."""
    legs = series.counted_on(series.effective_date).legs
    parts = [pricing_of(series).written()]
    for day in sorted({leg.lapses_on for leg in legs if leg.lapses_on}):
        left = tuple(leg for leg in legs if not (leg.lapses_on and leg.lapses_on <= day))
        parts.append(f"after {long_date(day)}, {pricing_of(replace(series, legs=left)).written()}")
    return ", and ".join(parts)


def same_security(one: Leg, other: Leg) -> bool:
    """A company's next issue of rights may have the ticker of its last, but not the CUSIP."""
    if one.kind != other.kind:
        return False
    if one.cusip and other.cusip:
        return one.cusip == other.cusip
    if one.ticker and other.ticker:
        return root_of(one.ticker) == root_of(other.ticker)
    return bool(one.name) and (one.name or "").lower() == (other.name or "").lower()


def with_lapse_days(terms: Series, earlier: Series) -> Series:
    """A right that is restated without its day keeps the one that it had."""
    dated = [leg for leg in earlier.legs if leg.lapses_on]

    def kept(leg: Leg) -> Leg:
        old = next((each for each in dated if same_security(leg, each)), None)
        return replace(leg, lapses_on=old.lapses_on) if old and not leg.lapses_on else leg

    return replace(terms, legs=tuple(map(kept, terms.legs))) if dated else terms


def less_dropped(before: Series, after: Series) -> Series:
    """`before` without the lapsed rights that `after` leaves out, which needs no event."""
    gone = [
        leg
        for leg in before.legs
        if leg.lapsed(after.effective_date) and not any(same_security(leg, x) for x in after.legs)
    ]
    return replace(before, legs=tuple(x for x in before.legs if x not in gone)) if gone else before
