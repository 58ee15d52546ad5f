"""Taking in OCC's daily files, setting one aside, and undoing an end that one gave."""

import datetime as dt
import gzip
import re
from contextlib import suppress
from dataclasses import dataclass

from django.db import transaction
from django.template.defaultfilters import pluralize
from django.utils import timezone

from adjustments.calendar import DAY
from memos.models import Change, Report, Reprieve
from memos.reading.daily_files import Daily, read_report
from memos.reading.result import UnreadableFile
from memos.store.daily_files import listings, updating
from memos.store.daily_files.coverage import coverage
from memos.store.database.lock import writing
from memos.store.history import timelines
from memos.store.records.documents import dumps, sha256
from memos.store.records.originals import clean_name
from memos.workflow.audit_log import log
from memos.workflow.change_feed import record
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor, require

_DATE_IN_NAME = re.compile(r"(?<![0-9])(20[0-9]{2})([-_.]?)([0-9]{2})\2([0-9]{2})(?![0-9])")
_FIRST_DAY = dt.date(2000, 1, 1)


@dataclass(frozen=True)
class Taken:
    """A daily file that was handed in. As text, it says what became of the file."""

    report: Report
    new: bool

    def __str__(self) -> str:
        report = self.report
        if not self.new:
            state = {"waiting": ", and waits for a person", "set_aside": ", and was set aside"}
            return f"{report} is already held{state.get(report.state, '')}. Nothing has changed."
        if report.state == "waiting":
            return f"{report} is kept, and waits for a person on the desk. {report.doubt}"
        return f"{report}: {report.roots:,} root{pluralize(report.roots)}. {outcome(report)}"


def outcome(report: Report) -> str:
    """What a file that counts has shown."""
    if report.kind == Report.Kind.DIRECTORY:
        ended = updating.delistings().filter(start=report.day).count()
        return f"Adjusted roots that end on that day: {ended:,}."
    rivals = listings.counting().filter(kind=report.kind, day=report.day).defer("content")
    if (standing := max(rivals, key=listings.precedence, default=report)) != report:
        return f"Another report of that day stands in its place: {standing.name}."
    counts = found.counts if (found := coverage(report.day)) else {}
    words = {
        "agrees": "Agree",
        "differs": "Differ",
        "incomplete": "Incomplete",
        "no_memo": "No memo",
    }
    words |= {"adopted": "Adopted"} if counts.get("adopted") else {}
    return " ".join(f"{word}: {counts.get(key, 0):,}." for key, word in words.items())


def import_report(data: bytes, name: str, user: Actor = None, date: dt.date | None = None) -> Taken:
    """Stores one of OCC's daily files, and checks the site against it.

    Raises `UnreadableFile`. A directory bears no date, so it needs one here or in its name.
    """
    require(user, "publish_memo")
    read = read_report(data)
    day, digest = _day_of(read, name, date), _digest(read)
    with writing():
        same = Report.objects.filter(kind=read.kind, day=day, reading_sha256=digest)
        if held := same.order_by("pk").last():
            return Taken(held, new=False)
        report = Report.objects.create(
            kind=read.kind,
            day=day,
            name=clean_name(name),
            sha256=sha256(data),
            reading_sha256=digest,
            printed=read.printed,
            sizes={source: len(roots) for source, roots in read.sources.items()},
            loaded_at=timezone.now(),
            content=gzip.compress(data, 6, mtime=0),
        )
        log(user, "loaded a daily file", report, note=report.name)
        _count_unless_doubted(report)
    return Taken(report, new=True)


def _count(report: Report) -> updating.Rewritten:
    report.counted_at = timezone.now()
    report.save(update_fields=["counted_at"])
    return _announce(report, updating.restate(report))


def _announce(report: Report, rewritten: updating.Rewritten) -> updating.Rewritten:
    """Records what a file has rewritten as a change, if there is any. It alerts nobody."""
    if symbols := timelines.changed_answers({each: was for each, (was, _) in rewritten.items()}):
        record(Change.Action.DAILY_FILE, timezone.now(), symbols, report=report, quiet=True)
    return rewritten


def _count_unless_doubted(report: Report) -> None:
    """What a directory would end is found by counting it, and rolling that back."""
    with transaction.atomic():
        rewritten = _count(report)
        is_directory = report.kind == Report.Kind.DIRECTORY
        if doubt := updating.doubt_of(report, rewritten) if is_directory else "":
            transaction.set_rollback(True)
    if doubt:
        report.counted_at, report.doubt = None, doubt
        report.save(update_fields=["doubt"])


def accept(report: Report, reason: str, user: Actor) -> Report:
    """Makes a file count that was waiting or set aside.

    One that was set aside counts again as a copy, so that no past answer changes.
    """
    same = Report.objects.filter(
        kind=report.kind, day=report.day, reading_sha256=report.reading_sha256
    )
    report = same.latest("pk")
    if report.state == "counted":
        raise ActionRefused("That file already counts.")
    if report.set_aside_at:
        report.pk, report.set_aside_at, report.loaded_at = None, None, timezone.now()
        report.save(force_insert=True)
    _count(report)
    log(user, "accepted a daily file", report, note=reason)
    # Those of later days may have waited only for what this one has now ended.
    for each in listings.waiting().filter(day__gt=report.day):
        _count_unless_doubted(each)
    return report


def set_aside(report: Report, reason: str, user: Actor) -> Report:
    if report.set_aside_at:
        raise ActionRefused("That file has already been set aside.")
    report.set_aside_at = timezone.now()
    report.save(update_fields=["set_aside_at"])
    if report.counted_at:
        _announce(report, updating.restate(report))
    log(user, "set aside a daily file", report, note=reason)
    return report


def reprieve(symbol: str, day: dt.date, reason: str, user: Actor) -> Reprieve:
    """Undoes the end that a directory gave a root.

    No later directory ends the root either, unless one has first listed it again.
    """
    if not updating.delistings().filter(symbol=symbol, start=day).exists():
        raise ActionRefused(f"No directory ends {symbol} on {day}.")
    row = Reprieve.objects.create(symbol=symbol, day=day, reason=reason, recorded_at=timezone.now())
    directories = listings.counting().filter(kind=Report.Kind.DIRECTORY, day=day)
    _announce(directories.defer("content").latest("pk"), timelines.recheck([symbol]))
    log(user, "undid the end of a root", row, note=reason)
    return row


def _day_of(read: Daily, name: str, given: dt.date | None) -> dt.date:
    if read.day and given not in (None, read.day):
        raise UnreadableFile("wrong_date", f"The report is of {read.day}, not {given}.")
    day = read.day or given or date_in(name)
    if day is None:
        raise UnreadableFile(
            "no_date",
            "A directory does not say which day it is of. Give the date, or put it in the file's "
            "name, as in listed-2025-06-11.txt.",
        )
    if not _FIRST_DAY <= day <= timezone.localdate() + DAY:
        raise UnreadableFile("wrong_date", f"A daily file cannot be of {day}: check the date.")
    return day


def date_for(name: str, given: dt.date | None, files: int) -> dt.date | None:
    """The date to load one file under.

    One date that is given with several files is for those whose names have none.
    """
    return None if files > 1 and date_in(name) else given


def date_in(name: str) -> dt.date | None:
    with suppress(ValueError):
        if found := _DATE_IN_NAME.findall(name):
            year, _, month, day = found[-1]
            return dt.date(int(year), int(month), int(day))
    return None


def _digest(read: Daily) -> str:
    rows = [
        (source, root, listings.says_text(says) if says else "")
        for source, roots in read.sources.items()
        for root, says in roots.items()
    ]
    return sha256(dumps([read.printed, sorted(rows)]))
