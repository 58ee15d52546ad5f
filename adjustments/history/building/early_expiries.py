"""What a list of early expiries does to one of its roots."""

import datetime as dt
from dataclasses import replace

from adjustments.calendar import DAY
from adjustments.cash_in_lieu import unchanged
from adjustments.history.building.underlying_events import EventsOf
from adjustments.history.cautions import Caution
from adjustments.history.cautions.continuity import unexplained
from adjustments.history.cautions.gaps import gap, open_items
from adjustments.history.generation import CASH_EXPIRES_WITHIN, Generation
from adjustments.history.steps import IN_FORCE, Step
from adjustments.money import HUNDRED, dollars
from adjustments.pricing import holdings, shares_in
from adjustments.symbols import is_adjusted
from adjustments.terms import Directive, Leg, Series


def accelerated(
    last: Step | None, ref: str, expiry: Directive, root: str, day: dt.date, events_of: EventsOf
) -> tuple[Step | None, Caution | None]:
    """The step that list `ref` gives a root, unless it tells nothing new, and any gap it shows."""
    step = Step(root, "accelerate", day, ref, generation=Generation(day, day))
    live = last if last and last.action in IN_FORCE and day <= last.last_day else None
    if live and live.terms and live.start and not shares_in(live.terms):
        step = replace(step, generation=live.generation, cautions=live.cautions)
        return _already_cash(step, live.terms, live.start, expiry, day)

    # Only contracts that deliver cash expire early, so the memo that made them do so is missing.
    terms = _cash_terms(root, live, expiry, day)
    if live and live.generation:
        was = live.generation
        step = replace(step, generation=Generation(was.born, was.closed or day))
    since = _missing_since(live, terms, day, events_of)
    until = expiry.date if expiry.date and expiry.cash is None else day - DAY
    shows = "lists it as expiring early, and no memo here left it with only cash"
    return replace(step, terms=terms), gap(root, since, until, ref, shows)


def _already_cash(
    step: Step, held: Series, since: dt.date, expiry: Directive, day: dt.date
) -> tuple[Step | None, Caution | None]:
    """`accelerated` for a root that has delivered only cash `since` a day."""
    terms = replace(unchanged(held, day), accelerated_to=expiry.date)
    step, amount = replace(step, terms=terms), holdings(terms)[1]
    if expiry.cash in (None, amount):
        return (None if held.accelerated_to == expiry.date else step), None
    if amount is None or any(leg.approximate for leg in terms.legs):
        return replace(step, terms=replace(terms, legs=(Leg("cash", amount=expiry.cash),))), None
    shows = f"gives its cash as {dollars(expiry.cash or amount)}, not {dollars(amount)}"
    return step, gap(step.symbol, since, expiry.date or day, step.memo or "", shows)


def _cash_terms(root: str, live: Step | None, expiry: Directive, day: dt.date) -> Series:
    """The terms as far as the list alone gives them."""
    multiplier = live.terms.multiplier if live and live.terms else None
    multiplier = multiplier or (None if is_adjusted(root) else HUNDRED)
    legs = (Leg("cash", amount=expiry.cash),)
    return Series(root, root, "option", day, day, multiplier, accelerated_to=expiry.date, legs=legs)


def _missing_since(live: Step | None, terms: Series, day: dt.date, events_of: EventsOf) -> dt.date:
    """The first day on which the missing memo may have applied."""
    since = day - CASH_EXPIRES_WITHIN
    if not (live and live.terms and live.start):
        return since
    events = [each for each in events_of(live.terms) if live.start < each.start <= day]
    mismatches = unexplained(live.terms, terms, events) if events else None
    # More than that memo is missing where the terms before it do not lead to the cash.
    if mismatches or (mismatches is None and open_items(live.terms)):
        return min(since, live.start)
    return since
