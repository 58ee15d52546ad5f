"""Generated archives, and the servers that run on them."""

import argparse
import json
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import urlopen

import psycopg

from occsite import processes
from tests.support import ROOT
from tests.support.site import Site, scratch_database

# wrk is one client, and would otherwise measure the refusal of its requests.
UNLIMITED = {"OCCSITE_READ_LIMIT": "100000000", "OCCSITE_BULK_LIMIT": "100000"}


def add_server_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--postgres", default="postgres://postgres@127.0.0.1/postgres", metavar="URL"
    )
    parser.add_argument("--redis", default="redis://127.0.0.1:6379/0", metavar="URL")


def servers_in(options: argparse.Namespace) -> dict[str, dict[str, str]]:
    """The environment of a site on each database."""
    return {
        "sqlite": {},
        "postgresql": {"DATABASE_URL": options.postgres, "REDIS_URL": options.redis},
    }


@contextmanager
def empty_site(server: dict[str, str], template: str = "template1") -> Iterator[Site]:
    """`server` is empty for SQLite, and otherwise holds DATABASE_URL and REDIS_URL."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="occsite-bench-")))
        url = server and stack.enter_context(scratch_database(server["DATABASE_URL"], template))
        site = Site(folder, **{"REDIS_URL": "", **server, "DATABASE_URL": url or "", **UNLIMITED})
        stack.callback(site.stop)
        yield site


@contextmanager
def archive(server: dict[str, str], size: int, keep: Path) -> Iterator[Site]:
    """A copy of the generated archive, which is made first unless an earlier run kept it."""
    name, folder = master_name(size), keep / f"sqlite-{size}"
    url = urlsplit(server["DATABASE_URL"])._replace(path=f"/{name}").geturl() if server else ""
    if server:
        with psycopg.connect(server["DATABASE_URL"], autocommit=True) as postgres:
            if not postgres.execute("SELECT FROM pg_database WHERE datname = %s", [name]).rowcount:
                postgres.execute(f"CREATE DATABASE {name}")
    master = Site(keep if server else folder, DATABASE_URL=url)
    master.run("migrate", "-v0")
    if (held := master.python("from memos.models import Memo; print(Memo.objects.count())")) == "0":
        subprocess.run([*master.command, "generate_memos", str(size)], env=master.env, check=True)
    elif held != str(size):
        raise SystemExit(f"The kept archive of {size} memos is incomplete. Remove it.")
    with empty_site(server, name) as site:
        if server:
            with psycopg.connect(site.env["DATABASE_URL"], autocommit=True) as postgres:
                postgres.execute("VACUUM ANALYZE")
        else:
            shutil.copytree(folder / "data", site.folder / "data")
        yield site


def master_name(size: int) -> str:
    return f"occsite_benchmark_{size}"


@contextmanager
def web_server(site: Site, settings: str = "occsite.settings") -> Iterator[tuple[str, int]]:
    """The address and process id of gunicorn, run as `serve` runs it."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url, fd = f"http://127.0.0.1:{listener.getsockname()[1]}", listener.fileno()
        env = {**site.env, "DJANGO_SETTINGS_MODULE": settings}
        server = subprocess.Popen(processes.web(f"fd://{fd}"), env=env, pass_fds=[fd], cwd=ROOT)
    try:
        urlopen(f"{url}/healthz", timeout=120).close()
        yield url, server.pid
    finally:
        server.terminate()
        server.wait()


def probe(site: Site, name: str, *arguments: object) -> Any:
    call = f"from benchmarks.scale import probes; probes.probe_{name}(*{arguments!r})"
    return json.loads(site.python(call))
