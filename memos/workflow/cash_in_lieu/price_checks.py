"""A price or an amount that staff entered, held against every other that the site knows."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from adjustments import terms
from adjustments.checks.slips import (
    KnownPrice,
    fixed_prices,
    odd_cash,
    odd_dates,
    odd_prices,
    prices_in,
    tickers_known,
    unchecked_prices,
)
from adjustments.estimates import amount_fixed, fixed_by, fixes_estimate
from adjustments.findings import Finding, warning
from adjustments.symbols import root_of
from memos.models import Finalization, Memo
from memos.store.history.library import Library
from memos.store.queries.pending import pending_for
from memos.store.queries.prices import known_prices

# Only a warning, since either price may be the slip. A person is asked which.
FAR_FROM_REPLACED = "far_from_replaced"


def to_confirm(findings: Iterable[Finding], previewed: bool) -> list[Finding]:
    """The findings that stop a price until someone says how they know that it is right."""
    return [
        each
        for each in findings
        if each.severity == "error" or (previewed and each.code == FAR_FROM_REPLACED)
    ]


def price_slips(
    value: terms.Memo,
    examples: Mapping[str, Decimal] | None = None,
    without: Collection[str] = (),
) -> list[Finding]:
    """What is odd about the figures that a memo fixes, or cannot be checked.

    The memos that `value` supersedes, and those in `without`, are taken to be wrong. So a price
    of theirs counts only where nothing else is known of its security.
    """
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
    covered = tickers_known(known, day)
    # The newest comes first, and has itself replaced the others.
    replaced = [x for x in _replaced_prices(value, wrong[:1]) if root_of(x.ticker) not in covered]
    return [
        *odd_prices(cash, day, dict.fromkeys(known)),
        *(warning(FAR_FROM_REPLACED, x.message, x.field) for x in odd_prices(cash, day, replaced)),
        *_against_estimate(value, wrong),
        *odd_dates(cash, day),
        *unchecked_prices(value, [*known, *replaced]),
    ]


def _replaced_prices(value: terms.Memo, refs: list[str]) -> list[KnownPrice]:
    """The prices in these memos that `value` changes."""
    kept = fixed_prices(value).values()
    return [
        KnownPrice(ticker, price, row.date, f"the price that it replaces in {row.ref}")
        for row in Memo.objects.published().filter(ref__in=refs)
        for ticker, price in fixed_prices(row.as_published()).items()
        if row.date and price not in kept
    ]


def _against_estimate(value: terms.Memo, without: list[str]) -> Iterator[Finding]:
    if not (fixes_estimate(value) and value.cash_in_lieu and value.series and value.date):
        return
    after, library = value.series[0], Library(without=without, gaps=False)
    if pending := pending_for(library.timeline, after.old_symbol, value.date):
        before = pending.series[0]
        if (amount := amount_fixed(before, value.cash_in_lieu.prices, after)) is not None:
            yield from odd_cash(before, amount)
