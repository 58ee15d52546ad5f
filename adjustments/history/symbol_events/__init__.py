"""What happens to a symbol, day by day, as its timeline has it.

Upcoming, the desk, the calendar, the daily mail and the API all tell of dates from these alone.
"""
