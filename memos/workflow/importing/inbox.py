"""Taking in what is put in the inbox. Each file becomes a bulk import of its own.

No step depends on having just done the one before, so the next look finishes what a crash left.
"""

import datetime as dt
import fcntl
import logging
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from django.conf import settings
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from memos import outbox
from memos.models import Batch, BatchFile, Heartbeat, Job
from memos.reading.result import UnreadableFile
from memos.store.database.lock import in_turn, writing
from memos.store.records.originals import clean_name
from memos.workflow.audit_log import log
from memos.workflow.importing import bulk
from memos.workflow.importing.inbox_folder import Claim, Inbox, inbox_at
from memos.workflow.importing.sources import Source, files_in
from memos.workflow.staff_notifications import DeskWarning

logger = logging.getLogger(__name__)
Result = BatchFile.Result

SILENT_AFTER = dt.timedelta(minutes=2)
REFUSALS_SHOWN_DAYS = 3
_HEARTBEAT, _BATCH = "inbox", "Inbox: "
# What this process last logged, so that a lasting fault is not logged at every look.
_logged: set[str] = set()


def look() -> None:
    if not settings.INBOX:
        return
    # Only so that a long look does not occupy every process of this host's worker.
    with (settings.DATA_DIR / "inbox.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        faults = set(take_in(Path(settings.INBOX).expanduser()))
    for fault in sorted(faults - _logged):
        logger.error("The inbox %s %s", settings.INBOX, fault)
    _logged.clear()
    _logged.update(faults)
    if not faults:
        with in_turn():
            Heartbeat.objects.update_or_create(queue=_HEARTBEAT, defaults={"at": timezone.now()})


def take_in(path: Path) -> list[str]:
    """Moves every file on as far as it can go now, and returns what went wrong."""
    if path.resolve() == settings.DATA_DIR.resolve():
        return ["is the site's data folder. Give it a folder of its own."]
    faults: list[str] = []

    @contextmanager
    def trying(name: str) -> Iterator[None]:
        try:
            yield
        except FileNotFoundError:
            pass  # Another server got there first.
        except OSError as problem:
            faults.append(f"cannot move or read {clean_name(name)}: {problem.strerror}.")

    try:
        with inbox_at(path) as inbox:
            for name in inbox.waiting():
                with trying(name):
                    inbox.claim(name)
            for key in inbox.claimed():
                with trying(key), inbox.holding(key) as claim:
                    if claim:
                        _advance(inbox, claim)
    except OSError as problem:
        faults.append(f"cannot be used: {problem.strerror}.")
    return faults


def _advance(inbox: Inbox, claim: Claim) -> None:
    batch = _batch_of(claim)
    if not Job.objects.filter(key=f"import:{batch.pk}:0").exists():
        _store(batch, claim)
    if not batch.files.filter(result=Result.WAITING).exists():
        rows = [*batch.files.order_by("pk").values_list("result", "name", "message")]
        taken = any(result not in (Result.REFUSED, Result.CANCELLED) for result, _, _ in rows)
        inbox.put_away(claim, taken, "".join(": ".join(row) + "\n" for row in rows))


def _batch_of(claim: Claim) -> Batch:
    """A file that is written to after all gets another, and is read again."""
    version = zlib.crc32(f"{claim.found.st_size} {claim.found.st_mtime_ns}".encode())
    name = f"{_BATCH}{claim.key}/{clean_name(claim.name)} ({version:08x})"
    if batch := Batch.objects.filter(name=name).first():
        return batch
    with writing():
        batch, new = Batch.objects.get_or_create(name=name)
        if new:
            log(None, "imported", batch)
    return batch


def _store(batch: Batch, claim: Claim) -> None:
    """A few files at a time, so that a large zip does not keep other writers waiting."""
    stored = batch.files.count()
    for rows in bulk.in_rows(batch, islice(_files_of(claim), stored, None)):
        with writing():
            if batch.files.count() != stored:
                return  # Another server is ahead.
            stored += len(BatchFile.objects.bulk_create(rows))
    # A zip's own time says nothing of the days of the files in it.
    alone = batch.files.filter(name=clean_name(claim.name)).exists()
    mtime = min(max(claim.found.st_mtime, 0), timezone.now().timestamp())
    day = timezone.localdate(dt.datetime.fromtimestamp(mtime, dt.UTC)).isoformat()
    with in_turn():
        outbox.enqueue(
            "import", f"{batch.pk}:0", batch_id=batch.pk, turn=0, day=day if alone else ""
        )


def _files_of(claim: Claim) -> Iterator[Source]:
    name = clean_name(claim.name)
    try:
        with claim.open() as file:
            yield from files_in(name, file)
    except UnreadableFile as refusal:
        yield name, refusal
    except OSError:
        raise  # The share is away, and the next look will try again.
    except Exception as problem:
        logger.exception("Could not unpack %s", name)
        yield name, UnreadableFile("damaged", f"It could not be unpacked: {problem!r}")


def desk_warning(**_: object) -> str | None:
    if not settings.INBOX:
        return None
    now, found = timezone.now(), []
    if not Heartbeat.objects.filter(queue=_HEARTBEAT, at__gt=now - SILENT_AFTER).exists():
        found.append(
            f"Files in the inbox, {settings.INBOX}, may not be taken in. Either no worker is "
            "looking at it, or the worker's log says what is wrong."
        )
    since = now - dt.timedelta(days=REFUSALS_SHOWN_DAYS)
    recent = Batch.objects.filter(name__startswith=_BATCH, created_at__gt=since)
    if count := BatchFile.objects.filter(batch__in=recent, result=Result.REFUSED).count():
        found.append(
            f"The inbox refused {count:,} file{pluralize(count)} in the last "
            f"{REFUSALS_SHOWN_DAYS} days."
        )
    url = f"{reverse('admin:memos_batch_changelist')}?result=refused"
    return DeskWarning(" ".join(found), url if count else "") if found else None
