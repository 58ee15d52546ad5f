"""Querysets compiled once, for the few reads that every request makes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from django.db import connection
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
        with connection.cursor() as cursor:
            cursor.execute(sql, [given.get(param, param) for param in params])
            return list(cursor.fetchall())
