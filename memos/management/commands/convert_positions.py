import codecs
import datetime as dt
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from memos.management.base import ensure_tables
from memos.positions.conversion import MAX_BYTES, Conversion
from memos.positions.results import finished
from memos.reading.result import Refused


class Command(BaseCommand):
    help = "Print a CSV or xlsx of positions as CSV, with each one's new symbol and quantity."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        day: dict[str, Any] = {"required": True, "metavar": "YYYY-MM-DD"}
        parser.add_argument("--from", dest="start", help="the date of the positions", **day)
        parser.add_argument("--to", dest="end", help="the date to bring them to", **day)

    def handle(self, *, file: Path, start: str, end: str, **options: Any) -> None:
        ensure_tables()
        try:
            with file.open("rb") as opened:
                conversion = Conversion(opened.read(MAX_BYTES + 1), _date(start), _date(end))
            with finished(conversion.csv()) as result:
                for text in codecs.iterdecode(iter(lambda: result.read(65536), b""), "utf-8"):
                    self.stdout.write(text, ending="")
        except Refused as refusal:
            raise CommandError(str(refusal)) from None
        except OSError as problem:
            raise CommandError(f"{problem.filename or 'Output'}: {problem.strerror}.") from None
        if conversion.problems:
            raise CommandError(
                f"{conversion.problems:,} of {conversion.count:,} rows have a problem."
            )


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise CommandError(f'"{text}" is not a date. Write it as YYYY-MM-DD.') from None
