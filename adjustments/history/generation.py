"""A generation: one use of a root, from the day its contracts arise to the last any can live."""

import datetime as dt
from dataclasses import dataclass

from adjustments.symbols import flex_prefix, is_adjusted
from adjustments.terms import Series

# Assumed rules. The first two are how long an option can run.
LONGEST_LIFE = dt.timedelta(days=39 * 31)
LONGEST_FLEX_LIFE = dt.timedelta(days=15 * 366)
# A ticker that a company has given up goes to no other for this long.
TICKER_RESERVED = dt.timedelta(days=90)
# Sooner than this, an adjusted root's contracts cannot all have expired.
REUSED_AFTER = dt.timedelta(days=180)
# A root may stay in OCC's report this long after its contracts, while they settle.
LINGERS = dt.timedelta(days=7)
# Contracts that deliver only cash are made to expire within two monthly expiries.
CASH_EXPIRES_WITHIN = dt.timedelta(days=63)


def longest_life(symbol: str) -> dt.timedelta:
    return LONGEST_FLEX_LIFE if flex_prefix(symbol) else LONGEST_LIFE


@dataclass(frozen=True, slots=True)
class Generation:
    """One use of a root.

    `born` tells it from the root's other generations: it is the first day known of it.

    `closed` is the day after which none of its contracts was listed. A standard root that delivers
    its own shares goes on listing, and is not closed.
    """

    born: dt.date
    closed: dt.date | None = None

    def last_day(self, symbol: str) -> dt.date:
        life = longest_life(symbol)
        return min(self.closed, dt.date.max - life) + life if self.closed else dt.date.max


def lists_more(symbol: str, terms: Series) -> bool:
    """Whether new contracts can still be listed with these terms.

    Assumed rule: exchanges list new series only on a standard root with a plain deliverable.
    """
    return not is_adjusted(symbol) and [leg.kind for leg in terms.legs] == ["security"]
