"""How each leg settles: by the rules, unless its memo says otherwise."""

from dataclasses import replace

from adjustments.lapsing import same_security
from adjustments.terms import Leg, Series, Via

VIAS: dict[Via, str] = {
    "nscc": "through NSCC",
    "occ": "through OCC",
    "broker_to_broker": "broker to broker",
}


def usual_via(leg: Leg) -> Via:
    return "nscc" if leg.kind == "security" else "occ"


def usually_delayed(leg: Leg, series: Series) -> bool:
    """A security waits for its own quantity, and all of the cash for whatever is still open."""
    return leg.is_open if leg.kind == "security" else any(each.is_open for each in series.legs)


def via_of(leg: Leg) -> Via:
    return leg.via or usual_via(leg)


def is_delayed(leg: Leg, series: Series) -> bool:
    """What is still open cannot be paid, whatever the memo says."""
    return usually_delayed(leg, series) if leg.delayed is None else leg.delayed or leg.is_open


def settlement_text(leg: Leg, series: Series) -> str:
    """`through NSCC`, or `through OCC, delayed`."""
    return VIAS[via_of(leg)] + (", delayed" if is_delayed(leg, series) else "")


def departures_only(series: Series) -> Series:
    """The series with `via` and `delayed` set only where they depart from the rules.

    The rest then follow the rules as the terms change: cash stops waiting once it is fixed.
    """

    def trimmed(leg: Leg) -> Leg:
        via = None if leg.via == usual_via(leg) else leg.via
        usual = is_delayed(leg, series) == usually_delayed(leg, series)
        return replace(leg, via=via, delayed=None if usual else leg.delayed)

    return replace(series, legs=tuple(map(trimmed, series.legs)))


def names_broker_to_broker(series: Series) -> bool:
    return any(leg.via == "broker_to_broker" for leg in series.legs)


def routed(series: Series, broker_to_broker: bool) -> Series:
    """The terms while their root settles broker to broker, or while it does not.

    The restriction covers the legs that the terms name for it, or else every security.
    """
    if broker_to_broker == names_broker_to_broker(series):
        return series

    def rerouted(leg: Leg) -> Leg:
        if broker_to_broker:
            return replace(leg, via="broker_to_broker") if leg.kind == "security" else leg
        return replace(leg, via=None) if leg.via == "broker_to_broker" else leg

    return replace(series, legs=tuple(map(rerouted, series.legs)))


def with_routes(terms: Series, held: Series) -> Series:
    """Where only some securities go broker to broker, a memo that is silent keeps it to those."""
    named = [leg for leg in held.legs if leg.via == "broker_to_broker"]
    if not named or names_broker_to_broker(terms):
        return terms
    legs = (
        replace(leg, via="broker_to_broker") if any(same_security(leg, x) for x in named) else leg
        for leg in terms.legs
    )
    return replace(terms, legs=tuple(legs))


def with_cash_delayed(series: Series) -> Series:
    legs = (leg if leg.kind == "security" else replace(leg, delayed=True) for leg in series.legs)
    return replace(series, legs=tuple(legs))
