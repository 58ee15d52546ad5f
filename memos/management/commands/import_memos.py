import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from memos import outbox
from memos.management.base import StaffCommand
from memos.models import Batch, BatchFile, Job
from memos.workflow.importing.bulk import start_batch, tally
from memos.workflow.importing.sources import files_under

Result = BatchFile.Result


class Command(StaffCommand):
    help = "Read files, folders or zips into drafts. Running it again resumes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--publish", action="store_true", help="publish those with no error")

    def handle(self, *, paths: list[Path], publish: bool, user: str | None, **_: Any) -> None:
        name = paths[0].resolve().name + (f" and {len(paths) - 1} more" if paths[1:] else "")
        batch = start_batch(name, files_under(paths), self.actor(user), publish=publish)
        self._follow(batch)
        counts = tally(batch)
        summary = ", ".join(f"{count} {result}" for result, count in counts.items() if count)
        unfinished = (Result.REFUSED, Result.NEEDS_REVIEW, Result.CANCELLED)
        if not summary or any(counts[each] for each in unfinished):
            raise CommandError(summary or "No files were found.")
        self.stdout.write(summary)

    def _follow(self, batch: Batch) -> None:
        """Print results as they come, and do the reading too whenever no worker has taken it."""
        jobs = Job.objects.filter(key__startswith=f"import:{batch.pk}:")
        files = batch.files.defer("content").order_by("pk")
        total, done, last = files.count(), 0, 0
        while done < total:
            if failed := jobs.filter(state=Job.State.FAILED).first():
                raise CommandError(f"The import stopped: {failed.error}")
            seen = done
            for file in files.filter(pk__gt=last)[:200]:
                if file.result == Result.WAITING:
                    break
                done, last = done + 1, file.pk
                self.stdout.write(f"[{done}/{total}] {file.result}: {file.name}: {file.message}")
            due = jobs & outbox.due()
            if done == seen and not any(map(outbox.run, list(due.values_list("pk", flat=True)))):
                time.sleep(0.2)
