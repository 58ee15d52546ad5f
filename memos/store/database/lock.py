"""One writer at a time."""

import fcntl
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext

from django.conf import settings
from django.db import connection, transaction

_ADVISORY_KEY = 0x0CC517E


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other change to memos overlaps.

    A few thousand memos a year lose nothing by queueing, and in return checks cannot race,
    timelines are rebuilt from settled facts, and changes commit in the order of their ids.
    On SQLite every transaction takes the write lock as it begins.
    """
    with ExitStack() as stack:
        with _turnstile():
            stack.enter_context(transaction.atomic())
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_KEY])
        yield


def in_turn() -> AbstractContextManager[None]:
    """Queues a small write for SQLite's lock. On PostgreSQL it needs none."""
    return writing() if connection.vendor == "sqlite" else nullcontext()


@contextmanager
def _turnstile() -> Iterator[None]:
    """Held while waiting for SQLite's write lock, so that the one who has it cannot take it again.

    SQLite's waiters only poll, and an import would otherwise get back in ahead of them for seconds.
    """
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    with (settings.DATA_DIR / "writers.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield
