"""Cash that was only estimated, until a cash distribution settlement fixed it."""

from collections.abc import Iterable
from decimal import Decimal

from adjustments.money import ZERO, rounded
from adjustments.terms import FractionPrice, Kind, Memo, Series

# Stands for estimated cash among the tickers of fractions.
ESTIMATE = "$"
# Said of a step whose cash is a figure that was open, and that of a later event, in one sum.
GIVEN_WITH_AN_EVENT = "It gives what was still open together with the cash of its own event."


def fixes_estimate(memo: Memo) -> bool:
    """A cash-in-lieu memo that gives no price does not. A notice written here may fix both."""
    if memo.cash_in_lieu is None:
        return False
    determines = Kind.DETERMINATION in memo.kinds
    if memo.cash_in_lieu.prices:
        return determines and memo.generated
    return determines or Kind.CASH_IN_LIEU not in memo.kinds


def fixed_by(memo: Memo) -> set[str]:
    """The tickers whose fractions it prices, and `ESTIMATE` where it fixes that."""
    lines = memo.cash_in_lieu.prices if memo.cash_in_lieu else ()
    return {line.ticker for line in lines} | ({ESTIMATE} if fixes_estimate(memo) else set())


def settlement_heading(memo: Memo) -> str:
    if not fixes_estimate(memo):
        return "Cash in lieu"
    both = fixed_by(memo) != {ESTIMATE}
    return "Cash in lieu and cash distribution" if both else "Cash distribution"


def checked_amount(series: Series, amount: Decimal) -> Decimal:
    """The amount to the cent. Raises ValueError, naming the cause, if it cannot fix `series`."""
    if not series.estimates:
        raise ValueError(f"{series.symbol} has no estimated cash to fix.")
    if not amount.is_finite() or amount < 0 or amount != rounded(amount):
        raise ValueError("Give the cash for one whole contract, to the cent and not below zero.")
    return rounded(amount)


def firm_cash(series: Series) -> Decimal:
    return sum((leg.amount or ZERO for leg in series.legs if leg not in series.estimates), ZERO)


def amount_fixed(before: Series, lines: Iterable[FractionPrice], after: Series) -> Decimal | None:
    """What the estimate came to: the cash that is neither old nor that of a fraction in `lines`."""
    if after.estimates or not before.estimates:
        return None
    waiting = {leg.ticker for leg in before.fractions}
    in_lieu = sum((line.amount or ZERO for line in lines if line.ticker in waiting), ZERO)
    return firm_cash(after) - firm_cash(before) - in_lieu


def amount_entered(notice: Memo) -> Decimal | None:
    """What staff gave for the estimate, on a notice that fixes one.

    Unlike `amount_fixed`, it stays the same when the terms behind the notice change.
    """
    return notice.cash_entered if notice.generated and fixes_estimate(notice) else None
