"""One writer at a time."""

import fcntl
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import IO

from django.conf import settings
from django.db import connection, transaction

_ADVISORY_KEY = 0x0CC517E


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other change to memos overlaps.

    A few thousand memos a year lose nothing by queueing, and in return checks cannot race,
    timelines are rebuilt from settled facts, and changes commit in the order of their ids.
    """
    if connection.vendor == "postgresql":
        with transaction.atomic():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_KEY])
            yield
    elif connection.in_atomic_block:
        with transaction.atomic():
            yield
    else:
        # SQLite's own lock cannot be looked at without taking it, so a file's stands for it.
        with _lock_file("writing") as flag, _sqlite_transaction():
            fcntl.flock(flag, fcntl.LOCK_EX)
            yield


def write_under_way() -> bool:
    """Whether someone else is inside `writing`. It never waits, and readers do not count."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT NOT pg_try_advisory_xact_lock_shared(%s)", [_ADVISORY_KEY])
            return bool(cursor.fetchone()[0])
    with _lock_file("writing") as flag:
        try:
            fcntl.flock(flag, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            # Inside a transaction, the writer is this connection itself.
            return not connection.in_atomic_block
    return False


def in_turn() -> AbstractContextManager[None]:
    """Queues a small write that changes no answer. On PostgreSQL it needs no lock."""
    needs_lock = connection.vendor == "sqlite" and not connection.in_atomic_block
    return _sqlite_transaction() if needs_lock else nullcontext()


@contextmanager
def _sqlite_transaction() -> Iterator[None]:
    """A transaction that waits its turn for the write lock, which it takes as it begins.

    SQLite's waiters only poll, and an import would get back in ahead of them for seconds. So a
    waiter holds a turnstile, which the one who has the lock must pass to take it again.
    """
    with ExitStack() as stack:
        with _lock_file("writers") as turnstile:
            fcntl.flock(turnstile, fcntl.LOCK_EX)
            stack.enter_context(transaction.atomic())
        yield


def _lock_file(name: str) -> IO[str]:
    return (settings.DATA_DIR / f"{name}.lock").open("a")
