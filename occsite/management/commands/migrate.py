import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.base import CommandParser
from django.core.management.commands import migrate
from django.db import OperationalError, connection, transaction

from memos.store.upgrading import finish_upgrades
from occsite.failures import first_line


class Command(migrate.Command):
    help = "Bring the database up to this version, and work out again whatever that changes."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--wait",
            type=float,
            default=60,
            metavar="SECONDS",
            help="how long to wait for PostgreSQL to answer: 60 by default, or inf",
        )

    def execute(self, *args: Any, **options: Any) -> str | None:
        # Before Django's checks, which already ask the database.
        if connection.vendor == "postgresql":
            self._wait_for_database(options["wait"])
        return super().execute(*args, **options)

    def handle(self, *args: Any, **options: Any) -> None:
        with _all_or_nothing():
            super().handle(*args, **options)
        if not (options["plan"] or options["check_unapplied"]):
            finish_upgrades()

    def _wait_for_database(self, seconds: float) -> None:
        deadline, said = time.monotonic() + seconds, False
        while True:
            try:
                connection.ensure_connection()
                return
            except OperationalError as problem:
                if time.monotonic() >= deadline:
                    raise
                if not said:
                    self.stderr.write(f"Waiting for the database: {first_line(problem)}")
                    said = True
                time.sleep(1)


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    """On SQLite, keeps the database as it was until every migration is applied and recorded.

    Django may commit a migration before its record, and then could never apply it again. In one
    transaction, SQLite keeps the old pages and goes back to them by itself, even after a kill.
    """
    if connection.vendor != "sqlite":
        yield
        return
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield
