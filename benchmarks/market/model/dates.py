"""The market's calendar."""

import datetime as dt

FIRST_DAY, LAST_DAY = dt.date(2006, 1, 2), dt.date(2025, 12, 31)


def after(day: dt.date, days: int) -> dt.date:
    """The first weekday that is at least `days` later."""
    day += dt.timedelta(days)
    return day + dt.timedelta(7 - day.weekday() if day.weekday() > 4 else 0)


def third_friday(day: dt.date, days: int = 0) -> dt.date:
    """The first monthly expiry that is at least `days` later."""
    day += dt.timedelta(days)
    day += dt.timedelta((4 - day.weekday()) % 7)
    while not 15 <= day.day <= 21:
        day += dt.timedelta(7)
    return day


def spelt(day: dt.date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def slashed(day: dt.date) -> str:
    return f"{day:%m/%d/%Y}"
