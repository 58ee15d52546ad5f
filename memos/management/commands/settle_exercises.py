from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from memos.exercises.reading import DATE_ORDERS
from memos.exercises.settling import Settlement
from memos.management.base import ensure_tables
from memos.management.files import opened, print_whole


class Command(BaseCommand):
    help = (
        "Print a CSV or xlsx of exercises as CSV, with a row for each movement of shares or cash. "
        "It needs the columns contract, side, quantity and date."
    )
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--read-as", choices=[*DATE_ORDERS], help="for dates with two readings")

    def handle(self, *, file: Path, read_as: str | None, **options: Any) -> None:
        ensure_tables()
        with opened(file) as data:
            settlement = Settlement(data, read_as or "")
            print_whole(settlement.csv(), self.stdout)
        if settlement.problems:
            advice = " For a date with two readings, use --read-as." if settlement.unclear else ""
            raise CommandError(
                f"{settlement.problems:,} of {settlement.count:,} rows have a problem.{advice}"
            )
