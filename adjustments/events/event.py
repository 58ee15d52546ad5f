"""An event, as what each share of one security becomes."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from adjustments.events.rounding import Rounding
from adjustments.terms import Kind


@dataclass(frozen=True, slots=True)
class Payout:
    """So many of a security for each share held."""

    ticker: str
    ratio: Fraction
    name: str | None = None
    cusip: str | None = None


@dataclass(frozen=True, slots=True)
class Event:
    """Each share of `ticker` becomes `payouts`, which include itself if it survives, plus `cash`.

    `uncertain` says that the cash is only an estimate. With `rounding`, no cash is paid in lieu of
    a fraction. `inexact` says that a ratio was read back from a count that may have been rounded.
    """

    kind: Kind
    ticker: str
    payouts: tuple[Payout, ...] = ()
    cash: tuple[Decimal, ...] = ()
    uncertain: bool = False
    rounding: Rounding | None = None
    inexact: bool = False

    @property
    def own_ratio(self) -> Fraction:
        """How many shares of the same security each share becomes."""
        return sum((each.ratio for each in self.payouts if each.ticker == self.ticker), Fraction(0))

    @property
    def others(self) -> tuple[Payout, ...]:
        return tuple(each for each in self.payouts if each.ticker != self.ticker)
