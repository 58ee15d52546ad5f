from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from memos.backups.backup import backup
from memos.backups.command import plain_errors


class Command(BaseCommand):
    help = "Write everything in the database to one file. The site can go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        with plain_errors(f"No backup was written to {file}."):
            manifest = backup(file)
        self.stdout.write(f"Wrote {manifest.rows:,} rows to {file}.")
