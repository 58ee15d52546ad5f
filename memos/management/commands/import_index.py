from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from memos.management.base import StaffCommand
from memos.reading.files import MAX_BYTES
from memos.workflow.importing.index_import import import_index, outcome


class Command(StaffCommand):
    help = "Load OCC's search export: the list of memos known to exist."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, user: str | None, **_: Any) -> None:
        try:
            with file.open("rb") as source:
                data = source.read(MAX_BYTES + 1)
        except OSError as problem:
            raise CommandError(f"{file} cannot be opened: {problem.strerror}.") from None
        reading = import_index(data, file.name, self.actor(user) if user else None)
        self.stdout.write(outcome(reading))
        if reading.problems:
            raise CommandError("\n".join(["These rows were left out:", *reading.problems]))
