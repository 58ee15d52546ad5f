from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from memos.made_up.archive import MOST_MEMOS, generate
from memos.management.base import ensure_tables
from memos.models import Memo


class Command(BaseCommand):
    help = "Fill an empty database with made-up published memos, for benchmarks."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("total", type=int, metavar="N")

    def handle(self, *, total: int, **_: Any) -> None:
        if not 0 < total <= MOST_MEMOS:
            raise CommandError(f"N must be from 1 to {MOST_MEMOS:,}.")
        ensure_tables()
        if Memo.objects.exists():
            raise CommandError("The database already holds memos. Use an empty one.")
        generate(total)
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")
        self.stdout.write(f"Generated {total:,} memos.")
