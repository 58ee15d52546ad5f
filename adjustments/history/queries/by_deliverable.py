"""Which root is meant by a deliverable that a broker shows in its place."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from adjustments.calendar import long_date
from adjustments.describe import listed
from adjustments.history.queries.answer import Answer
from adjustments.money import ZERO, rounded
from adjustments.pricing import shares_in
from adjustments.spelling.deliverables import ShownDeliverable
from adjustments.symbols import flex_prefix, root_of
from adjustments.terms import Series


class RootFound(NamedTuple):
    """The one `root` that fits, with any `doubt` of it. With no root, `doubt` says why."""

    root: str
    doubt: str = ""


def root_among(
    answers: Iterable[Answer],
    shown: ShownDeliverable,
    ticker: str,
    expiration: dt.date,
    day: dt.date,
) -> RootFound:
    """The root that delivers what is shown, by the answers for a day. `ticker` may be empty."""
    fitting = {
        each.symbol: terms
        for each in answers
        if (terms := _listed_terms(each, expiration)) and _has_securities(terms, shown, ticker)
    }
    exact = [root for root, terms in fitting.items() if _firm_cash(terms) == rounded(shown.cash)]
    # A broker may have an estimate of the open cash, or know of a settlement before this site does.
    still_open = [
        root for root, terms in fitting.items() if terms.waits and _firm_cash(terms) < shown.cash
    ]
    roots, what = exact or still_open, f"{shown.text(ticker) or 'nothing'} on {long_date(day)}"
    if not roots:
        return RootFound("", f"No root here delivers {what}.")
    if len(roots) > 1:
        return RootFound("", f"{listed(sorted(roots))} each deliver {what}. Give the root.")
    doubt = f"Taken to be {roots[0]} by its shares alone: its cash is not yet fixed here."
    return RootFound(roots[0], "" if exact else doubt)


def _listed_terms(found: Answer, expiration: dt.date) -> Series | None:
    """The terms in force, if they can be those of a listed option with that expiry."""
    step, terms = found.step, found.terms
    if not (step and terms and found.status == "in_force") or flex_prefix(found.symbol):
        return None
    fits = terms.product == "option" and expiration <= step.last_day
    return terms.counted_on(found.as_of) if fits else None


def _has_securities(terms: Series, shown: ShownDeliverable, ticker: str) -> bool:
    held: dict[str, Decimal] = defaultdict(Decimal)
    for leg in shares_in(terms):
        held[root_of(leg.ticker or "")] += leg.quantity or ZERO
    wanted = dict(shown.others)
    if shown.shares:
        stock = ticker or next((name for name in held if name not in wanted), "")
        wanted[stock] = shown.shares
    return held == wanted and shown.multiplier in (None, terms.multiplier)


def _firm_cash(terms: Series) -> Decimal:
    amounts = (leg.amount or ZERO for leg in terms.legs if not leg.is_open)
    return rounded(sum(amounts, ZERO))
