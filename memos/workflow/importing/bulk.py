"""Many files at once: stored first, then read by a worker, each with a result of its own."""

import datetime as dt
import logging
import time
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from django.db import OperationalError
from django.db.models import Count

from adjustments.serial import scalar
from memos import outbox
from memos.models import Batch, BatchFile, Job, Memo, Mention
from memos.reading.result import UnreadableFile
from memos.store.database.lock import writing
from memos.store.records.originals import clean_name
from memos.workflow.audit_log import log
from memos.workflow.change_feed import publishing_together
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.importing.non_memo_files import import_non_memo
from memos.workflow.permissions import Actor, require
from memos.workflow.publishing import already_held, publish, upload

logger = logging.getLogger(__name__)
Result = BatchFile.Result

# A job reads for this many seconds and then queues the next, so that other work gets its turn.
TURN = 2
# Once this many memos name a symbol, its next are published together, and share the cost of its
# history. The group is small, since it holds the write lock.
LONG_HISTORY, PUBLISHED_TOGETHER = 10, 50
_STORED_TOGETHER = 4 * 1024 * 1024
# The database is away or the disk is full, so the file stays waiting for another try.
_NOT_THE_FILES_FAULT = (OperationalError, OSError)


class Outcome(NamedTuple):
    """What became of one file."""

    result: Result
    message: str
    memo: Memo | None = None


def start_batch(
    name: str,
    files: Iterable[tuple[str, bytes | UnreadableFile]],
    user: Actor,
    *,
    publish: bool = False,
    day: dt.date | None = None,
) -> Batch:
    """Stores the files for a worker. `day` is for a directory whose name gives none."""
    batch = new_batch(name, user, publish)
    try:
        store_files(batch, files)
    finally:
        outbox.enqueue("import", f"{batch.pk}:0", batch_id=batch.pk, turn=0, day=scalar(day) or "")
    return batch


def new_batch(name: str, user: Actor, publish: bool) -> Batch:
    """An import with no files yet, and no job to read them."""
    require(user, "add_memo")
    if publish:
        require(user, "publish_memo")
    batch = Batch.objects.create(name=clean_name(name), by=user, publish=publish)
    log(user, "imported", batch)
    return batch


def store_files(batch: Batch, files: Iterable[tuple[str, bytes | UnreadableFile]]) -> None:
    for rows in in_rows(batch, files):
        BatchFile.objects.bulk_create(rows)


def in_rows(
    batch: Batch, files: Iterable[tuple[str, bytes | UnreadableFile]]
) -> Iterator[list[BatchFile]]:
    """The files as unsaved rows, as many at a time as are worth storing together."""
    rows: list[BatchFile] = []
    for file_name, content in files:
        row = BatchFile(batch=batch, name=clean_name(file_name), content=b"")
        if isinstance(content, UnreadableFile):
            row.result, row.message = Result.REFUSED, content.message
        else:
            row.content = content
        rows.append(row)
        if len(rows) >= 100 or sum(len(each.content) for each in rows) > _STORED_TOGETHER:
            yield rows
            rows = []
    yield rows


def tally(batch: Batch) -> dict[str, int]:
    counts = dict(batch.files.values_list("result").annotate(Count("pk")))
    return {result.value: counts.get(result, 0) for result in Result}


def cancel(batch: Batch, user: Actor) -> int:
    """Stops an import, and counts the files that it had not reached. What it has read stays."""
    require(user, "add_memo")
    with writing():
        waiting = batch.files.filter(result=Result.WAITING)
        if not (count := waiting.update(result=Result.CANCELLED, content=b"")):
            raise ActionRefused("This import has finished, so there is nothing to cancel.")
        stopped = Job.objects.filter(state=Job.State.FAILED, key__startswith=f"import:{batch.pk}:")
        stopped.update(state=Job.State.DONE)
        log(user, "cancelled an import", batch, note=f"Files not read: {count:,}.")
    return count


@outbox.handler("import", does="Import files", lease=180, renewed=True)
def read_batch(batch_id: int, turn: int, any_kind: bool = True, day: str = "") -> None:
    """The job that reads a batch's files. `day` is for a directory whose name gives none.

    `any_kind` does nothing. A job that an earlier release queued may still give it.
    """
    if read_some(Batch.objects.select_related("by").get(pk=batch_id), day):
        key = f"{batch_id}:{turn + 1}"
        outbox.enqueue("import", key, batch_id=batch_id, turn=turn + 1, day=day)


def read_some(batch: Batch, day: str = "") -> bool:
    """Reads a batch's files for one turn. Says whether any may be left."""
    waiting = batch.files.filter(result=Result.WAITING).order_by("pk")
    deadline, last = time.monotonic() + TURN, 0
    together: dict[int, Memo] = {}
    while file := waiting.filter(pk__gt=last).first():
        last, outcome = file.pk, _read(batch, file, day)
        if not isinstance(outcome, Memo):
            _record(file.pk, outcome)
        elif outcome in together.values():
            _record(file.pk, Outcome(Result.DUPLICATE, "It repeats an earlier file.", outcome))
        elif _has_long_history(outcome):
            together[file.pk] = outcome
        else:
            _publish(batch, {file.pk: outcome})
        if time.monotonic() > deadline or len(together) >= PUBLISHED_TOGETHER:
            break
    _publish(batch, together)
    return file is not None


def _record(file_id: int, outcome: Outcome) -> None:
    # A file that was being read as its import was cancelled has been read all the same.
    unread = BatchFile.objects.filter(pk=file_id, result__in=[Result.WAITING, Result.CANCELLED])
    unread.update(content=b"", **outcome._asdict())


def _read(batch: Batch, file: BatchFile, day: str) -> Outcome | Memo:
    """What became of the file, or else its draft, which is to be published."""
    try:
        if taken := import_non_memo(bytes(file.content), file.name, batch.by, day):
            return Outcome(*taken)
        memo, new = upload(bytes(file.content), file.name, batch.by, Memo.Origin.BULK)
        return _held_back(batch, memo, new) or memo
    except UnreadableFile as refusal:
        return Outcome(Result.REFUSED, refusal.message)
    except _NOT_THE_FILES_FAULT:
        raise
    except Exception as problem:
        return _failed(file.pk, problem)


def _failed(file_id: int, problem: Exception) -> Outcome:
    logger.exception("Could not import file %s", file_id)
    return Outcome(Result.REFUSED, f"It could not be stored: {problem!r}")


def _held_back(batch: Batch, memo: Memo, new: bool) -> Outcome | None:
    # An untouched draft from an earlier import is taken up where that one left off.
    resumed = batch.publish and memo.is_draft and memo.origin == Memo.Origin.BULK and memo.edit == 1
    if not (new or resumed):
        return Outcome(Result.DUPLICATE, already_held(memo), memo)
    # The stored count spares most files a review, but a resumed draft's may be stale.
    if memo.open_errors and (errors := review(memo, errors_only=True).errors):
        return Outcome(Result.NEEDS_REVIEW, " ".join(each.message for each in errors), memo)
    others = Memo.objects.filter(number=memo.number, renumbered_to="").exclude(pk=memo.pk)
    if memo.number and others.exists():
        message = f"Memo {memo.number} is already held, with other content."
        return Outcome(Result.NEEDS_REVIEW, message, memo)
    return None if batch.publish else Outcome(Result.NEW, "Draft, with no errors.", memo)


def _has_long_history(draft: Memo) -> bool:
    mentions = Mention.objects.filter(role=Mention.Role.SYMBOL, key__in=draft.symbols)
    return mentions[LONG_HISTORY:].exists()


def _publish(batch: Batch, drafts: dict[int, Memo]) -> None:
    """Publishes drafts, which are keyed by their files, and works their history out once."""
    if not drafts:
        return
    try:
        with publishing_together():
            for file_id, draft in drafts.items():
                _record(file_id, _published(batch, draft))
    except _NOT_THE_FILES_FAULT:
        raise
    except Exception as problem:
        for file_id, draft in drafts.items():
            if len(drafts) > 1:
                _publish(batch, {file_id: draft})  # Only the one at fault is refused.
            else:
                _record(file_id, _failed(file_id, problem))


def _published(batch: Batch, draft: Memo) -> Outcome:
    try:
        ref = publish(draft, batch.by, draft.edit).ref
    except ActionRefused as refusal:
        reasons = [str(refusal), *(each.message for each in refusal.findings)]
        return Outcome(Result.NEEDS_REVIEW, " ".join(reasons), draft)
    return Outcome(Result.NEW, f"Published as {ref}.", draft)
