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
from adjustments.history.statements import Word
from adjustments.history.steps import IN_FORCE, Step
from adjustments.money import HUNDRED, dollars
from adjustments.pricing import holdings
from adjustments.symbols import is_adjusted
from adjustments.terms import Directive, Leg, Series


def accelerated(
    last: Step | None, word: Word, said: Directive, day: dt.date, events_of: EventsOf
) -> tuple[Step | None, Caution | None]:
    """Its step, unless it tells nothing new, and any gap that it reveals."""
    root, ref = word.root, word.memo.ref
    step = Step(root, "accelerate", day, ref, generation=Generation(day, day))
    cash = (Leg("cash", amount=said.cash),)
    live = last if last and last.action in IN_FORCE and day <= last.last_day else None
    if live and live.terms and live.start and live.terms.only_cash:
        terms = replace(unchanged(live.terms, day), accelerated_to=said.date)
        step = replace(step, terms=terms, generation=live.generation, cautions=live.cautions)
        amount = holdings(terms)[1]
        if said.cash in (None, amount):
            return (None if live.terms.accelerated_to == said.date else step), None
        if amount is None or any(leg.approximate for leg in terms.legs):
            return replace(step, terms=replace(terms, legs=cash)), None
        shows = f"gives its cash as {dollars(said.cash or amount)}, not {dollars(amount)}"
        return step, gap(root, live.start, said.date or day, ref, shows)
    # Only contracts that deliver cash expire early, so the memo that made them do so is missing.
    multiplier = live.terms.multiplier if live and live.terms else None
    multiplier = multiplier or (None if is_adjusted(root) else HUNDRED)
    terms = Series(root, root, "option", day, day, multiplier, accelerated_to=said.date, legs=cash)
    if live and live.generation:
        step = replace(
            step, generation=Generation(live.generation.born, live.generation.closed or day)
        )
    until = said.date if said.date and said.cash is None else day - DAY
    shows = "lists it as expiring early, and no memo here left it with only cash"
    since = day - CASH_EXPIRES_WITHIN
    if live and live.terms and live.start:
        events = [each.series for each in events_of(live.terms) if live.start < each.start <= day]
        wrong = unexplained(live.terms, terms, events) if events else None
        # More than that memo is missing where the terms before it do not lead to the cash.
        if wrong or (wrong is None and open_items(live.terms)):
            since = min(since, live.start)
    return replace(step, terms=terms), gap(root, since, until, ref, shows)
