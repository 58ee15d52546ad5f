from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from memos.backups.command import plain_errors
from memos.backups.restore import restore


class Command(BaseCommand):
    help = "Load a backup into an empty site, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        with plain_errors(f"Nothing was restored from {file}."):
            manifest = restore(file)
        self.stdout.write(f"Restored {manifest.rows:,} rows, as they stood at {manifest.made_at}.")
