import datetime as dt
import shutil
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from adjustments.spelling.ways import HABITS
from memos.books.book import Book
from memos.management.base import ensure_tables
from memos.management.files import opened, print_whole
from memos.positions.columns import CHOICES, Unclear
from memos.positions.conversion import Conversion
from memos.positions.results import workbook_of
from memos.positions.understood import counts, in_doubt, sentences


class Command(BaseCommand):
    help = "Print a CSV or xlsx of positions as CSV, with each one's new symbol and quantity."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        day: dict[str, Any] = {"required": True, "metavar": "YYYY-MM-DD"}
        parser.add_argument("--from", dest="start", help="the date of the positions", **day)
        parser.add_argument("--to", dest="end", help="the date to bring them to", **day)
        for role, label in CHOICES.items():
            parser.add_argument(
                f"--{role}-column",
                metavar="NAME",
                help=f"{label.lower()}: a column's name or number",
            )
        parser.add_argument(
            "--read-as",
            action="append",
            choices=[*HABITS],
            help="for strikes or dates with two readings",
        )
        parser.add_argument(
            "--cost-column", metavar="NAME", help="add new_cost, from this column of quoted prices"
        )
        parser.add_argument(
            "--prices",
            type=Path,
            metavar="FILE",
            help="add each position's value at the --to date, from rows of a ticker and its close",
        )
        parser.add_argument("--xlsx", type=Path, metavar="FILE", help="write a workbook instead")

    def handle(self, *, file: Path, start: str, end: str, **options: Any) -> None:
        ensure_tables()
        columns = {role: name for role in CHOICES if (name := options[f"{role}_column"])}
        read_as, cost_column = options["read_as"] or (), options["cost_column"] or ""
        prices_file = opened(options["prices"]) if options["prices"] else nullcontext()
        with opened(file) as data, prices_file as prices:
            try:
                dates = _date(start), _date(end)
                conversion = Book(data, *dates, columns, read_as, cost_column, prices)
            except Unclear as unclear:
                advice = f" Use --{unclear.role}-column." if unclear.role in CHOICES else ""
                raise CommandError(f"{unclear}{advice}") from None
            self._write(conversion, options["xlsx"])
        if options["verbosity"]:
            self.stderr.write("\n".join([*sentences(conversion), counts(conversion)]), str)
        if conversion.problems:
            doubted = " or ".join(in_doubt(conversion))
            advice = f" Some can be settled by --read-as {doubted}." if doubted else ""
            raise CommandError(
                f"{conversion.problems:,} of {conversion.count:,} rows have a problem.{advice}"
            )

    def _write(self, conversion: Conversion, workbook: Path | None) -> None:
        if workbook:
            with workbook_of(conversion) as result, workbook.open("wb") as out:
                shutil.copyfileobj(result, out)
        else:
            print_whole(conversion.csv(), self.stdout)


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise CommandError(f'"{text}" is not a date. Write it as YYYY-MM-DD.') from None
