"""Querysets compiled once, for the few reads that every request makes."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.db import DEFAULT_DB_ALIAS, Error, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet

from memos.store.database.outage import is_outage


class Prepared:
    """A queryset that is compiled once, and then called with its arguments.

    Building a queryset costs several times what running an indexed query does.

    `build` is called once, with `samples`: distinct values that occur nowhere else in the query
    and mark where the real arguments go. Rows come back as the driver gives them, so select only
    text and whole numbers.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, Any]], *samples: str | int) -> None:
        self.build = build
        self.samples = samples
        self._kept = threading.local()

    @cached_property
    def _compiled(self) -> tuple[str, list[int]]:
        """With the place in `samples` of each parameter.

        Constants are written in. As parameters they would tell PostgreSQL's planner nothing, and
        for want of one good plan it would make a new one at each call.
        """
        sql, params = self.build(*self.samples).query.sql_with_params()
        quote = connections[DEFAULT_DB_ALIAS].schema_editor().quote_value
        marks = ("%s" if one in self.samples else quote(one).replace("%", "%%") for one in params)
        places = [self.samples.index(one) for one in params if one in self.samples]
        return sql.replace("%%", "%%%%") % tuple(marks), places

    def __call__(self, *arguments: str | int) -> list[tuple[Any, ...]]:
        if any(isinstance(each, str) and "\0" in each for each in arguments):
            return []  # PostgreSQL raises on a NUL, which no stored text holds.
        sql, places = self._compiled
        values = [arguments[place] for place in places]
        database = connections[DEFAULT_DB_ALIAS]
        try:
            return self._rows(database, sql, values)
        except Error as problem:
            # In place of Django's health check, which would cost each request a round trip.
            if database.in_atomic_block or not is_outage(problem):
                raise
            database.close()
            return self._rows(database, sql, values)

    def _rows(
        self, database: BaseDatabaseWrapper, sql: str, values: list[Any]
    ) -> list[tuple[Any, ...]]:
        if database.connection is None:
            database.ensure_connection()
        database.validate_no_broken_transaction()
        with database.wrap_database_errors:
            # A cursor that is given the same query again keeps how to convert its values.
            cursor = getattr(self._kept, "cursor", None)
            if cursor is None or cursor.connection is not database.connection:
                cursor = self._kept.cursor = _cursor(database)
            cursor = database.make_debug_cursor(cursor) if database.queries_logged else cursor
            cursor.execute(sql, values)
            return list(cursor.fetchall())


def _cursor(database: Any) -> Any:
    # Django's cursor binds on the client, so PostgreSQL would plan the query every time.
    on_server = database.vendor == "postgresql"
    return database.Database.Cursor(database.connection) if on_server else database.create_cursor()
