"""Files that list memos or roots, where they come mixed with memos."""

import datetime as dt

from memos.models import BatchFile
from memos.reading.daily_files import is_report
from memos.reading.result import UnreadableFile
from memos.workflow.daily_files import import_report
from memos.workflow.importing.index_import import import_index
from memos.workflow.permissions import Actor

Result = BatchFile.Result


def import_non_memo(data: bytes, name: str, user: Actor, day: str) -> tuple[Result, str] | None:
    """Imports OCC's index or a daily file, and says how that went.

    None for any other file. `day` is for a directory whose name gives none.
    """
    # Imported here, so that starting the site does not compile the reader's patterns.
    from memos.reading.index import is_index

    if is_index(data):
        reading = import_index(data, name, user)
        said = f"The index, with {len(reading.entries):,} memos."
        if reading.problems:
            left_out = " ".join(reading.problems[:20])
            return Result.NEEDS_REVIEW, f"{said} {len(reading.problems):,} left out: {left_out}"
        return Result.NEW, said
    if not is_report(data):
        return None
    try:
        taken = import_report(data, name, user)
    except UnreadableFile as refusal:
        if refusal.code != "no_date" or not day:
            raise
        taken = import_report(data, name, user, dt.date.fromisoformat(day))
    if taken.report.state == "waiting":
        return Result.NEEDS_REVIEW, str(taken)
    return Result.NEW if taken.new else Result.DUPLICATE, str(taken)
