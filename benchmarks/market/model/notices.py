"""The memos that have a form of their own: settlements, consolidations and monthly lists."""

import datetime as dt
from decimal import Decimal

from benchmarks.market.model.dates import slashed, spelt
from benchmarks.market.model.draft import Draft
from benchmarks.market.model.market import Market
from benchmarks.market.model.records import Step
from benchmarks.market.model.terms import Security, cents
from benchmarks.market.model.wording import dollars, plain

_PRICED = [
    "A price of {price} per whole {ticker} share fixes the cash in lieu amount:",
    "The cash in lieu amount is worked out at a price of {price} per whole {ticker} share:",
]
_CONSOLIDATED = [
    "{old} and {new} options now have the same deliverable. On {day}, all open {old} positions "
    "will be consolidated into the standard {new} series with the same strike and expiration.",
    "Effective {day}, open positions in {old} will be consolidated into {new}.",
    "Because the two deliver the same, {old} will be consolidated with {new} on {day}. The "
    "positions will then trade as {new}.",
]
_ADVANCED = [
    "The options below deliver only cash. Series that expire later will have their expiration "
    "dates advanced to {slashed}.",
    "Each option listed here now has a cash deliverable. All series that expire after {spelt} "
    "will be accelerated to expire on {spelt}.",
    "The expiration dates of these cash-only options are brought forward to {spelt}.",
]


def settlement(market: Market, step: Step, prices: dict[Security, Decimal], since: dt.date) -> None:
    draft, terms = Draft(market, "settlement"), step.change.terms
    prefixes = draft.prefixes(step)
    root = prefixes[0] + step.old
    draft.head(step, "Cash In Lieu Settlement", prefixes)
    narrative = f"These options were adjusted on {spelt(since)}. {draft.citation(step)}"
    draft.add(market.remarked(narrative.strip()))
    for security, price in prices.items():
        part = step.before.holdings[security] % 1
        due = dollars(cents(part * price))
        draft.add(
            market.chance.choice(_PRICED).format(price=dollars(price), ticker=security.ticker),
            f"{plain(part)} x {dollars(price)} = {due} per {root} Contract",
        )
    period = f"{spelt(since)} through {spelt(market.today)}"
    draft.add(f"The cash is now due for exercises during the period of {period}.")
    draft.add(f"Terms of the {'/'.join(p + step.old for p in prefixes)} options are as follows:")
    draft.deliverable(terms)
    multiplier = "No Change" if market.odds(0.3) else plain(terms.multiplier)
    draft.add("Strike Prices: Unchanged", f"Multiplier: {multiplier}")
    if terms.fractions:
        draft.traits.add("one of two fractions")
    draft.record(step, market.today, step.change)
    draft.file()


def consolidation(market: Market, step: Step, day: dt.date) -> None:
    draft = Draft(market, "consolidation in prose")
    prefixes, told = draft.prefixes(step), market.chance.choice(_CONSOLIDATED)
    draft.head(step, "Position Consolidation", prefixes)
    draft.add(f"Consolidation Effective Date: {day.month}/{day.day}/{day:%y}" * market.odds(0.6))
    draft.add(*(told.format(old=p + step.old, new=p + step.new, day=spelt(day)) for p in prefixes))
    draft.add(market.remarked(draft.citation(step)))
    draft.record(step, day, step.change)
    draft.file()


def flex_consolidation(
    market: Market, step: Step, day: dt.date, series: list[tuple[str, dt.date, Decimal]]
) -> None:
    """Each of the `series` is C or P, an expiry and a strike."""
    draft, old = Draft(market, "flex consolidation"), step.book.flex + step.old
    draft.add(
        f"Subject: {step.issuer} - Flex Position Consolidation{'s' * (len(series) > 1)}",
        f"Option Symbol: {old}",
        f"Effective Date: {slashed(day)}",
        market.remarked(f"The flex series below move from {old} to {step.new}."),
        "Name Old Symbol New Symbol Series",
    )
    for right, expiry, strike in series:
        draft.add(f"{step.issuer} {old} {step.new} {right} {slashed(expiry)} {plain(strike)}")
    draft.record(step, day, step.change)
    draft.file()


def early_expiries(market: Market, steps: list[Step], expiry: dt.date) -> None:
    draft = Draft(market, "monthly list")
    draft.add(
        f"Subject: Acceleration of Expirations/{expiry:%B %Y} Expiration",
        market.chance.choice(_ADVANCED).format(slashed=slashed(expiry), spelt=spelt(expiry)),
        "Option Symbol Company Cash Deliverable",
    )
    for step in steps:
        row = f"{step.old} {step.issuer} {dollars(step.before.cash)}"
        draft.add(*(prefix + row for prefix in draft.prefixes(step)))
        draft.record(step, market.today, step.change)
    draft.file()
