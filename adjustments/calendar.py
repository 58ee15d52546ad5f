"""Business days, on which the New York Stock Exchange opens, and settlement days."""

import datetime as dt
from functools import cache

DAY = dt.timedelta(days=1)
# Before this, monthly options expired on the Saturday after the third Friday.
FRIDAY_EXPIRIES_FROM = dt.date(2015, 2, 1)
# The first trade date of each stock settlement cycle, latest first, and its length in days.
_CYCLES = {dt.date(2024, 5, 28): 1, dt.date(2017, 9, 5): 2, dt.date(1995, 6, 7): 3, dt.date.min: 5}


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


def is_settlement_day(day: dt.date) -> bool:
    """A business day on which banks are open too: not Columbus Day, nor Veterans Day."""
    monday = day.weekday() == 0
    columbus_day = monday and day.month == 10 and 8 <= day.day <= 14
    # Banks make up for a holiday on a Sunday, but not for one on a Saturday.
    veterans_day = day.month == 11 and (day.day == 11 or (monday and day.day == 12))
    return is_business_day(day) and not (columbus_day or veterans_day)


def settlement_day(traded: dt.date) -> dt.date:
    """The day on which a stock trade or an exercise of that day settles."""
    day, left = traded, next(days for since, days in _CYCLES.items() if since <= traded)
    while left:
        day += DAY
        left -= is_settlement_day(day)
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


def closing_day(effective: dt.date) -> dt.date:
    """Assumed rule: an event closes on the business day before its adjustment takes effect."""
    return business_day_before(effective)


def early_expiry(closed: dt.date) -> dt.date:
    """Assumed rule: the monthly expiry of the first expiry week whose Tuesday has not passed."""
    friday = closed + 3 * DAY
    while not (friday.weekday() == 4 and 15 <= friday.day <= 21):
        friday += DAY
    if friday < FRIDAY_EXPIRIES_FROM:
        return friday + DAY
    return friday if is_business_day(friday) else business_day_before(friday)
