import errno
import os
import secrets
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection

from occsite import failures, serving
from occsite.data_folder import CHECKOUT

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Migrate, then run the web server, the Celery workers and the scheduler until stopped."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help="made-up memos, kept apart")

    def handle(self, *, port: int, demo: bool, **_: Any) -> None:
        # Bound here and handed to gunicorn, so that the port cannot be lost in between.
        listener = _listen(port)
        self.address = f"http://{HOST}:{listener.getsockname()[1]}"
        try:
            self._prepare(demo)
        except DatabaseError as problem:
            raise CommandError(failures.of_database(problem)) from None
        except KeyboardInterrupt:
            self._say("Stopped.")
            return
        os.environ.setdefault("OCCSITE_URL", self.address)
        os.environ["OCCSITE_DATA_DIR"] = str(settings.DATA_DIR)
        if os.geteuid() == 0:
            # One line in place of Celery's own warning, which every worker would repeat.
            self._say("Note: running as root, which a real site should not.")
            os.environ.setdefault("PYTHONWARNINGS", "ignore:You're running the worker with super")
        os.chdir(CHECKOUT)
        # Migrating has left this process large, and it would stay so for as long as the site ran.
        os.execv(sys.executable, serving.command(listener))

    def _prepare(self, demo: bool) -> None:
        call_command("migrate", verbosity=0, wait=0)
        if demo:
            from memos.made_up.demo import fill_demo

            fill_demo()
        if not User.objects.filter(is_superuser=True).exists():
            password = secrets.token_urlsafe(12)
            User.objects.create_superuser("admin", password=password)
            self._say(f"Sign in at {self.address}/admin/ (this is shown only once)")
            self._say(f"  username: admin\n  password: {password}")
        connection.close()

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port), backlog=2048)
    except (OSError, OverflowError) as problem:
        if getattr(problem, "errno", None) == errno.EADDRINUSE:
            raise CommandError(
                f"Port {port} is already in use. Choose another with --port."
            ) from None
        raise CommandError(f"Port {port} cannot be used: {problem}") from None
