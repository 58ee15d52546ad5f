"""A backup into an empty site, whole or not at all."""

from pathlib import Path
from zipfile import ZipFile

from django.contrib.auth.models import User
from django.core.management.sql import emit_post_migrate_signal
from django.db import DatabaseError, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from memos.backups import file
from memos.backups.tables import (
    Migration,
    Table,
    database,
    fields_of,
    set_last_id,
    tables_at,
    write_rows,
)
from memos.progress import with_progress
from memos.store.upgrading import finish_upgrades
from memos.workflow.errors import ActionRefused

# What `migrate` and an idle `serve` fill by themselves.
_SELF_FILLED = {
    *("auth_group", "auth_group_permissions", "auth_permission", "django_content_type"),
    "memos_heartbeat",
}


def restore(path: Path) -> file.Manifest:
    """Build the schema that the backup was made from, load it, and migrate on from there."""
    connection = database()
    with file.opening(path) as (zipped, manifest):
        tables = _tables_of(manifest)
        # Both databases can roll back a change of schema; SQLite only with its checks put off.
        with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
            _drop_empty_site()
            _migrate(manifest.migrations)
            for name, contents in with_progress(manifest.tables.items(), "Restoring", "tables"):
                _load(zipped, tables[name], contents)
            connection.check_constraints()
            _migrate()
            emit_post_migrate_signal(0, False, connection.alias)
            finish_upgrades()
            if connection.vendor == "postgresql":
                _execute("ANALYZE")
    return manifest


def _execute(sql: str) -> None:
    with database().cursor() as cursor:
        cursor.execute(sql)


def _tables_of(manifest: file.Manifest) -> dict[str, Table]:
    loader = MigrationLoader(None)
    for app, name in manifest.migrations:
        if (app, name) not in loader.graph.nodes:
            raise ActionRefused(
                f"The backup was made by a newer occsite: it has the migration {app}.{name}. "
                "Upgrade, then restore it."
            )
    tables = tables_at(loader, manifest.migrations)
    wanted = {(name, column) for name, table in tables.items() for column in fields_of(table)}
    held = {(name, column) for name, each in manifest.tables.items() for column in each.columns}
    if odd := sorted(map(".".join, wanted ^ held)):
        raise ActionRefused(
            f"The backup does not fit the migrations that it names: {', '.join(odd)}."
        )
    return tables


def _drop_empty_site() -> None:
    connection = database()
    loader = MigrationLoader(connection)
    tables = tables_at(loader, loader.applied_migrations) if loader.applied_migrations else {}
    postgresql = connection.vendor == "postgresql"
    for name, table in tables.items():
        if postgresql:
            _execute(f"LOCK TABLE {connection.ops.quote_name(name)}")
        rows = table._base_manager.all()
        if name == User._meta.db_table:
            # The first start makes this one.
            rows = rows.exclude(username="admin", last_login=None)
        if name not in _SELF_FILLED and rows.exists():
            raise ActionRefused(
                f"This site is not empty: it has rows in {name}. Point OCCSITE_DATA_DIR at a new "
                "folder, or DATABASE_URL at a new database."
            )
    for name in [*tables, "django_migrations"]:
        cascade = "CASCADE" if postgresql else ""
        _execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)} {cascade}")


def _migrate(only: list[Migration] | None = None) -> None:
    connection = database()

    def settle(action: str, *_: object) -> None:
        # PostgreSQL alters no table while a check on its rows is still deferred.
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    latest = executor.loader.graph.leaf_nodes()
    plan = [
        (step, backwards)
        for step, backwards in executor.migration_plan(latest)
        if only is None or (step.app_label, step.name) in only
    ]
    executor.migrate(latest, plan)


def _load(zipped: ZipFile, table: Table, contents: file.Contents) -> None:
    name = table._meta.db_table
    try:
        # A migration may have put in rows, which the backup has too.
        _execute(f"DELETE FROM {database().ops.quote_name(name)}")
        write_rows(table, contents.columns, file.read_lines(zipped, name))
    except DatabaseError as problem:
        raise ActionRefused(f"The database refused a row of {name}: {problem}") from None
    if contents.last_id:
        set_last_id(table, contents.last_id)
