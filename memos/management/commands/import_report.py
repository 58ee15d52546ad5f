import datetime as dt
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from memos.management.base import StaffCommand
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_BYTES
from memos.workflow.daily_files import date_for, import_report


class Command(StaffCommand):
    help = "Load OCC's daily files: the Equity Special Settlements report, or the directory."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--date", help="the day of a directory whose name has none: YYYY-MM-DD")

    def handle(self, *, files: list[Path], date: str | None, user: str | None, **_: Any) -> None:
        try:
            day = dt.date.fromisoformat(date) if date else None
        except ValueError:
            raise CommandError(f'"{date}" is not a date. Write it as 2025-06-11.') from None
        actor, problems = self.actor(user) if user else None, []
        for file in files:
            try:
                with file.open("rb") as source:
                    data = source.read(MAX_BYTES + 1)
                its_day = date_for(file.name, day, len(files))
                self.stdout.write(str(import_report(data, file.name, actor, its_day)))
            except OSError as problem:
                problems.append(f"{file} cannot be opened: {problem.strerror}.")
            except UnreadableFile as refused:
                hint = " The option is --date." if refused.code == "no_date" else ""
                problems.append(f"{file}: {refused}{hint}")
        if problems:
            raise CommandError("\n".join(problems))
