"""An exercise or an assignment, as the movements that settle it.

`settle` is the way in. A file of many goes by `delivery_of`, since every contract of one root
that is exercised on one day settles alike, unless its series has moved: see `delivery_after`.
"""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from adjustments.calculator import of_other_contracts
from adjustments.calendar import DAY, is_business_day, long_date
from adjustments.contracts import apportion
from adjustments.describe import listed
from adjustments.flex_routes import MovedSeries
from adjustments.history.cautions import Caution
from adjustments.history.generation import TICKER_RESERVED
from adjustments.history.queries.answer import Answer, answer
from adjustments.history.queries.lineage import (
    gaps_on,
    lists_anew,
    trail_from_move,
    until,
    with_twins,
)
from adjustments.history.steps import TimelineOf
from adjustments.money import HUNDRED, rounded
from adjustments.osi import Contract
from adjustments.positions import route
from adjustments.series_moves import SeriesMove
from adjustments.settlement.movements import Movement, gaps_among, movements_of

Side = Literal["exercised", "assigned"]
MAX_QUANTITY = 999_999_999
_SATURDAY = 5


@dataclass(frozen=True)
class Delivery:
    """How the contracts that are booked under a `root` on one `day` settle, by the `found` terms.

    `movements` are those of one call that is exercised, before its strike is counted. With none,
    the `problem` says why.
    """

    root: str
    day: dt.date
    found: Answer | None
    cautions: tuple[Caution, ...] = ()
    problem: str = ""
    movements: tuple[Movement, ...] = ()
    multiplier: Decimal = HUNDRED
    allocations: tuple[tuple[str, Decimal], ...] = ()

    @cached_property
    def _last_expiry(self) -> dt.date:
        """The latest expiry of a contract that certainly settles so."""
        step = self.found.step if self.found and self.movements else None
        return step.last_day if step and is_business_day(self.day) else dt.date.min

    @cached_property
    def strike_at(self) -> int:
        """Which movement has the strike amount. With no security, it comes off the cash."""
        kinds = [each.kind for each in self.movements]
        return kinds.index("strike") if "strike" in kinds else len(kinds) - 1

    def problem_with(self, contract: Contract) -> str:
        """Why this contract cannot be settled, if it cannot."""
        day = self.day
        if day <= contract.expiration <= self._last_expiry:
            return ""
        if contract.expiration < day:
            return f"It had already expired, on {long_date(contract.expiration)}."
        # Monthly options once expired on a Saturday.
        expiry_saturday = day == contract.expiration and day.weekday() == _SATURDAY
        if not (is_business_day(day) or expiry_saturday):
            return f"Nothing is exercised on {long_date(day)}, when the market is closed."
        step = self.found and self.found.step
        return (step and of_other_contracts(step, contract, day)) or self.problem

    def amounts(self, strike: Decimal, count: int) -> list[Decimal | None]:
        """The amount of each of the `movements`. `count` is negative for whoever delivers.

        Each is rounded for one contract, and then multiplied.
        """
        amounts = [each.amount for each in self.movements]
        if (before := amounts[self.strike_at]) is not None:
            amounts[self.strike_at] = before - rounded(strike * self.multiplier)
        # Adding zero takes the sign off a zero.
        return [None if each is None else each * count + 0 for each in amounts]

    def allocation(self, strike: Decimal, count: int) -> tuple[tuple[str, Decimal], ...]:
        """The strike amount, unsigned, by ticker."""
        if not self.allocations:
            return ()
        tickers, percents = zip(*self.allocations, strict=True)
        parts = apportion(rounded(strike * self.multiplier), [*percents])
        return tuple(zip(tickers, (part * abs(count) for part in parts), strict=True))


@dataclass(frozen=True, slots=True)
class Exercise:
    """What `quantity` contracts came to on a day. With no `movements`, the `problem` says why."""

    contract: Contract
    side: Side
    quantity: int
    day: dt.date
    delivery: Delivery
    problem: str = ""
    movements: tuple[Movement, ...] = ()


def settle(
    timeline_of: TimelineOf, contract: Contract, side: Side, quantity: int, day: dt.date
) -> Exercise:
    """The movements of an exercise or assignment on `day`."""
    if move := MovedSeries(timeline_of).gone(contract, day):
        delivery = delivery_after(timeline_of, move, day)
    else:
        delivery = delivery_of(timeline_of, contract.root, day)
    return settled_by(delivery, contract, side, quantity, day)


def settled_by(
    delivery: Delivery, contract: Contract, side: Side, quantity: int, day: dt.date
) -> Exercise:
    if problem := delivery.problem_with(contract):
        return Exercise(contract, side, quantity, day, delivery, problem)
    count = signed_count(contract, side, quantity)
    allocation = delivery.allocation(contract.strike, count)
    movements = (
        each._replace(amount=amount, allocation=allocation if each.kind == "strike" else ())
        for each, amount in zip(
            delivery.movements, delivery.amounts(contract.strike, count), strict=True
        )
    )
    return Exercise(contract, side, quantity, day, delivery, movements=tuple(movements))


def signed_count(contract: Contract, side: Side, quantity: int) -> int:
    """A call's exerciser and a put's assignee receive the deliverable. The others deliver it."""
    return quantity if (contract.right == "call") == (side == "exercised") else -quantity


def delivery_of(timeline_of: TimelineOf, root: str, day: dt.date) -> Delivery:
    timeline_of = with_twins(timeline_of)
    found = answer(timeline_of, root, day)
    if found and (booked := _root_that_day(timeline_of, found)) != root:
        root, found = booked, answer(timeline_of, booked, day)
    if found is None:
        return Delivery(root, day, None, gaps_on(timeline_of, root, day), _no_terms(root))
    if problem := _why_no_figures(found):
        return Delivery(root, day, found, found.cautions, problem)
    assert found.terms
    terms = found.terms.counted_on(day)
    assert terms.multiplier
    movements = (*movements_of(timeline_of, found, terms),)
    cautions = (*found.cautions, *dict.fromkeys(gaps_among(movements)))
    held = {leg.ticker for leg in terms.legs}
    whole = sum(percent for ticker, percent in terms.allocations if ticker in held) == HUNDRED
    allocations = terms.allocations if whole else ()
    return Delivery(root, day, found, cautions, "", movements, terms.multiplier, allocations)


def delivery_after(timeline_of: TimelineOf, move: SeriesMove, day: dt.date) -> Delivery:
    """How the series that a FLEX consolidation moved settle, when named by their old symbols."""
    fate = route(timeline_of, move.successor or "", move.day - DAY, day).fate_of(day)
    delivery = delivery_of(timeline_of, fate.root, day)
    if delivery.movements and not (fate.problem or fate.restruck or fate.times != 1):
        return delivery
    problem = (
        f"This {move.root} series had moved to {move.successor} by that day, following memo "
        f"{move.memo}. Give its {fate.root} symbol."
    )
    return Delivery(move.root, day, None, problem=problem)


def _root_that_day(timeline_of: TimelineOf, found: Answer) -> str:
    """The root under which the contracts were booked, where they are named by another of theirs."""
    coming = next((step for step in found.upcoming if step.action == "arrive"), None)
    if coming and coming.terms and (coming.terms.effective_date or dt.date.max) <= found.as_of:
        # The terms apply a day or more before their new symbol does.
        in_use = found.step and found.status == "in_force" and found.as_of <= found.step.last_day
        return found.symbol if in_use else coming.terms.old_symbol
    step = found.step
    if not (found.status == "moved" and step and step.start and found.successor):
        return found.symbol
    # The old root may mean other contracts by now, and its strike another strike.
    reused = lists_anew(step) or found.as_of - step.start >= TICKER_RESERVED
    since = [step, *until(trail_from_move(timeline_of, step), found.as_of)]
    restruck = any(each.terms and each.terms.factors for each in since)
    return found.symbol if reused or restruck else found.successor


def _no_terms(root: str) -> str:
    return f"No memo here sets terms for {root} on that day, so no figure is given."


def _why_no_figures(found: Answer) -> str:
    root, step, terms = found.symbol, found.step, found.terms
    if step is None:
        return _no_terms(root)
    if found.conflicts:
        return f"Memos {listed(found.conflicts)} disagree about {root}, so no figure is given."
    if found.status == "moved":
        return (
            f"The {root} contracts of memo {found.memo} had become {found.successor} by that day. "
            f"If this is one of them, give its {found.successor} symbol."
        )
    if found.status == "ended" or terms is None:
        last_day = (step.start or found.as_of) - DAY
        return f"{root} had no open contracts after {long_date(last_day)}."
    if terms.product == "future":
        return f"{root} is a future, not an option."
    return "" if terms.multiplier else f"The multiplier of {root} is not known."
