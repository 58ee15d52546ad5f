"""Business days: those on which the New York Stock Exchange opens."""

import datetime as dt
from functools import cache

DAY = dt.timedelta(days=1)


@cache
def _closures(year: int) -> frozenset[dt.date]:
    # Imported here: it takes longer than reading a memo, and most commands never need it.
    import holidays

    return frozenset(holidays.financial_holidays("XNYS", years=year))


def is_business_day(day: dt.date) -> bool:
    return day.weekday() < 5 and day not in _closures(day.year)


def business_day_before(day: dt.date) -> dt.date:
    while not is_business_day(day := day - DAY):
        pass
    return day


def business_day_after(day: dt.date) -> dt.date:
    while not is_business_day(day := day + DAY):
        pass
    return day


def long_date(day: dt.date) -> str:
    """`October 5, 2020`."""
    return f"{day:%B} {day.day}, {day.year}"


def next_monthly_expiry(day: dt.date) -> dt.date:
    """The first third Friday after `day`, or the business day before it where that is a holiday."""
    friday = day + DAY
    while True:
        if friday.weekday() == 4 and 15 <= friday.day <= 21:
            expiry = friday if is_business_day(friday) else business_day_before(friday)
            if expiry > day:
                return expiry
        friday += DAY
