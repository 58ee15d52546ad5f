"""Reading many rows, a few at a time."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

from django.db import connection, transaction
from django.db.models import QuerySet


def streamed(rows: QuerySet[Any, Any], at_once: int = 500) -> Iterator[Any]:
    """Iterates over many rows, fetching a few at a time.

    A pooler keeps PostgreSQL's cursor for one transaction. On SQLite, that would be a write.
    """
    with transaction.atomic() if connection.vendor == "postgresql" else nullcontext():
        yield from rows.iterator(at_once)
