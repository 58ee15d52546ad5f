"""Files that list memos or roots, where they come mixed with memos."""

import datetime as dt
from typing import Literal

from django.template.defaultfilters import pluralize

from memos.models import BatchFile
from memos.reading.daily_files import is_report
from memos.reading.result import UnreadableFile
from memos.workflow.daily_files import import_report
from memos.workflow.importing.index_import import import_index
from memos.workflow.permissions import Actor, may

Result = BatchFile.Result


def kind_of(data: bytes) -> Literal["index", "daily file"] | None:
    """Which of OCC's other files this is, if it is one."""
    # Imported here, so that starting the site does not compile the reader's patterns.
    from memos.reading.index import is_index

    if is_index(data):
        return "index"
    return "daily file" if is_report(data) else None


def refuse_non_memo(data: bytes) -> None:
    """Read as a memo, such a file would make a draft of nonsense."""
    if kind := kind_of(data):
        raise UnreadableFile("not_a_memo", f"This is OCC's {kind}, and not a memo.")


def import_non_memo(data: bytes, name: str, user: Actor, day: str) -> tuple[Result, str] | None:
    """Imports OCC's index or a daily file, and says how that went.

    None for any other file. `day` is for a directory whose name gives none.
    """
    if (kind := kind_of(data)) is None:
        return None
    if not may(user, "add_knownmemo" if kind == "index" else "publish_memo"):
        message = f"This is OCC's {kind}, which your role may not load. Ask an approver."
        raise UnreadableFile("not_permitted", message)
    if kind == "index":
        reading = import_index(data, name, user)
        said = f"The index, with {len(reading.entries):,} memo{pluralize(len(reading.entries))}."
        if reading.problems:
            left_out = " ".join(reading.problems[:20])
            return Result.NEEDS_REVIEW, f"{said} {len(reading.problems):,} left out: {left_out}"
        return Result.NEW, said
    try:
        taken = import_report(data, name, user)
    except UnreadableFile as refusal:
        if refusal.code != "no_date" or not day:
            raise
        taken = import_report(data, name, user, dt.date.fromisoformat(day))
    if taken.report.state == "waiting":
        return Result.NEEDS_REVIEW, str(taken)
    return Result.NEW if taken.new else Result.DUPLICATE, str(taken)
