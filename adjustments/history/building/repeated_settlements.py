"""A wait that more than one memo or notice settles. Each amount counts once."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from adjustments.cash_in_lieu import settled
from adjustments.estimates import amount_entered, amount_fixed, firm_cash, fixes_estimate
from adjustments.history.building.late_prices import Entered
from adjustments.history.steps import Step
from adjustments.money import ZERO
from adjustments.terms import CashInLieu, FractionPrice, Memo, Series


class Fixed(NamedTuple):
    """The prices of fractions by ticker, and the `amount` that estimated cash came to."""

    prices: dict[str, FractionPrice]
    amount: Decimal | None


def fixed_so_far(
    steps: Sequence[Step], since: dt.date | None, entered: Sequence[Entered] = ()
) -> Fixed:
    """What has been fixed since the root was last adjusted, and what staff `entered` before that.

    `since` is the day that a settlement gives for that, as the adjustment itself may be missing.
    """
    wait = [*takewhile(lambda s: s.settlement or s.action in ("rename", "end"), steps[::-1])]
    wait = [each for each in wait if not (since and each.start and each.start < since)]
    amounts = (
        amount_fixed(before.terms, step.settlement.prices, step.terms)
        for step, before in zip(wait, steps[-2::-1], strict=False)
        if step.settlement and step.terms and before.terms
    )
    return Fixed(
        {each.line.ticker: each.line for each in entered if each.line}
        | {line.ticker: line for s in wait if s.settlement for line in s.settlement.prices},
        next((each for each in amounts if each is not None), None),
    )


def caught_up(step: Step, held: Series, earlier: Fixed, memo: Memo) -> Step:
    """Brings a settlement's terms up to date with what was fixed before it.

    A settlement of a fraction may know nothing of the estimate's, and the other way about.
    """
    cash, terms = step.settlement, step.terms
    if not (cash and terms and step.start):
        return step
    lines = _still_listed(earlier, held, terms)
    if not cash.prices and fixes_estimate(memo) and lines and _pending(lines, terms):
        return replace(step, terms=settled(terms, CashInLieu(lines), step.start))
    # Where the cash in lieu is part of the estimated sum, the amount cannot stand for that sum.
    apart = firm_cash(terms) >= sum((line.amount or ZERO for line in cash.prices), ZERO)
    if cash.prices and terms.estimates and earlier.amount is not None and apart:
        return replace(step, terms=settled(terms, CashInLieu(), step.start, earlier.amount))
    return step


def counted_once(step: Step, held: Series, earlier: Fixed, memo: Memo) -> Step | None:
    """A settlement that overlaps the `earlier` ones of its wait, or None where it does not."""
    cash, terms = step.settlement, step.terms
    if not (cash and terms and step.start):
        return None
    # Another event may have left a second fraction of a ticker that has been priced.
    own = tuple(x for x in cash.prices if x.ticker not in earlier.prices or _pending([x], held))
    again = fixes_estimate(memo) and earlier.amount is not None
    if memo.generated:
        amount = None if again else amount_entered(memo)
        overlaps = own != cash.prices or (again and own)
        if not (overlaps and _pending(own, held) and (amount is None or held.estimates)):
            return None
        cash = replace(cash, prices=own)
        return replace(step, terms=settled(held, cash, step.start, amount), settlement=cash)
    # An official memo may know nothing of a price that staff have already entered.
    fixed = _still_listed(earlier, held, terms)
    if (cash.prices or again) and not own and _pending(fixed, terms):
        whole = settled(terms, CashInLieu(fixed), step.start) if fixed else terms
        return replace(step, terms=whole)
    return None


def _still_listed(earlier: Fixed, held: Series, terms: Series) -> tuple[FractionPrice, ...]:
    """The prices of the fractions that `terms` list, though they no longer wait."""
    waiting = {(leg.ticker, leg.quantity) for leg in held.fractions}
    listed = (leg for leg in terms.fractions if (leg.ticker, leg.quantity) not in waiting)
    return tuple(line for leg in listed if (line := earlier.prices.get(leg.ticker or "")))


def _pending(lines: Sequence[FractionPrice], terms: Series) -> bool:
    waiting = {(leg.ticker, leg.quantity) for leg in terms.fractions}
    return all((line.ticker, line.fraction) in waiting for line in lines)
