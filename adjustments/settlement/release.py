"""What was held back from an exercise, and the later memo that released it."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from adjustments.cash_in_lieu import paired
from adjustments.estimates import GIVEN_WITH_AN_EVENT, amount_fixed
from adjustments.history.queries.lineage import follow
from adjustments.history.statements import contents
from adjustments.history.steps import Step, TimelineOf
from adjustments.lapsing import same_security
from adjustments.money import ZERO
from adjustments.settlement.rules import is_delayed
from adjustments.terms import Leg, LegKind, Series

# Open legs, by kind and size.
Sizes = Counter[tuple[LegKind, Decimal | None]]


class Release(NamedTuple):
    """The `amount` for one contract, of cash or of a security, and the `step` that released it.

    With a step and no amount, the terms changed during the wait, and the amount cannot be told.
    """

    amount: Decimal | None = None
    step: Step | None = None


def cash_in(series: Series) -> Decimal:
    """The cash that is already fixed."""
    fixed = (leg for leg in series.legs if leg.kind == "cash" and not leg.is_open)
    return sum((leg.amount or ZERO for leg in fixed), ZERO)


def cash_on_time(series: Series) -> Decimal:
    """The cash that settles without waiting."""
    prompt = (leg for leg in series.legs if leg.kind == "cash" and not is_delayed(leg, series))
    return sum((leg.amount or ZERO for leg in prompt), ZERO)


def holds_cash(series: Series) -> bool:
    return any(leg.kind != "security" and is_delayed(leg, series) for leg in series.legs)


def open_securities(series: Series) -> list[Leg]:
    """Those whose quantity, or very nature, is still to be determined, as after an election."""
    return [leg for leg in series.legs if leg.kind == "security" and leg.is_open]


def determination(timeline_of: TimelineOf, symbol: str, index: int) -> Step | None:
    """The step that says what the `open_securities` came to, unless another event came first."""
    for before, step, after in _later(timeline_of, symbol, index):
        if not (_completes(before, step, after) or contents(before) == contents(after)):
            break
        if not open_securities(after):
            return step
    return None


def cash_release(timeline_of: TimelineOf, symbol: str, index: int) -> Release:
    """All the cash that waited for an exercise under step `index`, once the last of it is fixed.

    What a later event adds to the deliverable, be it cash or another fraction, is not owed for an
    earlier exercise, and does not hold its cash back.
    """
    held = timeline_of(symbol)[index]
    assert held.terms
    owed: Decimal | None = cash_in(held.terms) - cash_on_time(held.terms)
    own = _open_sizes(held.terms)
    for before, step, after in _later(timeline_of, symbol, index):
        others = _open_sizes(before) - own
        if others and step.settlement:
            amount, own = _own_part(own, before, step, after, held.start or dt.date.min)
        elif _completes(before, step, after) and not others:
            amount, own = cash_in(after) - cash_in(before), _open_sizes(after)
            amount = None if GIVEN_WITH_AN_EVENT in step.why else amount
        elif own - _open_sizes(after) or _multiplies(step):
            amount, own = None, _open_sizes(after)
        else:
            amount = ZERO
        owed = None if owed is None or amount is None else owed + amount
        held_by_memo = holds_cash(after) and not _open_sizes(after)
        if not (own or held_by_memo):
            return Release(owed, step)
    return Release(None if any(leg.is_open for leg in held.terms.legs) else owed)


def _own_part(
    own: Sizes, before: Series, step: Step, after: Series, began: dt.date
) -> tuple[Decimal | None, Sizes]:
    """What a settlement pays for the `own` legs, open since they `began`, and which still wait."""
    assert step.settlement
    own, paid = own.copy(), ZERO
    of_a_later_event = (step.settlement.delayed_from or began) > began
    pairs = paired(before.fractions, step.settlement.prices)
    for line, legs in pairs:
        size = (legs[0].kind, legs[0].size)
        a_later_one_alike = _open_sizes(before)[size] > own[size]
        if own[size] and len(legs) == 1 and not (a_later_one_alike and of_a_later_event):
            own[size] -= 1
            paid += line.amount or ZERO
    estimates = Counter((leg.kind, leg.size) for leg in before.estimates)
    amount = amount_fixed(before, [line for line, _ in pairs], after)
    if amount is not None and estimates <= own:
        own, paid = own - estimates, paid + amount
    # One sum that is partly for a later event cannot be taken apart.
    return None if own - _open_sizes(after) else paid, own & _open_sizes(after)


def security_release(timeline_of: TimelineOf, symbol: str, index: int, leg: Leg) -> Release:
    """Assumed rule: a delayed security is released when a later memo gives it with no delay."""
    quantity = leg.quantity
    for before, step, after in _later(timeline_of, symbol, index):
        if (now := _successor(leg, before, after)) is None:
            break
        if not is_delayed(now, after):
            return Release(quantity, step)
        leg = now
    return Release(quantity)


def _later(
    timeline_of: TimelineOf, symbol: str, index: int
) -> Iterator[tuple[Series, Step, Series]]:
    """Each later step of the same contracts, with their terms before and after, up to a dispute."""
    steps = [timeline_of(symbol)[index], *follow(timeline_of, symbol, index)]
    for earlier, step in pairwise(steps):
        if step.disputed or not (earlier.terms and step.terms):
            return
        yield earlier.terms, step, step.terms


def _successor(leg: Leg, before: Series, after: Series) -> Leg | None:
    """The same security in later terms, or else the one that stands in its place."""
    securities = [each for each in after.legs if each.kind == "security"]
    same = [each for each in securities if same_security(leg, each)]
    new = [each for each in securities if not any(same_security(each, x) for x in before.legs)]
    fitting = same or [each for each in new if each.quantity == leg.quantity]
    return fitting[0] if len(fitting) == 1 else None


def _completes(before: Series, step: Step, after: Series) -> bool:
    """Whether the step fixes what was open, and is no event of its own."""
    if step.settlement:
        return True
    estimates = [
        sum(leg.is_open and leg.kind != "cash_in_lieu" for leg in each.legs)
        for each in (before, after)
    ]
    firm = [leg for leg in before.legs if leg.kind == "security" and not leg.is_open]
    kept = all(quantity_of(leg, after.legs) >= (leg.quantity or ZERO) for leg in firm)
    return estimates[1] < estimates[0] and kept and not _multiplies(step)


def quantity_of(security: Leg, legs: Iterable[Leg]) -> Decimal:
    """How much of the same security these legs hold."""
    return sum((leg.quantity or ZERO for leg in legs if same_security(security, leg)), ZERO)


def _open_sizes(series: Series) -> Sizes:
    """What is still open, whatever its ticker."""
    return Counter((leg.kind, leg.size) for leg in series.legs if leg.is_open)


def _multiplies(step: Step) -> bool:
    return bool(step.adjusts_positions and step.terms and step.terms.contract_multiplier != 1)
