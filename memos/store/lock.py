"""One writer at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

_ADVISORY_KEY = 0x0CC517E


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other change to memos overlaps.

    A few thousand memos a year lose nothing by queueing, and in return checks cannot race,
    timelines are rebuilt from settled facts, and changes commit in the order of their ids.
    On SQLite every transaction takes the write lock as it begins.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_KEY])
        yield
