"""A whole site in processes of its own, as `occsite serve` runs it."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import psycopg
import redis

from tests.support import ROOT

# Seconds before a test gives up. It only ends a hang, so it is far more than a busy machine takes.
PATIENCE = 300


def wait_for(condition, what="the condition", seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def scratch_database(url, template="template1"):
    """The URL of a new database on the same PostgreSQL server, dropped afterwards."""
    name = f"occsite_{uuid.uuid4().hex[:12]}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield urlsplit(url)._replace(path=f"/{name}").geturl()
    finally:
        with psycopg.connect(url, autocommit=True) as server:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
        if redis_url := os.environ.get("REDIS_URL"):
            with redis.from_url(redis_url) as client:
                for key in client.scan_iter(f"occsite:{name}:*"):
                    client.delete(key)


class Site:
    def __init__(self, folder, **environment):
        self.folder = folder
        self.env = {**os.environ, "OCCSITE_DATA_DIR": str(folder / "data"), **environment}
        self.env.pop("DJANGO_SETTINGS_MODULE", None)
        self.command = [sys.executable, str(ROOT / "manage.py")]
        self.log = folder / "serve.log"
        self.process = self.url = self.password = None

    def run(self, *arguments, check=True):
        command = [*self.command, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.env, capture_output=True, text=True, timeout=PATIENCE
        )
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done

    def python(self, code):
        """Run code against the site's database, and return what it prints."""
        return self.run("shell", "--no-imports", "-c", code).stdout.strip()

    def start(self, *arguments):
        with self.log.open("w") as log:
            command = [*self.command, "serve", "--port", "0", *arguments]
            self.process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)

        def address():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"running at (\S+)/", self.log.read_text())

        self.url = wait_for(address, "the site to start")[1]
        if password := re.search(r"password: (\S+)", self.log.read_text()):
            self.password = password[1]
        return self

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            self.process.wait(PATIENCE)


@contextmanager
def new_site(folder, like=None, **environment):
    """Not yet started. It is on PostgreSQL and Redis where the tests are.

    It begins with a copy of the database of `like`, a site that is not running.
    """
    with ExitStack() as stack:
        if (url := os.environ.get("DATABASE_URL")) and "DATABASE_URL" not in environment:
            template = urlsplit(like.env["DATABASE_URL"]).path[1:] if like else "template1"
            environment["DATABASE_URL"] = stack.enter_context(scratch_database(url, template))
        elif like:
            (folder / "data").mkdir()
            for file in (like.folder / "data").glob("db.sqlite3*"):
                shutil.copy(file, folder / "data")
        site = Site(folder, **environment)
        stack.callback(site.stop)
        yield site
