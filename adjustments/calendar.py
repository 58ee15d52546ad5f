"""Business days: those on which the New York Stock Exchange opens."""

import datetime as dt
from functools import cache

DAY = dt.timedelta(days=1)
# Before this, monthly options expired on the Saturday after the third Friday.
FRIDAY_EXPIRIES_FROM = dt.date(2015, 2, 1)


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


def early_expiry(closed: dt.date) -> dt.date:
    """Assumed rule: the monthly expiry of the first expiry week whose Tuesday has not passed."""
    friday = closed + 3 * DAY
    while not (friday.weekday() == 4 and 15 <= friday.day <= 21):
        friday += DAY
    if friday < FRIDAY_EXPIRIES_FROM:
        return friday + DAY
    return friday if is_business_day(friday) else business_day_before(friday)
