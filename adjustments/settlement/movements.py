"""What changes hands for one contract, by the terms of a day and what later memos fixed."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from adjustments.calendar import settlement_day
from adjustments.history.cautions import Caution
from adjustments.history.queries.answer import Answer
from adjustments.history.steps import Step, TimelineOf, position
from adjustments.money import ZERO, rounded
from adjustments.settlement.release import (
    Release,
    cash_in,
    cash_on_time,
    cash_release,
    determination,
    open_securities,
    quantity_of,
    security_release,
)
from adjustments.settlement.rules import is_delayed, via_of
from adjustments.terms import Leg, Series, Via


class Movement(NamedTuple):
    """Shares or dollars that change hands. A positive `amount` is received, and None is not known.

    One that is `delayed` has no day on which it `settles_on`. A later `memo` may have released it.
    Only a security has a `ticker` and `name`, and only the strike an `allocation`.
    """

    kind: Literal["security", "strike", "cash"]
    amount: Decimal | None
    via: Via
    settles_on: dt.date | None
    delayed: bool = False
    released_on: dt.date | None = None
    memo: str | None = None
    ticker: str | None = None
    name: str | None = None
    allocation: tuple[tuple[str, Decimal], ...] = ()


def movements_of(timeline_of: TimelineOf, found: Answer, terms: Series) -> Iterator[Movement]:
    """What one exercised call receives: securities, the strike amount (as zero), and then cash."""
    index, day = position(found.timeline, found.as_of), settlement_day(found.as_of)
    firm = [leg for leg in terms.legs if leg.kind == "security" and not leg.is_open]
    securities = [_security(leg, day) for leg in firm]
    for at, leg in enumerate(firm):
        if is_delayed(leg, terms):
            release = security_release(timeline_of, found.symbol, index, leg)
            securities[at] = _held(securities[at], release)
    cash = [leg for leg in terms.legs if leg.kind != "security"]
    if undetermined := open_securities(terms):
        step = determination(timeline_of, found.symbol, index)
        if step and step.terms:
            securities += _determined(timeline_of, step, firm, via_of(undetermined[0]))
            # They may have turned out to be cash, in part or in whole.
            more_cash = any(leg.kind != "security" for leg in step.terms.legs)
            cash += [Leg("cash")] if more_cash else []
        else:
            securities += [_held(_security(leg, None), Release()) for leg in undetermined]
    if securities:
        # Assumed rule: the strike amount goes with the first security to settle.
        first = min(securities, key=lambda each: (each.delayed, each.released_on or dt.date.max))
        yield from securities
        yield first._replace(kind="strike", amount=ZERO, ticker=None, name=None)
    elif not cash:
        yield Movement("cash", ZERO, "occ", day)
    yield from _cash(timeline_of, found, terms, cash, day)


def _security(leg: Leg, day: dt.date | None) -> Movement:
    return Movement("security", leg.quantity, via_of(leg), day, ticker=leg.ticker, name=leg.name)


def _determined(
    timeline_of: TimelineOf, step: Step, firm: list[Leg], via: Via
) -> Iterator[Movement]:
    """The securities that a determination adds to those that were `firm` all along."""
    assert step.terms
    index = position(timeline_of(step.symbol), step.start or dt.date.max)
    for leg in (each for each in step.terms.legs if each.kind == "security"):
        if added := (leg.quantity or ZERO) - quantity_of(leg, firm):
            waits = is_delayed(leg, step.terms)
            last = security_release(timeline_of, step.symbol, index, leg).step if waits else step
            yield _held(_security(leg, None)._replace(via=via), Release(added, last))


def _cash(
    timeline_of: TimelineOf, found: Answer, terms: Series, legs: list[Leg], day: dt.date
) -> Iterator[Movement]:
    """One movement, unless the memo lets some of the cash settle while the rest waits."""
    if prompt := [leg for leg in legs if not is_delayed(leg, terms)]:
        yield Movement("cash", rounded(cash_on_time(terms)), via_of(prompt[0]), day)
    if not (waiting := [leg for leg in legs if leg not in prompt]):
        return
    assert found.step
    if found.step.holds_cash_on(found.as_of) and not any(leg.is_open for leg in terms.legs):
        release = Release(cash_in(terms), found.step)
    else:
        release = cash_release(timeline_of, found.symbol, position(found.timeline, found.as_of))
    amount = None if release.amount is None else rounded(release.amount)
    yield _held(Movement("cash", None, via_of(waiting[0]), day), release._replace(amount=amount))


def _held(movement: Movement, release: Release) -> Movement:
    step = release.step
    return movement._replace(
        amount=release.amount,
        settles_on=None,
        delayed=True,
        released_on=step.start if step else None,
        memo=step.memo if step else None,
    )


def gaps_among(movements: tuple[Movement, ...]) -> Iterator[Caution]:
    """Cash that still waits for its price needs no caution, but any other gap does."""
    for each in (one for one in movements if one.amount is None):
        if each.kind == "security":
            message = "Part of the deliverable is not determined here, and may include more cash."
            yield Caution("no_figure", message)
        elif each.memo:
            message = (
                f"The terms changed again before memo {each.memo} ended the wait, so the cash "
                "owed for this day cannot be worked out."
            )
            yield Caution("no_figure", message, memo=each.memo)
