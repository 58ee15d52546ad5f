"""Rechecking what is stored against what was published and uploaded."""

import zlib
from collections.abc import Iterator

from adjustments.differences import differences
from adjustments.serial import document_json
from memos.models import Memo, Original, Report
from memos.progress import with_progress
from memos.store.daily_files.listings import original
from memos.store.database.streaming import streamed
from memos.store.rebuild import batches
from memos.store.records.documents import sha256
from memos.store.records.rows import value_of, with_children


def _name(ref: str, version: int) -> str:
    return f"Memo {ref}, version {version}"


def altered_documents() -> Iterator[str]:
    rows = Memo.objects.public().order_by("pk").values_list("ref", "version", "document", "sha256")
    for ref, version, document, published in streamed(rows):
        if sha256(document) != published:
            yield f"{_name(ref, version)}: the document does not match its hash."


def altered_rows() -> Iterator[str]:
    """Where the normalized rows no longer say what a sound document does."""
    for ids in with_progress(batches(Memo.objects.public(), "pk"), "Checking memos", "batches"):
        rows = list(Memo.objects.filter(pk__in=ids).order_by("pk"))
        for row, fresh in zip(rows, with_children(rows), strict=True):
            if sha256(row.document) == row.sha256:
                for fault in _faults(row, fresh):
                    yield f"{_name(row.ref, row.version)}: {fault}."


def _faults(row: Memo, fresh: Memo) -> list[str]:
    published = document_json(row.as_published())
    try:
        stored = document_json(value_of(row, fresh))
    except (ValueError, TypeError, KeyError, ArithmeticError) as problem:
        return [f"its rows cannot be read ({problem})"]
    if stored == published:
        return []
    named = [
        f"{change.label} was published as {change.before}, but its row has {change.after}"
        for change in differences(published, stored)
    ]
    return named or [f"its {key} differs" for key in published if published[key] != stored[key]]


def altered_originals() -> Iterator[str]:
    originals = streamed(Original.objects.values_list("pk", "name", "sha256"))
    for pk, name, uploaded in with_progress(originals, "Checking originals", "files"):
        # One at a time, since each can be large. A draft's may have been discarded by now.
        for content in Original.objects.filter(pk=pk).values_list("content", flat=True):
            if sha256(bytes(content)) != uploaded:
                yield f"The original file {name} does not match its hash."


def altered_reports() -> Iterator[str]:
    reports = streamed(Report.objects.order_by("pk"), 1)
    for report in with_progress(reports, "Checking daily files", "files"):
        try:
            sound = sha256(original(report)) == report.sha256
        except (OSError, EOFError, zlib.error):
            sound = False
        if not sound:
            yield f"The {report.label}, {report.name}, does not match its hash."
