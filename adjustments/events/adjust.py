"""New terms from old terms and an event."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from adjustments.calendar import closing_day, early_expiry
from adjustments.cash_in_lieu import unchanged, with_formula
from adjustments.events.event import Event
from adjustments.money import HUNDRED, ZERO, dollars, plain, rounded, trimmed
from adjustments.pricing import shares_in
from adjustments.strikes import computed_strike
from adjustments.terms import Kind, Leg, Series

# A fraction that does not end within EXACT_PLACES is rounded, and marked approximate.
EXACT_PLACES, APPROXIMATE_PLACES = 8, 4


def standard(root: str, ticker: str, name: str | None = None, cusip: str | None = None) -> Series:
    return Series(root, root, legs=(Leg("security", ticker, name, HUNDRED, cusip),))


def as_figure(value: Fraction) -> tuple[Decimal, bool]:
    """The figure, and whether it is exact."""
    exact = (value * 10**EXACT_PLACES).denominator == 1
    quotient = Decimal(value.numerator) / value.denominator
    return trimmed(rounded(quotient, EXACT_PLACES if exact else APPROXIMATE_PLACES)), exact


def legs_affected(terms: Series, event: Event) -> list[Leg]:
    """The legs that an event changes.

    Assumed rule: a pending fraction waits for its own price, and no later event adjusts it. It only
    follows a change of ticker.
    """
    legs = terms.legs if event.kind == Kind.SYMBOL_CHANGE else shares_in(terms)
    return [leg for leg in legs if leg.ticker == event.ticker]


def adjust(before: Series, event: Event, day: dt.date, strikes: Iterable[Decimal] = ()) -> Series:
    """The terms from `day`, still under the old symbol. Raises ValueError where there are none."""
    if (counted := before.counted_on(day)) != before:
        # A right that has lapsed has left the deliverable, and takes its allocation with it.
        before = replace(counted, allocations=())
    if not legs_affected(before, event):
        raise ValueError(f"{before.symbol} does not deliver {event.ticker}.")
    base = unchanged(before, day)
    after = _through_strikes(base, event) or _through_deliverable(base, event)
    if not (after.accelerated_to or shares_in(after)):
        after = replace(after, accelerated_to=early_expiry(closing_day(day)))
    if after.strike_divisor != 1 or after.strike_reduction:
        table = tuple((old, computed_strike(after, old)) for old in sorted(set(strikes)))
        if gone := [old for old, new in table if new <= 0]:
            raise ValueError(f"Strike {plain(gone[0])} would fall to nothing.")
        after = replace(after, strikes=table)
    return with_formula(after) if after.legs else after


def _through_strikes(base: Series, event: Event) -> Series | None:
    """Strikes can carry an event only when the contract delivers that security and nothing else."""
    if len(base.legs) != 1 or event.others or event.uncertain or not base.multiplier:
        return None
    leg, ratio = base.legs[0], event.own_ratio
    if leg.kind != "security" or leg.quantity is None:
        return None
    if event.cash:
        lowers = ratio == 1 and leg.quantity == base.multiplier
        return replace(base, strike_reduction=sum(event.cash, ZERO)) if lowers else None
    divisor, exact = as_figure(ratio)
    if ratio <= 1 or not exact:
        return None
    if ratio.denominator == 1:
        return replace(base, contract_multiplier=divisor, strike_divisor=divisor)
    shares, multiplier = trimmed(leg.quantity * divisor), trimmed(base.multiplier * divisor)
    if shares % 1 or multiplier % 1:
        # Assumed rule: an odd split that leaves a fraction changes only the deliverable.
        return None
    legs = (replace(leg, quantity=shares),)
    return replace(base, strike_divisor=divisor, multiplier=multiplier, legs=legs, allocations=())


def _through_deliverable(base: Series, event: Event) -> Series:
    touched = [leg for leg in shares_in(base) if leg.ticker == event.ticker]
    if any(leg.quantity is None for leg in touched):
        raise ValueError(f"The amount of {event.ticker} in {base.symbol} is not known yet.")
    held = sum((leg.quantity or ZERO for leg in touched), ZERO)
    legs = (*_securities(base, event), *_cash(base, event, held))
    after = replace(base, legs=legs)
    if event.kind == Kind.SYMBOL_CHANGE:
        new = event.payouts[0].ticker
        allocations = tuple((new if t == event.ticker else t, p) for t, p in base.allocations)
        return replace(after, allocations=allocations)
    same = {leg.ticker for leg in shares_in(after)} == {leg.ticker for leg in shares_in(base)}
    return after if same else replace(after, allocations=())


def _securities(base: Series, event: Event) -> list[Leg]:
    """The securities after the event, and then the fractions, oldest first.

    The securities that it changes keep their place.
    """
    concerned = {event.ticker, *(payout.ticker for payout in event.payouts)}
    held = shares_in(base)
    mixed = [leg for leg in held if leg.ticker in concerned and leg.quantity is not None]
    first = held.index(mixed[0]) if mixed else 0
    changed = [*_through_event(mixed, event)]
    renamed = legs_affected(base, event)
    return [
        *held[:first],
        *(leg for leg in changed if leg.kind == "security"),
        *(leg for leg in held[first:] if leg not in mixed),
        *(
            replace(leg, ticker=event.payouts[0].ticker) if leg in renamed else leg
            for leg in base.fractions
        ),
        *(leg for leg in changed if leg.kind == "cash_in_lieu"),
    ]


def _through_event(legs: list[Leg], event: Event) -> Iterator[Leg]:
    """What these securities become: for each ticker, whole shares and then any fraction."""
    shares: dict[str, Fraction] = defaultdict(Fraction)
    rough: set[str] = set()
    becomes = [(payout.ticker, payout.ratio) for payout in event.payouts]
    for leg in legs:
        stays = [(leg.ticker or "", Fraction(1))]
        for ticker, ratio in becomes if leg.ticker == event.ticker else stays:
            shares[ticker] += Fraction(leg.quantity or 0) * ratio
            rough |= {ticker} if leg.approximate else set()
    for ticker, count in shares.items():
        whole, rest = divmod(Fraction(event.rounding.whole(count)) if event.rounding else count, 1)
        if whole:
            leg = _shares(ticker, Decimal(whole), legs, event)
            yield replace(leg, approximate=ticker in rough)
        quantity, exact = as_figure(rest)
        if quantity:
            about = not exact or ticker in rough
            yield Leg("cash_in_lieu", ticker, quantity=quantity, approximate=about)


def _shares(ticker: str, quantity: Decimal, before: list[Leg], event: Event) -> Leg:
    """A security's leg, described as the event does, or else as it was `before`."""
    held = {leg.ticker: leg for leg in before}
    old = held.get(event.ticker if event.kind == Kind.SYMBOL_CHANGE else ticker, Leg("security"))
    new = {payout.ticker: payout for payout in event.payouts}.get(ticker)
    # A reverse split gives the shares a new CUSIP.
    kept = None if ticker == event.ticker and event.own_ratio < 1 else old.cusip
    name, cusip = (new and new.name) or old.name, (new and new.cusip) or kept
    return replace(old, ticker=ticker, name=name, quantity=quantity, cusip=cusip, working="")


def _cash(base: Series, event: Event, held: Decimal) -> list[Leg]:
    legs = [leg for leg in base.legs if leg.kind == "cash"]
    if not event.cash:
        return legs
    parts = " + ".join(map(dollars, event.cash))
    working = f"{f'({parts})' if len(event.cash) > 1 else parts} x {plain(trimmed(held))}"
    amount = rounded(sum(event.cash, ZERO) * held)
    about = event.uncertain or any(leg.approximate for leg in legs_affected(base, event))
    firm = next((leg for leg in legs if leg.amount is not None and not leg.approximate), None)
    if firm and firm.amount is not None and not about:
        legs.remove(firm)
        amount, working = firm.amount + amount, f"{dollars(firm.amount)} + {working}"
    return [*legs, Leg("cash", amount=amount, approximate=about, working=working)]
