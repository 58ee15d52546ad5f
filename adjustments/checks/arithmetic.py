"""Checks of the figures that a memo states twice."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal

from adjustments.cash_in_lieu import amount_due
from adjustments.findings import Finding, error
from adjustments.money import ONE, ZERO, dollars, places_of, plain, rounded
from adjustments.pricing import pricing_of
from adjustments.printed import (
    Formula,
    Unreadable,
    agrees,
    evaluate,
    figures_in,
    parse_formula,
    squashed,
)
from adjustments.strikes import computed_strike
from adjustments.terms import Leg, Memo, Series

# A formula may round a coefficient, but not so far that a wrong digit could hide.
FORMULA_MIN_PLACES = 4


def check_printed(series: Series, at: str) -> Iterator[Finding]:
    for index, leg in enumerate(series.legs):
        yield from _check_working(leg, f"{at}.legs.{index}")
    if series.formula:
        yield from _check_formula(series, f"{at}.formula")
    if series.example:
        yield from _check_example(series, f"{at}.example")


def _unreadable(text: str, field: str) -> Finding:
    return error("unreadable_arithmetic", f'"{text}" cannot be followed as arithmetic.', field)


def _check_working(leg: Leg, at: str) -> Iterator[Finding]:
    if not leg.working or leg.amount is None:
        return
    # `$10.00 less $0.05 = $9.95 x 100` works out the sum for one share first.
    *steps, last = leg.working.split("=")
    try:
        value = evaluate(last)
        if any(evaluate(step) not in figures_in(last) for step in steps):
            raise Unreadable(leg.working)
    except Unreadable:
        yield _unreadable(leg.working, f"{at}.working")
        return
    if not agrees(leg.amount, value) and not _agrees_in_order(leg.amount, leg.working):
        yield error(
            "cash_arithmetic",
            f"{leg.working} is {dollars(rounded(value))}, not {dollars(leg.amount)}.",
            f"{at}.amount",
        )


def _agrees_in_order(amount: Decimal, working: str) -> bool:
    """Memos write `$83.50 + $0.22 dividend x 100` for the whole sum times 100."""
    each = re.fullmatch(r"(?i)(.+)[x×*] ?(100)\D*", working) or re.fullmatch(
        r"(?i)(100) ?[x×*](.+)", working
    )
    try:
        return each is not None and agrees(amount, evaluate(f"({each[1]}) x ({each[2]})"))
    except Unreadable:
        return False


def _check_formula(series: Series, field: str) -> Iterator[Finding]:
    try:
        printed = parse_formula(series.formula)
    except Unreadable:
        yield _unreadable(series.formula, field)
        return
    if not _formula_fits(series, printed):
        yield error(
            "formula",
            f"The printed formula is {series.formula}, but the deliverable gives "
            f"{pricing_of(series).written()}.",
            field,
        )


def _formula_fits(series: Series, printed: Formula) -> bool:
    def fits(shown: Decimal, exact: Decimal | None, ticker: str | None) -> bool:
        if exact is None or agrees(shown, exact, FORMULA_MIN_PLACES):
            return True
        # The formula may carry more decimals than a rounded leg: half a unit of its last one.
        slack = sum(
            ONE.scaleb(-places_of(leg.size)) / 2
            for leg in series.legs
            if leg.ticker == ticker and leg.size and (leg.approximate or leg.kind == "cash")
            if leg.kind == "cash_in_lieu" or places_of(leg.size) >= 2
        )
        return abs(shown - exact) * (series.multiplier or ONE) <= slack

    pricing = pricing_of(series)
    # A security with no ticker has no price, so a formula may leave it out.
    listed = {leg.ticker for leg in series.legs if leg.ticker}
    shown: dict[str, Decimal] = {}
    for name, coefficient in printed.coefficients.items():
        ticker = _ticker_meant(name, pricing.coefficients, printed)
        shown[ticker] = shown.get(ticker, ZERO) + coefficient
    return fits(printed.constant, pricing.constant, None) and all(
        fits(shown.get(ticker, ZERO), pricing.coefficients.get(ticker, ZERO), ticker)
        for ticker in listed | shown.keys()
    )


def _ticker_meant(name: str, held: Collection[str], printed: Formula) -> str:
    """A formula may spell a ticker its own way, or use its when-issued form: `ABC WI`, `ABCV`."""
    named = set(map(squashed, printed.coefficients))
    for suffixes in (("",), ("WI", "V", "VV")):
        for ticker in held:
            if squashed(name) in (squashed(ticker) + suffix for suffix in suffixes) and (
                squashed(name) == squashed(ticker) or squashed(ticker) not in named
            ):
                return ticker
    return name


def _check_example(series: Series, field: str) -> Iterator[Finding]:
    *sides, result = series.example.split("=")
    try:
        working = next(side for side in sides if "(" in side or "+" in side or side is sides[-1])
        value, stated = evaluate(working), evaluate(result)
    except (Unreadable, StopIteration):
        yield _unreadable(series.example, field)
        return
    if not agrees(stated, value):
        yield error(
            "example",
            f"In the example, {working.strip()} is {plain(rounded(value))}, not {plain(stated)}.",
            field,
        )
    try:
        printed = parse_formula(series.formula or pricing_of(series).written())
    except Unreadable:
        return
    used = figures_in(working)
    for wanted in (*printed.coefficients.values(), printed.constant):
        if wanted not in (ZERO, ONE) and wanted not in used:
            yield error(
                "example",
                f"The example, {series.example}, does not use the formula's {plain(wanted)}.",
                field,
            )


def check_strikes(series: Series, at: str) -> Iterator[Finding]:
    if series.strike_divisor <= 0:
        return
    for old, new in series.strikes:
        if new != (expected := computed_strike(series, old)):
            yield error(
                "strike_table",
                f"Strike {plain(old)} is listed as {plain(new)}, but the divisor and reduction "
                f"give {plain(expected)}.",
                f"{at}.strikes",
            )


def check_cash_in_lieu(memo: Memo) -> Iterator[Finding]:
    if not memo.cash_in_lieu:
        return
    for index, line in enumerate(memo.cash_in_lieu.prices):
        if line.fraction is None or line.price is None or line.amount is None:
            continue
        expected = amount_due(line.fraction, line.price, line.fee)
        if line.amount != expected:
            less = f" less {dollars(line.fee)}" if line.fee else ""
            yield error(
                "cash_in_lieu_arithmetic",
                f"{plain(line.fraction)} x {dollars(line.price)}{less} is {dollars(expected)}, "
                f"not {dollars(line.amount)}.",
                f"cash_in_lieu.prices.{index}.amount",
            )
    fixed = sum((line.amount or ZERO for line in memo.cash_in_lieu.prices), ZERO)
    held = [[leg.amount for leg in one.legs if leg.kind == "cash"] for one in memo.series]
    # Series of one memo may each have a fraction of their own, so the sum binds only when alike.
    if held and all(amounts == held[0] for amounts in held) and None not in held[0]:
        cash = sum((amount or ZERO for amount in held[0]), ZERO)
        if cash < fixed:
            yield error(
                "cash_in_lieu_missing",
                f"Cash in lieu comes to {dollars(fixed)}, but the deliverable holds only "
                f"{dollars(cash)} in cash.",
                "series.0.legs",
            )
