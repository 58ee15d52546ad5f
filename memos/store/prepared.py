"""Querysets compiled once, for the few reads that every request makes."""

from collections.abc import Callable
from contextlib import closing
from functools import cached_property
from typing import Any

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet


class Prepared:
    """Building a queryset costs several times what running an indexed query does.

    `build` is called once, with `samples`: distinct values that occur nowhere else in the query
    and mark where the real arguments go. Rows come back as the driver gives them, so select only
    text and whole numbers.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, Any]], *samples: str | int) -> None:
        self.build = build
        self.samples = samples

    @cached_property
    def _compiled(self) -> tuple[str, tuple[Any, ...]]:
        return self.build(*self.samples).query.sql_with_params()

    def __call__(self, *arguments: str | int) -> list[tuple[Any, ...]]:
        if any(isinstance(each, str) and "\0" in each for each in arguments):
            return []  # PostgreSQL raises on a NUL, which no stored text holds.
        sql, params = self._compiled
        given = dict(zip(self.samples, arguments, strict=True))
        values = [given.get(param, param) for param in params]
        database = connections[DEFAULT_DB_ALIAS]
        try:
            return _rows(database, sql, values)
        except (InterfaceError, OperationalError):
            # In place of Django's health check, which would cost each request a round trip.
            if database.in_atomic_block:
                raise
            database.close()
            return _rows(database, sql, values)


def _rows(database: BaseDatabaseWrapper, sql: str, values: list[Any]) -> list[tuple[Any, ...]]:
    database.ensure_connection()
    with database.wrap_database_errors:
        # Django's cursor binds on the client, so PostgreSQL would plan the query every time.
        on_server, driver = database.vendor == "postgresql", database.Database  # type: ignore[attr-defined]
        raw: Any = driver.Cursor(database.connection) if on_server else database.create_cursor()
        with closing(database.make_debug_cursor(raw) if database.queries_logged else raw) as cursor:
            database.validate_no_broken_transaction()
            cursor.execute(sql, values)
            return list(cursor.fetchall())
