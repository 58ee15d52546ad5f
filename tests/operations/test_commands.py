"""Commands that are stopped, or whose machine fails them."""

import lzma
import os
import pty
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import termios
from contextlib import closing

import pytest

from memos import progress
from occsite import cli, processes
from tests.operations.storing import STORED
from tests.support import EXAMPLES
from tests.support.site import PATIENCE, new_site

NOBLE = EXAMPLES / "noble-adjustment.txt"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))"
COUNTS = """
from memos.models import BatchFile, Job, Memo
waiting = BatchFile.objects.filter(result="waiting")
print(Memo.objects.published().count(), waiting.count(), Job.objects.filter(kind="import").count())
"""


@pytest.fixture
def embedded(tmp_path):
    with new_site(tmp_path, DATABASE_URL="", REDIS_URL="") as site:
        yield site


@pytest.fixture
def earlier(embedded):
    """A site as release 0.2.0 left it."""
    (embedded.folder / "data").mkdir()
    stored = lzma.decompress((STORED / "0.2.0" / "db.sqlite3.xz").read_bytes())
    (embedded.folder / "data" / "db.sqlite3").write_bytes(stored)
    return embedded


def with_change(site, change, *arguments):
    """Runs a command, in a process that has first run the code `change`."""
    code = (
        f"import django, os, signal\ndjango.setup()\n{change}\nfrom occsite.cli import main\nmain()"
    )
    env = {**site.env, "DJANGO_SETTINGS_MODULE": "occsite.settings"}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=PATIENCE)


def one_line(done):
    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    return line


@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_stopped_import_says_how_far_it_got_and_goes_on_only_when_run_again(migrated_site, stop):
    names = ("noble-adjustment", "general-notice", "whole-split-glued-text", "shares-cancelled")
    arguments = ["import_memos", *(EXAMPLES / f"{name}.txt" for name in names), "--publish"]
    in_the_third_publication = f"""
from memos.workflow import publishing
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def record(*given, real=publishing.record, calls=[], **more):
    calls.append(real(*given, **more))
    if len(calls) == 3:
        os.kill(os.getpid(), signal.{stop})
publishing.record = record
"""
    stopped = with_change(migrated_site, in_the_third_publication, *arguments)
    assert (stopped.returncode, stopped.stderr) == (
        130,
        "Stopped, having read 2 of 4 files: 2 new. Run the same command again to go on.\n",
    )
    assert migrated_site.python(COUNTS) == "2 0 0"
    assert migrated_site.run(*arguments).stdout.endswith("2 new, 2 duplicate\n")
    assert migrated_site.python(COUNTS) == "4 0 0"


def test_progress_shows_on_a_terminal_and_nowhere_else(monkeypatch, capsys):
    monkeypatch.setattr(progress, "SHOWN_AFTER", 0)
    assert [*progress.with_progress("abc", "Reading", "files")] == [*"abc"]
    assert capsys.readouterr().err == ""
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with os.fdopen(terminal, "w") as stream, os.fdopen(screen, "rb", 0) as shown:
        monkeypatch.setattr(sys, "stderr", stream)
        assert [*progress.with_progress("abc", "Reading", "files")] == [*"abc"]
        assert b"0/3" in shown.read(1000)


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [("import_memos", NOBLE), ("verify",), ("settle_exercises", NOBLE), ("run", "notices")],
    ids=lambda each: each[0],
)
def test_the_database_of_an_earlier_release_is_named(earlier, arguments):
    assert "Run `occsite migrate` first" in one_line(earlier.run(*arguments, check=False))


def test_a_database_with_no_tables_is_named(site):
    assert "Run `occsite migrate` first" in one_line(site.run("unlock", "someone", check=False))


@pytest.mark.slow
def test_a_full_disk_is_named_at_once_and_loses_nothing(embedded):
    embedded.run("import_memos", NOBLE, "--publish")
    failed = with_change(embedded, FULL_DISK, "import_memos", *EXAMPLES.glob("*.txt"), "--publish")
    assert "is full" in one_line(failed)
    assert "Everything derived was right" in embedded.run("verify").stdout


@pytest.mark.slow
def test_a_full_disk_stops_an_upgrade_and_is_named(earlier):
    assert "is full" in one_line(with_change(earlier, FULL_DISK, "migrate"))
    earlier.run("migrate")


@pytest.mark.slow
@pytest.mark.parametrize("in_use", [True, False])
def test_a_read_only_folder_is_named(embedded, in_use):
    (data := embedded.folder / "data").mkdir()
    if in_use:
        embedded.run("migrate")
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("setpriv is not installed, and root may write anywhere")
        embedded.command[:0] = ["setpriv", "--bounding-set=-dac_override"]
    for path in [*data.iterdir(), data]:
        path.chmod(0o500)
    line = one_line(embedded.run("import_memos", NOBLE, check=False))
    data.chmod(0o700)
    assert (str(data) in line, "read-only" in line) == (True, True)


@pytest.mark.slow
def test_an_upgrade_that_is_killed_before_a_record_goes_back_and_can_finish(earlier):
    def contents():
        with closing(sqlite3.connect(earlier.folder / "data" / "db.sqlite3")) as database:
            return [*database.iterdump()]

    between_a_migration_and_its_record = """
from django.db.migrations.executor import MigrationExecutor as Executor
def record(self, migration, real=Executor.record_migration):
    if migration.name == "0018_composed_terms":
        os.kill(os.getpid(), signal.SIGKILL)
    real(self, migration)
Executor.record_migration = record
"""
    before = contents()
    killed = with_change(earlier, between_a_migration_and_its_record, "migrate")
    assert (killed.returncode, contents() == before) == (-signal.SIGKILL, True)
    earlier.run("migrate")
    assert "Everything derived was right" in earlier.run("verify").stdout


@pytest.mark.slow
def test_migrating_gives_up_on_a_database_that_never_answers(embedded):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        embedded.env["DATABASE_URL"] = f"postgres://127.0.0.1:{unheard.getsockname()[1]}/none"
        done = embedded.run("migrate", "--wait", "0", check=False)
    assert "The database cannot be used" in one_line(done)


@pytest.mark.no_database
def test_windows_is_told_to_use_wsl(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(SystemExit, match="Use WSL"):
        cli.main()


@pytest.mark.no_database
@pytest.mark.parametrize(("platform", "preloads"), [("linux", True), ("darwin", False)])
def test_gunicorn_preloads_except_on_macos(monkeypatch, platform, preloads):
    monkeypatch.setattr(sys, "platform", platform)
    assert ("--preload" in processes.web("127.0.0.1:8000")) == preloads
