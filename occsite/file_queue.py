"""Celery's broker where there is no Redis: a kombu transport on one SQLite table.

kombu's SQLAlchemy transport takes the write lock at every poll and keeps what it has delivered.
Its file-system transport can read a message that is half written.
"""

import fcntl
import sqlite3
from functools import cached_property
from queue import Empty
from typing import Any

from django.conf import settings
from kombu.transport import virtual
from kombu.utils.json import dumps, loads

# A message is only a hint, so one that a power cut loses costs nothing.
_SET_UP = """
PRAGMA journal_mode=WAL;
PRAGMA synchronous=NORMAL;
CREATE TABLE IF NOT EXISTS messages (id INTEGER PRIMARY KEY AUTOINCREMENT, queue TEXT, body TEXT);
CREATE INDEX IF NOT EXISTS messages_queue ON messages (queue);
"""
_POLL = 0.1


class Channel(virtual.Channel):
    @cached_property
    def _file(self) -> sqlite3.Connection:
        path = settings.QUEUE_FILE
        file = sqlite3.connect(path, timeout=30, isolation_level=None, check_same_thread=False)
        # SQLite does not wait its turn to change the journal mode, and processes start together.
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            file.executescript(_SET_UP)
        return file

    def _put(self, queue: str, message: Any, **_: Any) -> None:
        self._file.execute("INSERT INTO messages VALUES (NULL, ?, ?)", [queue, dumps(message)])

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        first = "SELECT id, body FROM messages WHERE queue = ? ORDER BY id LIMIT 1"
        while rows := self._file.execute(first, [queue]).fetchall():
            [(key, body)] = rows
            # Of two workers that have read it, one deletes it.
            if self._file.execute("DELETE FROM messages WHERE id = ?", [key]).rowcount:
                return loads(body)
        raise Empty

    def _size(self, queue: str) -> int:
        [(size,)] = self._file.execute("SELECT count(*) FROM messages WHERE queue = ?", [queue])
        return int(size)

    def _purge(self, queue: str) -> int:
        return self._file.execute("DELETE FROM messages WHERE queue = ?", [queue]).rowcount

    def close(self) -> None:
        super().close()
        if file := vars(self).pop("_file", None):
            file.close()


class Transport(virtual.Transport):
    Channel = Channel
    driver_type = driver_name = "sqlite"
    polling_interval = _POLL
    connection_errors = (*virtual.Transport.connection_errors, sqlite3.OperationalError)

    def drain_events(self, connection: Any, timeout: float | None = None, **_: Any) -> None:
        # Only between drains does a worker notice that it should stop, and it asks for long ones.
        super().drain_events(connection, timeout=_POLL)
