from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.db import DatabaseError, connection

from memos.management.base import StaffCommand
from memos.models import Batch, BatchFile
from memos.progress import with_progress
from memos.workflow.errors import ActionRefused
from memos.workflow.importing import bulk
from memos.workflow.importing.sources import files_under

Result = BatchFile.Result


class Command(StaffCommand):
    """A bulk import with no job in the queue, so that nothing goes on once it has stopped."""

    help = "Read files, folders or zips into drafts. Ctrl-C stops it, and running it again resumes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--publish", action="store_true", help="publish those with no error")

    def handle(self, *, paths: list[Path], publish: bool, user: str | None, **_: Any) -> None:
        name = paths[0].resolve().name + (f" and {len(paths) - 1} more" if paths[1:] else "")
        batch = bulk.new_batch(name, self.actor(user), publish)
        try:
            with _cancelled_if_stopped(batch):
                bulk.store_files(batch, with_progress(files_under(paths), "Storing", "files"))
                self._read_and_report(batch)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(_how_far(batch)) from None
        counts = bulk.tally(batch)
        unfinished = (Result.REFUSED, Result.NEEDS_REVIEW, Result.CANCELLED)
        if not any(counts.values()) or any(counts[each] for each in unfinished):
            raise CommandError(_in_words(counts) or "No files were found.")
        self.stdout.write(_in_words(counts))

    def _read_and_report(self, batch: Batch) -> None:
        total = batch.files.count()
        files = _as_they_are_read(batch)
        # On a terminal, the lines themselves show how far it has got.
        if not self.stdout.isatty():
            files = iter(with_progress(files, "Reading", "files", total))
        for done, file in enumerate(files, 1):
            self.stdout.write(f"[{done}/{total}] {file.result}: {file.name}: {file.message}")


def _as_they_are_read(batch: Batch) -> Iterator[BatchFile]:
    """Reads the batch, and gives each file in order once it has a result."""
    files, last = batch.files.defer("content").order_by("pk"), 0
    while some := files.filter(pk__gt=last)[:200]:
        for file in some:
            if file.result == Result.WAITING:
                bulk.read_some(batch)
                break
            last = file.pk
            yield file


@contextmanager
def _cancelled_if_stopped(batch: Batch) -> Iterator[None]:
    """Leaves no file waiting if the block fails."""
    try:
        yield
    except BaseException:
        # An interruption may have come in the middle of a query.
        if not connection.in_atomic_block:
            connection.close()
        with suppress(ActionRefused, DatabaseError, OSError):
            bulk.cancel(batch, batch.by)
        raise


def _how_far(batch: Batch) -> str:
    counts = bulk.tally(batch)
    unread = counts.pop(Result.CANCELLED) + counts.pop(Result.WAITING)
    read = sum(counts.values())
    so_far = f"{read} of {read + unread} files: {_in_words(counts)}" if read else "no files"
    return f"Stopped, having read {so_far}. Run the same command again to go on."


def _in_words(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {result}" for result, count in counts.items() if count)
