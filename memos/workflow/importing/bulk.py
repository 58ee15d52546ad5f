"""Many files at once: stored first, then read by a worker, each with a result of its own."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import Any

from django.db import OperationalError
from django.db.models import Count

from memos import outbox
from memos.models import Batch, BatchFile, Memo
from memos.reading.result import UnreadableFile
from memos.store.records.originals import clean_name
from memos.workflow.audit_log import log
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.importing.non_memo_files import import_non_memo
from memos.workflow.permissions import Actor, require
from memos.workflow.publishing import already_held, publish, upload

logger = logging.getLogger(__name__)
Result = BatchFile.Result

# A job reads for this many seconds and then queues the next, so that other work gets its turn.
TURN = 2
_STORED_TOGETHER = 4 * 1024 * 1024


def start_batch(
    name: str,
    files: Iterable[tuple[str, bytes | UnreadableFile]],
    user: Actor,
    *,
    publish: bool = False,
) -> Batch:
    require(user, "add_memo")
    if publish:
        require(user, "publish_memo")
    batch = Batch.objects.create(name=clean_name(name), by=user, publish=publish)
    log(user, "imported", batch)
    try:
        for rows in in_rows(batch, files):
            BatchFile.objects.bulk_create(rows)
    finally:
        outbox.enqueue("import", f"{batch.pk}:0", batch_id=batch.pk, turn=0)
    return batch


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


@outbox.handler("import", does="Import files", lease=180, renewed=True)
def read_batch(batch_id: int, turn: int, any_kind: bool = False, day: str = "") -> None:
    """The job that reads a batch's files.

    With `any_kind`, a file may be the index or a report. `day` is for one that bears none.
    """
    batch = Batch.objects.select_related("by").get(pk=batch_id)
    waiting = batch.files.filter(result=Result.WAITING).order_by("pk")
    deadline = time.monotonic() + TURN
    while file := waiting.first():
        waiting.filter(pk=file.pk).update(content=b"", **_outcome(batch, file, any_kind, day))
        if time.monotonic() > deadline:
            key, same = f"{batch_id}:{turn + 1}", {"any_kind": any_kind, "day": day}
            outbox.enqueue("import", key, None, batch_id=batch_id, turn=turn + 1, **same)
            return


def _outcome(batch: Batch, file: BatchFile, any_kind: bool, day: str) -> dict[str, Any]:
    try:
        if any_kind and (taken := import_non_memo(bytes(file.content), file.name, batch.by, day)):
            return {"result": taken[0], "message": taken[1]}
        memo, new = upload(bytes(file.content), file.name, batch.by, Memo.Origin.BULK)
        result, message = _settle(batch, memo, new)
    except UnreadableFile as refusal:
        return {"result": Result.REFUSED, "message": refusal.message}
    except OperationalError:
        raise  # The database is away, and the job will try this file again.
    except Exception as problem:
        logger.exception("Could not import %s", file.name)
        return {"result": Result.REFUSED, "message": f"It could not be stored: {problem!r}"}
    return {"result": result, "message": message, "memo": memo}


def _settle(batch: Batch, memo: Memo, new: bool) -> tuple[Result, str]:
    # An untouched draft from an earlier import is taken up where that one left off.
    resumed = batch.publish and memo.is_draft and memo.origin == Memo.Origin.BULK and memo.edit == 1
    if not (new or resumed):
        return Result.DUPLICATE, already_held(memo)
    if memo.open_errors:
        return Result.NEEDS_REVIEW, " ".join(each.message for each in review(memo).errors)
    others = Memo.objects.filter(number=memo.number, renumbered_to="").exclude(pk=memo.pk)
    if memo.number and others.exists():
        return Result.NEEDS_REVIEW, f"Memo {memo.number} is already held, with other content."
    if not batch.publish:
        return Result.NEW, "Draft, with no errors."
    try:
        return Result.NEW, f"Published as {publish(memo, batch.by, memo.edit).ref}."
    except ActionRefused as refusal:
        return Result.NEEDS_REVIEW, " ".join([str(refusal), *(f.message for f in refusal.findings)])
