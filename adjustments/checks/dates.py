"""Checks that a memo's dates are present and in order."""

import datetime as dt
from collections.abc import Iterator

from adjustments.findings import Finding, error, warning
from adjustments.terms import Kind, Memo

# Listed options began in 1973; a year outside this range is a slip of the hand.
FIRST_YEAR, LAST_YEAR = 1973, 2199
FAR_FROM_MEMO = dt.timedelta(days=330)


def check_dates(memo: Memo) -> Iterator[Finding]:
    if memo.date is None:
        yield error("no_date", "The memo has no date.", "date")
    yield from _in_order(("memo's date", "date", memo.date))
    for index, series in enumerate(memo.series):
        at = f"series.{index}"
        effective = ("effective date", f"{at}.effective_date", series.effective_date)
        yield from _in_order(effective, ("symbol date", f"{at}.symbol_date", series.symbol_date))
        yield from _in_order(
            effective, ("early expiry", f"{at}.accelerated_to", series.accelerated_to)
        )
        # A notice written here repeats the deliverable as it stands, lapsed rights and all.
        for place, leg in enumerate(() if memo.generated else series.legs):
            lapse = (f"day that {leg.ticker or leg.name} lapses", f"{at}.legs.{place}.lapses_on")
            yield from _in_order(effective, (*lapse, leg.lapses_on)) if leg.lapses_on else ()
        if series.effective_date is None and not memo.anticipated:
            yield error(
                "no_effective_date",
                f"{series.old_symbol} has no effective date. Only an anticipated memo may leave "
                "it open.",
                f"{at}.effective_date",
            )
        yield from _near_memo(memo, series.effective_date, f"{at}.effective_date")
    if cash := memo.cash_in_lieu:
        start = ("start of the delay", "cash_in_lieu.delayed_from", cash.delayed_from)
        end = ("end of the delay", "cash_in_lieu.delayed_through", cash.delayed_through)
        shares = "cash_in_lieu.shares_settled_through"
        yield from _in_order(start, end)
        yield from _in_order(("share settlement", shares, cash.shares_settled_through), end)


def check_directive_date(memo: Memo, day: dt.date | None, field: str) -> Iterator[Finding]:
    yield from _in_order(("date", field, day))
    yield from _near_memo(memo, day, field)


def _in_order(*dates: tuple[str, str, dt.date | None]) -> Iterator[Finding]:
    earlier: tuple[str, dt.date] | None = None
    for label, field, day in dates:
        if day is None:
            continue
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            yield error("bad_year", f"The {label}, {day}, has an impossible year.", field)
        elif earlier and day < earlier[1]:
            yield error(
                "date_order",
                f"The {label}, {day}, is before the {earlier[0]}, {earlier[1]}.",
                field,
            )
        earlier = (label, day)


def _near_memo(memo: Memo, effective: dt.date | None, field: str) -> Iterator[Finding]:
    if memo.date and effective and abs(effective - memo.date) > FAR_FROM_MEMO:
        # An update may come long after the event; in a first memo this is a wrong year.
        report = warning if memo.revision or Kind.DETERMINATION in memo.kinds else error
        yield report(
            "date_distance",
            f"The effective date, {effective}, is far from the memo's date, {memo.date}.",
            field,
        )
