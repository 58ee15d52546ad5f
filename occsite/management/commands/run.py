import os
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand
from django.db import OperationalError, connection

from memos.management.base import require_migrated
from occsite import processes
from occsite.data_folder import CHECKOUT


class Command(BaseCommand):
    help = "Become one of the site's processes, for systemd or a container to look after."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("process", choices=["web", *settings.QUEUES, "scheduler"])
        parser.add_argument("--bind", default="127.0.0.1:8000", help="for the web server")
        parser.add_argument("--workers", type=int, default=2, help="of the web server")

    def handle(self, *, process: str, bind: str, workers: int, **_: Any) -> None:
        # A database that is away is no reason not to start: each process waits for it to return.
        with suppress(OperationalError):
            require_migrated()
        connection.close()
        command = {
            "web": processes.web(bind, workers),
            "scheduler": processes.scheduler(),
        }.get(process) or processes.worker(process)
        os.chdir(CHECKOUT)
        os.execv(command[0], command)
