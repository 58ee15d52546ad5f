"""What OCC's daily files show to need doing."""

import datetime as dt

from django.urls import reverse

from adjustments.calendar import business_day_before, long_date
from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.history.report_checks import Days
from memos.desk.parts import Item, Panel, admin_url, panel
from memos.store.daily_files import listings, updating
from memos.store.daily_files.coverage import Coverage, coverage
from memos.workflow.staff_notifications import DeskWarning


def panels() -> list[Panel]:
    found = coverage()
    return [_waiting(), *([_differences(found), _missing(found)] if found else []), _ended()]


def warnings(today: dt.date) -> list[DeskWarning]:
    """A day's files come in its evening, so one that is a day late is not yet a sign."""
    calendars = listings.calendars()
    last = {
        "settlement report": calendars.pop(SETTLEMENTS, Days()).latest(dt.date.max),
        "directory": max((each.days[-1] for each in calendars.values()), default=None),
    }
    return [
        DeskWarning(
            f"OCC's {what} has stopped coming: the last that counts is of {long_date(day)}.",
            admin_url("report_changelist"),
        )
        for what, day in last.items()
        if day and day < business_day_before(business_day_before(today))
    ]


def _waiting() -> Panel:
    rows = listings.waiting().defer("content")
    items = (Item(str(row), admin_url("report_change", row.pk), row.doubt) for row in rows)
    url = f"{admin_url('report_changelist')}?state=waiting"
    return panel("directories", "Directories to check", items, url, urgent=True, usual=False)


def _differences(found: Coverage) -> Panel:
    """By its caution, which outlasts a day on which the report leaves something out."""
    items = (
        Item(each.root, admin_url("report_root", each.root), caution.message)
        for each in found.roots
        for caution in each.cautions
        if caution.code == "report_differs" and not each.checked.no_memo
    )
    url = f"{reverse('coverage')}#differs"
    return panel("differences", "Differences from OCC's report", items, url, urgent=True)


def _missing(found: Coverage) -> Panel:
    items = (
        Item(each.root, admin_url("report_root", each.root), caution.message)
        for each in found.roots
        for caution in each.cautions[:1]
        if each.checked.no_memo or caution.code == "missing_memo"
    )
    url = f"{reverse('coverage')}#no_memo"
    return panel("no-memo", "In OCC's report, with a memo missing", items, url)


def _ended() -> Panel:
    days = [each.days[-1] for source, each in listings.calendars().items() if source != SETTLEMENTS]
    url, last = admin_url("report_ended"), max(days, default=None)
    rows = updating.delistings().filter(start=last).order_by("symbol") if last else []
    why = f"Not listed on {long_date(last)}" if last else ""
    items = [Item(row.symbol, f"{url}?q={row.symbol}", why) for row in rows]
    return panel("ended", "Ended by the latest directory", items, url, usual=False)
