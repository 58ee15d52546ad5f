"""A live site, as it stood at one moment, into a backup."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from memos.backups import file
from memos.backups.tables import database, fields_of, last_id, read_rows, tables_at
from memos.progress import with_progress
from memos.workflow.errors import ActionRefused

# Whoever read a session's key would be signed in.
_LEFT_EMPTY = {"django_session"}


def backup(path: Path) -> file.Manifest:
    if not file.may_replace(path):
        raise ActionRefused(f"{path} exists and is not a backup, so it is left alone.")
    with _snapshot():
        loader = MigrationLoader(database())
        migrations = _applied(loader)
        with file.creating(path) as zipped:
            manifest = file.Manifest(timezone.now().isoformat(), migrations, {})
            tables = tables_at(loader, migrations).items()
            for name, table in with_progress(tables, "Backing up", "tables"):
                rows = () if name in _LEFT_EMPTY else read_rows(table)
                count, sha256 = file.write_lines(zipped, name, rows)
                columns = list(fields_of(table))
                manifest.tables[name] = file.Contents(columns, count, sha256, last_id(table))
            file.write_manifest(zipped, manifest)
    return manifest


def _applied(loader: MigrationLoader) -> list[tuple[str, str]]:
    applied = sorted(loader.applied_migrations)
    if not any(app == "memos" for app, _ in applied):
        name = database().settings_dict["NAME"]
        raise ActionRefused(f"There is no site in {name}. Check OCCSITE_DATA_DIR and DATABASE_URL.")
    for app, name in applied:
        if (app, name) not in loader.disk_migrations:
            raise ActionRefused(
                f"The database has the migration {app}.{name}, which this occsite lacks, so a "
                "backup could leave data out. Make it with the version that runs the site."
            )
    return applied


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees no later commit and holds up no writer."""
    connection: Any = database()
    connection.ensure_connection()
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # Every other transaction here takes the write lock as it begins.
    usual, connection.transaction_mode = connection.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        connection.transaction_mode = usual
