"""The Celery app."""

import atexit
import fcntl
import gc
import os
import sqlite3
from contextlib import closing
from typing import Any

from celery import Celery
from celery.signals import celeryd_init, task_prerun
from django.conf import settings
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
# Collecting all of Django and Celery on the way out is most of the time that stopping takes.
atexit.register(gc.freeze)

app = Celery("occsite")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()
app.autodiscover_tasks()


@celeryd_init.connect
def _poll_briskly(**_: Any) -> None:
    if settings.REDIS_URL:
        return
    # SQLAlchemy is slow to load, and most commands never use the queue.
    from kombu.transport.sqlalchemy import Transport

    # As a transport option this would be passed on to SQLAlchemy, which rejects it.
    Transport.polling_interval = 0.1
    drain = Transport.drain_events

    def drain_briefly(self: Transport, connection: Any, timeout: float | None = None) -> None:
        # Only between drains does a worker notice that it should stop, and it asks for long ones.
        drain(self, connection, timeout=0.1)

    Transport.drain_events = drain_briefly  # type: ignore[assignment,method-assign]


@task_prerun.connect
def _check_connections(**_: Any) -> None:
    """As before a request: a database connection is kept between tasks, and may have been cut."""
    close_old_connections()


def make_embedded_queue() -> None:
    """Make its tables before the workers start, or they would race to."""
    # Processes that are started together each come here.
    with settings.QUEUE_FILE.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with closing(sqlite3.connect(settings.QUEUE_FILE, timeout=30)) as file:
            file.execute("PRAGMA journal_mode=WAL")
        with app.connection_for_write() as broker:
            for queue in settings.QUEUES:
                broker.SimpleQueue(queue).close()
