"""Fractions that are priced by more than one memo or notice. Each amount counts once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from adjustments.cash_in_lieu import settled
from adjustments.history.steps import Step
from adjustments.terms import CashInLieu, FractionPrice, Series


def priced_so_far(steps: Sequence[Step]) -> dict[str, FractionPrice]:
    """The prices that have been fixed since the root was last adjusted."""
    wait = takewhile(lambda step: step.settlement or step.action in ("rename", "end"), steps[::-1])
    return {line.ticker: line for s in wait if s.settlement for line in s.settlement.prices}


def counted_once(
    step: Step, held: Series, earlier: dict[str, FractionPrice], generated: bool
) -> Step | None:
    """A settlement that overlaps the `earlier` ones of its wait, or None where it does not."""
    cash, terms = step.settlement, step.terms
    if not (cash and terms and step.start):
        return None
    own = tuple(line for line in cash.prices if line.ticker not in earlier)
    if generated and own != cash.prices and _pending(own, held):
        cash = replace(cash, prices=own)
        return replace(step, terms=settled(held, cash, step.start), settlement=cash)
    # An official memo may know nothing of a price that staff have already entered.
    fixed = tuple(earlier[leg.ticker] for leg in terms.fractions if leg.ticker in earlier)
    if not generated and cash.prices and not own and _pending(fixed, terms):
        whole = settled(terms, CashInLieu(fixed), step.start) if fixed else terms
        return replace(step, terms=whole)
    return None


def _pending(lines: Sequence[FractionPrice], terms: Series) -> bool:
    waiting = {(leg.ticker, leg.quantity) for leg in terms.fractions}
    return all((line.ticker, line.fraction) in waiting for line in lines)
