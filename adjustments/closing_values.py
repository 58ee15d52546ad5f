"""One contract at a day's closing prices: what it delivers, and whether it would be exercised."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from adjustments.calculator import ROUNDING_DECIDES, Calculation, calculate
from adjustments.calendar import long_date
from adjustments.contracts import Valuation
from adjustments.describe import deliverable_text
from adjustments.history.cautions import has_code
from adjustments.history.queries.lineage import gaps_on
from adjustments.history.steps import TimelineOf
from adjustments.money import HUNDRED
from adjustments.osi import Contract
from adjustments.symbols import INDEX_ROOTS, base_root, is_adjusted
from adjustments.terms import Leg, Series

# With these, no memo gives the terms of a contract that is open under the root.
_WITHOUT_TERMS = ("unknown", "upcoming", "superseded", "moved")


@dataclass(frozen=True, slots=True)
class ClosingValue:
    """A figure that cannot be said is None, and the `doubts` or the `missing_prices` say why.

    Terms are `assumed` where the contract is taken for a standard one.
    """

    deliverable: str | None = None
    underlying_price: Decimal | None = None
    automatic_exercise: bool | None = None
    missing_prices: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    assumed: bool = False


def closing_value(
    timeline_of: TimelineOf,
    contract: Contract,
    day: dt.date,
    price_of: Callable[[str], Decimal | None],
) -> ClosingValue:
    """The calculator's figures, with only the prices that the contract needs."""
    known = calculate(timeline_of, contract, day, {})
    cautions, valuation = known.cautions, known.valuation
    if _may_be_standard(known):
        cautions = gaps_on(timeline_of, contract.root, min(day, contract.expiration))
        if all(each.is_restriction for each in cautions):
            valuation = Valuation(contract, _standard_terms(contract.root), {})
    doubts = [each.message for each in cautions]
    suspended = has_code(cautions, "no_automatic_exercise")
    if valuation is None:
        doubts.append(f"It is not valued. {known.sentence}")
        return ClosingValue(automatic_exercise=False if suspended else None, doubts=(*doubts,))
    prices = {name: price for name in valuation.securities if (price := price_of(name)) is not None}
    valuation, assumed = replace(valuation, prices=prices), known.valuation is None
    if valuation.rounding_decides and not suspended:
        doubts.append(ROUNDING_DECIDES)
    return ClosingValue(
        deliverable_text(valuation.terms) + (" (assumed)" if assumed else ""),
        valuation.underlying_price,
        False if suspended else valuation.meets_threshold,
        (*valuation.missing_prices,),
        (*doubts, *_doubts_of_price(valuation, day)),
        assumed,
    )


def _may_be_standard(known: Calculation) -> bool:
    """Whether it is on a stock, under a plain root whose terms no memo gives."""
    root = known.contract.root
    plain_root = not is_adjusted(root) and base_root(root) not in INDEX_ROOTS
    return plain_root and known.status in _WITHOUT_TERMS and not known.series_move


def _standard_terms(root: str) -> Series:
    return Series(root, root, legs=(Leg("security", base_root(root), quantity=HUNDRED),))


def _doubts_of_price(valuation: Valuation, day: dt.date) -> Iterator[str]:
    if valuation.underlying_price is None:
        if not valuation.missing_prices:
            yield "It is not valued: part of its terms is not yet known."
        return
    for name in (name for name, price in valuation.prices.items() if not price):
        yield f"{name} is taken to be worth nothing, since its price is 0."
    if valuation.estimate:
        yield "The underlying price is an estimate: part of the deliverable is not yet fixed."
    if (expiration := valuation.contract.expiration) < day:
        yield f"It expired on {long_date(expiration)}, so these prices did not decide its exercise."
