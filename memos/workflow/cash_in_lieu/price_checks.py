"""A price or an amount that staff entered, held against every other that the site knows."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from adjustments import terms
from adjustments.checks.slips import KnownPrice, odd_cash, odd_dates, odd_prices, prices_in
from adjustments.estimates import amount_fixed, fixed_by, fixes_estimate
from adjustments.findings import Finding
from memos.models import Finalization
from memos.store.history.library import Library
from memos.store.queries.pending import pending_for
from memos.store.queries.prices import known_prices


def price_slips(
    value: terms.Memo,
    examples: Mapping[str, Decimal] | None = None,
    without: Collection[str] = (),
) -> list[Finding]:
    """The memos that `value` supersedes, and those in `without`, are taken to be wrong."""
    cash, day = value.cash_in_lieu, value.date
    if not (cash and fixed_by(value) and day):
        return []
    known = [
        KnownPrice(ticker, price, day, "its example price")
        for ticker, price in (examples or {}).items()
        if price
    ]
    earlier = Finalization.objects.filter(notice__ref__in=value.supersedes).order_by("-pk")
    known += (
        KnownPrice(ticker, Decimal(price), row.date, "the example price that was first entered")
        for row in earlier
        for ticker, price in row.example_prices.items()
        if Decimal(price) and ticker not in (examples or {})
    )
    known += prices_in(replace(value, cash_in_lieu=None, generated=False, ref=""))
    tickers = [line.ticker for line in cash.prices]
    # With no example price given, a notice's example repeats the price.
    known = [each for each in known if each.price not in [line.price for line in cash.prices]]
    wrong = [*value.supersedes, *without]
    known += known_prices(tickers, day, wrong)
    return [
        *odd_prices(cash, day, dict.fromkeys(known)),
        *_against_estimate(value, wrong),
        *odd_dates(cash, day),
    ]


def _against_estimate(value: terms.Memo, without: list[str]) -> Iterator[Finding]:
    if not (fixes_estimate(value) and value.cash_in_lieu and value.series and value.date):
        return
    after, library = value.series[0], Library(without=without, gaps=False)
    if pending := pending_for(library.timeline, after.old_symbol, value.date):
        before = pending.series[0]
        if (amount := amount_fixed(before, value.cash_in_lieu.prices, after)) is not None:
            yield from odd_cash(before, amount)
