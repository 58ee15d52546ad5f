"""The tables of a given schema, and their rows as lines of JSON."""

import datetime as dt
import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

from django.db import connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

Table = type[models.Model]
Migration = tuple[str, str]

# What JSON holds as the database does. A JSON column travels as its text.
_AS_IS = (models.CharField, models.TextField, models.IntegerField, models.BooleanField)


def database() -> BaseDatabaseWrapper:
    return connections["default"]


def tables_at(loader: MigrationLoader, migrations: Iterable[Migration]) -> dict[str, Table]:
    """Every model as these migrations left it, whatever today's code makes of it."""
    known: Any = [each for each in migrations if each in loader.graph.nodes]
    found = loader.project_state(known).apps.get_models(include_auto_created=True)
    return {
        model._meta.db_table: model
        for model in sorted(found, key=lambda model: model._meta.db_table)
        if model._meta.managed and not model._meta.proxy
    }


def fields_of(table: Table) -> dict[str, Any]:
    """The table's fields, by column name."""
    fields: Any = table._meta.local_concrete_fields
    return {field.column: field for field in fields if not field.generated}


def read_rows(table: Table) -> Iterator[bytes]:
    fields = fields_of(table).values()
    columns: Any = [
        Cast(field.attname, models.TextField())
        if isinstance(field, models.JSONField)
        else field.attname
        for field in fields
    ]
    holds_files = any(isinstance(field, models.BinaryField) for field in fields)
    rows = table._base_manager.order_by(table._meta.pk.attname).values_list(*columns)
    encode = json.JSONEncoder(default=_as_text, ensure_ascii=False, separators=(",", ":")).encode
    for row in rows.iterator(chunk_size=1 if holds_files else 500):
        yield f"{encode(row)}\n".encode()


def _as_text(value: object) -> str:
    """Django's own encoder would cut a time to milliseconds."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, dt.timedelta) else str(value)


def write_rows(table: Table, columns: list[str], lines: Iterable[bytes]) -> None:
    """Beneath the ORM, which would stamp new times on the rows and take far longer."""
    connection, fields = database(), fields_of(table)
    readers = [(at, read) for at, name in enumerate(columns) if (read := _reader(fields[name]))]

    def row_of(line: bytes) -> list[Any]:
        row: list[Any] = json.loads(line)
        for at, read in readers:
            if row[at] is not None:
                row[at] = read(row[at])
        return row

    quote = connection.ops.quote_name
    target = f"{quote(table._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for line in lines:
                    copy.write_row(row_of(line))
        else:
            rows: Any = map(row_of, lines)
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)


def _reader(field: Any) -> Callable[[Any], Any] | None:
    connection = database()
    if field.is_relation:
        return _reader(field.target_field)
    if isinstance(field, models.BinaryField):
        return b64decode
    if isinstance(field, (*_AS_IS, models.JSONField)):
        return None
    return lambda text: field.get_db_prep_save(field.to_python(text), connection)


def last_id(table: Table) -> int | None:
    """The highest id ever given out. A deleted row's id may live on in a link or a task's key."""
    key, name = table._meta.auto_field, table._meta.db_table
    if key is None:
        return None
    with database().cursor() as cursor:
        if database().vendor == "postgresql":
            ask = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(ask, [name, key.column])
        else:
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [name])
        return next(chain(*cursor.fetchall()), None) or None


def set_last_id(table: Table, last: int) -> None:
    name = table._meta.db_table
    with database().cursor() as cursor:
        if database().vendor == "postgresql":
            tell = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(tell, [name, table._meta.pk.column, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])
