"""Taking in OCC's daily files."""

import datetime as dt
import gzip
import re
from contextlib import suppress
from dataclasses import dataclass

from django.utils import timezone

from adjustments.calendar import DAY
from memos.models import Report
from memos.reading.reports import Daily, read_report
from memos.reading.result import Refused
from memos.store import listings
from memos.store.documents import dumps, sha256
from memos.store.lock import writing
from memos.store.originals import clean_name
from memos.workflow.rules import Actor, log, require

_DATE_IN_NAME = re.compile(r"(?<![0-9])(20[0-9]{2})([-_.]?)([0-9]{2})\2([0-9]{2})(?![0-9])")
_FIRST_DAY = dt.date(2000, 1, 1)


@dataclass(frozen=True)
class Taken:
    """In words, it says what became of the file."""

    report: Report
    new: bool

    def __str__(self) -> str:
        return f"{self.report}: {self.report.roots:,} roots."


def import_report(data: bytes, name: str, user: Actor = None, date: dt.date | None = None) -> Taken:
    """Raises `Refused`. A directory bears no date, so it needs one here or in its name."""
    require(user, "publish_memo")
    daily = read_report(data)
    day, digest = _day_of(daily, name, date), _digest(daily)
    with writing():
        same = Report.objects.filter(kind=daily.kind, day=day, reading_sha256=digest)
        if held := same.order_by("pk").last():
            return Taken(held, new=False)
        report = Report.objects.create(
            kind=daily.kind,
            day=day,
            name=clean_name(name),
            sha256=sha256(data),
            reading_sha256=digest,
            printed=daily.printed,
            sizes={source: len(roots) for source, roots in daily.sources.items()},
            loaded_at=timezone.now(),
            content=gzip.compress(data, 6, mtime=0),
        )
        log(user, "loaded a daily file", report, note=report.name)
    return Taken(report, new=True)


def _day_of(daily: Daily, name: str, given: dt.date | None) -> dt.date:
    if daily.day and given not in (None, daily.day):
        raise Refused("wrong_date", f"The report is of {daily.day}, not {given}.")
    day = daily.day or given or date_in(name)
    if day is None:
        raise Refused(
            "no_date",
            "A directory does not say which day it is of. Give the date, or put it in the file's "
            "name, as in listed-2025-06-11.txt.",
        )
    if not _FIRST_DAY <= day <= timezone.localdate() + DAY:
        raise Refused("wrong_date", f"A daily file cannot be of {day}: check the date.")
    return day


def date_in(name: str) -> dt.date | None:
    with suppress(ValueError):
        if found := _DATE_IN_NAME.findall(name):
            year, _, month, day = found[-1]
            return dt.date(int(year), int(month), int(day))
    return None


def _digest(daily: Daily) -> str:
    rows = [
        (source, root, listings.says_text(says) if says else "")
        for source, roots in daily.sources.items()
        for root, says in roots.items()
    ]
    return sha256(dumps([daily.printed, sorted(rows)]))
