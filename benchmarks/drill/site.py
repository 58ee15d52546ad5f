"""The drill's own site, and the ways to break it."""

import os
import random
import signal
import socket
import sqlite3
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from urllib.parse import urlsplit

from django.conf import settings
from django.db import connection

from memos.models import Job
from occsite import processes
from occsite.supervisor import Child, Supervisor

HOST = "127.0.0.1"
OUTAGE = 6


class Stuck(Exception):
    pass


class Site:
    """The processes of `occsite serve`; on Redis, those of `occsite run`, two of each server."""

    def __init__(self) -> None:
        self.log = settings.DATA_DIR / "processes.log"
        copies = 2 if settings.REDIS_URL else 1
        self.listeners = [socket.create_server((HOST, 0)) for _ in range(copies)]
        self.ports = [each.getsockname()[1] for each in self.listeners]
        fds = [each.fileno() for each in self.listeners]
        self.children = [Child("web", processes.web(f"fd://{fd}"), [fd]) for fd in fds]
        if not settings.REDIS_URL:
            self.children += [Child(*each) for each in processes.workers().items()]
        else:
            self.children += [Child(name, processes.worker(name)) for name in settings.QUEUES * 2]
            self.children.append(Child("scheduler", processes.scheduler()))
            port = str(urlsplit(settings.REDIS_URL).port)
            command = ["redis-server", "--bind", HOST, "--port", port, "--save", ""]
            self.children.insert(0, Child("redis", [*command, "--dir", str(settings.DATA_DIR)]))
        self.supervisor = Supervisor(self.children, lambda _: None)
        self.tally: Counter[str] = Counter()
        self.broker_down = False
        self.pages = 0
        self.chance = random.Random(0)

    def run(self, scenario: Callable[[], None]) -> None:
        with self.log.open("ab") as output, ThreadPoolExecutor(1) as thread:
            for child in self.children:
                child.output = output
            playing = thread.submit(scenario)

            def stop_at_the_end() -> None:
                self.supervisor.stopping |= playing.done()

            self.supervisor.run(stop_at_the_end)
            for listener in self.listeners:
                # A request that came too late would otherwise wait out its timeout.
                listener.close()
            playing.result()

    def wait_for(self, condition: Callable[[], object], what: str, seconds: float = 240) -> None:
        deadline = time.monotonic() + seconds
        while not condition():
            if self.supervisor.stopping or time.monotonic() > deadline:
                raise Stuck(f"Gave up waiting for {what}.")
            time.sleep(0.02)

    def _once_busy(self, queue: str) -> None:
        """Hold a fault until a job has just begun, so that it has something to break."""
        running = Job.objects.filter(queue=queue, state=Job.State.RUNNING)
        before = list(running.values_list("pk", flat=True))
        with suppress(Stuck):
            self.wait_for(running.exclude(pk__in=before).exists, "a job", 45)
        time.sleep(self.chance.uniform(0, 0.02))

    def _kill(self, *names: str) -> None:
        for child in self.children:
            if child.name in names and (process := child.process):
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                    self.tally[f"{child.name} processes killed"] += 1

    def kill_notice_workers(self) -> None:
        self._once_busy("notices")
        self._kill("notices", "general")

    def kill_delivery_workers(self) -> None:
        self._once_busy("deliveries")
        self._kill("deliveries", "scheduler")

    def lose_the_broker(self) -> None:
        self._once_busy("notices")
        if settings.REDIS_URL:
            # It saves nothing, so it comes back empty.
            self.supervisor.children = [each for each in self.children if each.name != "redis"]
            self._kill("redis")
            self.broker_down = True
            time.sleep(OUTAGE)
            self.broker_down = False
            self.supervisor.children = self.children
            return
        with closing(sqlite3.connect(settings.QUEUE_FILE, 30, isolation_level=None)) as file:
            for _ in range(OUTAGE * 50):
                gone = file.execute("DELETE FROM messages").rowcount
                self.tally["messages deleted from the queue"] += gone
                time.sleep(0.02)

    def cut_connections(self) -> None:
        self._once_busy("notices")
        with connection.cursor() as cursor:
            for _ in range(5):
                cursor.execute(
                    "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity"
                    " WHERE datname = current_database() AND pid <> pg_backend_pid()"
                    " AND backend_type = 'client backend'"
                )
                self.tally["database connections cut"] += cursor.fetchone()[0]
                time.sleep(0.3)
                self._once_a_page_ends()

    def _once_a_page_ends(self) -> None:
        """A read is tried only once more, and on a busy machine one could meet two cuts."""
        before = self.pages
        self.wait_for(lambda: self.pages > before, "the visitor's page")

    def faults(self) -> list[Callable[[], None]]:
        faults = [self.kill_notice_workers, self.kill_delivery_workers, self.lose_the_broker]
        return [*faults, self.cut_connections] if settings.REDIS_URL else faults
