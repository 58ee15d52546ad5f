"""Checks that the parts of a memo are present and well formed."""

from collections.abc import Iterator

from stdnum import cusip

from adjustments.findings import Finding, error, warning
from adjustments.money import HUNDRED, ONE, plain
from adjustments.symbols import ROOT, TICKER, is_adjusted
from adjustments.terms import Kind, Leg, Memo, Series


def check_header(memo: Memo) -> Iterator[Finding]:
    if not memo.subject.strip():
        yield error("no_subject", "The memo has no subject.", "subject")
    if memo.number == 0:
        yield error("bad_number", "A memo's number cannot be 0.", "number")
    seen = set()
    for index, series in enumerate(memo.series):
        key = (series.old_symbol, series.effective_date)
        if key in seen:
            yield error(
                "repeated_series",
                f"{series.old_symbol} is given terms twice for the same date.",
                f"series.{index}.old_symbol",
            )
        seen.add(key)


def check_series(memo: Memo, series: Series, at: str) -> Iterator[Finding]:
    for field, root in (("old_symbol", series.old_symbol), ("symbol", series.symbol)):
        if root is not None and not ROOT.fullmatch(root):
            yield error(
                "bad_symbol",
                f'"{root}" is not a symbol: up to 8 capital letters and digits.',
                f"{at}.{field}",
            )
    if series.symbol is None and not memo.anticipated:
        yield error(
            "no_symbol",
            f"{series.old_symbol} has no new symbol. Only an anticipated memo may leave it open.",
            f"{at}.symbol",
        )
    for field in ("multiplier", "contract_multiplier", "strike_divisor"):
        value = getattr(series, field)
        if value is not None and value <= 0:
            label = field.replace("_", " ")
            yield error("not_positive", f"The {label} is {plain(value)}.", f"{at}.{field}")
    if series.multiplier is None:
        yield warning("no_multiplier", "The multiplier is not known.", f"{at}.multiplier")
    yield from _check_value_kept(series, at)
    if not series.legs and Kind.CANCELLATION not in memo.kinds:
        yield error(
            "no_deliverable",
            f"{series.old_symbol} has no deliverable. If it now delivers nothing, give the memo "
            f'the kind "{Kind.CANCELLATION.label}".',
            f"{at}.legs",
        )
    for index, leg in enumerate(series.legs):
        yield from _check_leg(leg, f"{at}.legs.{index}")
    yield from _check_allocations(series, f"{at}.allocations")


def _check_value_kept(series: Series, at: str) -> Iterator[Finding]:
    # A whole split multiplies the contracts by what it divides the strikes by.
    contracts, divisor = series.contract_multiplier, series.strike_divisor
    if series.product == "option" and contracts != ONE and divisor % (contracts or ONE) != 0:
        yield error(
            "split_disagrees",
            f"Each contract becomes {plain(contracts)}, but strikes are divided by "
            f"{plain(divisor)}.",
            f"{at}.contract_multiplier",
        )
    # Exercising must cost what it did, give or take a multiplier rounded to whole shares.
    elif (
        series.product == "option"
        and divisor != ONE
        and series.multiplier
        and not is_adjusted(series.old_symbol)
        and abs(divisor * HUNDRED - contracts * series.multiplier) >= contracts
    ):
        yield error(
            "split_disagrees",
            f"Strikes are divided by {plain(divisor)}, but each contract becomes "
            f"{plain(contracts)} with a multiplier of {plain(series.multiplier)}.",
            f"{at}.strike_divisor",
        )


def _check_leg(leg: Leg, at: str) -> Iterator[Finding]:
    size_field = f"{at}.{'amount' if leg.kind == 'cash' else 'quantity'}"
    if leg.size is None:
        what = leg.ticker or leg.name or "cash"
        yield warning("unknown_amount", f"The amount of {what} is not known yet.", size_field)
    elif leg.size < 0 or (leg.size == 0 and leg.kind != "cash"):
        yield error("not_positive", f"A leg of {plain(leg.size)} delivers nothing.", size_field)
    if leg.kind == "cash":
        return
    if leg.ticker is not None and not TICKER.fullmatch(leg.ticker):
        yield error("bad_ticker", f'"{leg.ticker}" is not a ticker.', f"{at}.ticker")
    if leg.ticker is None and (leg.kind == "cash_in_lieu" or not leg.name):
        yield error("no_ticker", "The leg does not say which security it is.", f"{at}.ticker")
    if leg.cusip is not None and not cusip.is_valid(leg.cusip):
        yield error("cusip", f"CUSIP {leg.cusip} fails its check digit.", f"{at}.cusip")


def _check_allocations(series: Series, at: str) -> Iterator[Finding]:
    if not series.allocations:
        return
    total = sum(percent for _, percent in series.allocations)
    if total != HUNDRED:
        yield error("allocation_sum", f"The settlement allocation adds up to {total}, not 100.", at)
    held = {leg.ticker for leg in series.legs}
    seen = set()
    for index, (ticker, _) in enumerate(series.allocations):
        if ticker not in held or ticker in seen:
            fault = "twice" if ticker in seen else "but is not in the deliverable"
            yield error(
                "allocation_ticker",
                f"{ticker} has a settlement allocation {fault}.",
                f"{at}.{index}.ticker",
            )
        seen.add(ticker)
