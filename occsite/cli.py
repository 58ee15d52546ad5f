"""The `occsite` command."""

import io
import os
import signal
import sys
from contextlib import suppress

from occsite import failures
from occsite.data_folder import use_demo_folder
from occsite.starting import loading

# As a shell reports a command that Ctrl-C ended.
INTERRUPTED = 130


def main() -> None:
    if sys.platform == "win32":
        sys.exit("occsite does not run on Windows itself. Use WSL: `wsl --install` sets it up.")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's name may have letters that the terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    # So that a command tidies up, and says how far it got, whichever way it is told to stop.
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) != signal.SIG_IGN:
            signal.signal(stop, signal.default_int_handler)
    try:
        _run(sys.argv[1:2], sys.argv[2:])
    except KeyboardInterrupt as stop:
        print(str(stop) or "Stopped.", file=sys.stderr)
        sys.exit(INTERRUPTED)
    except OSError as problem:
        if "--traceback" in sys.argv:
            raise
        sys.exit(failures.of_files(problem))


def _run(command: list[str], arguments: list[str]) -> None:
    if command == ["read_memo"]:
        # Needs no database or data folder, so Django is never started.
        from memos.reading.command import main as read_memo

        sys.exit(read_memo(arguments))
    if command == ["serve"] and "--demo" in arguments:
        use_demo_folder()

    with loading():
        import django
        from django.core.management import execute_from_command_line
        from django.db import OperationalError, ProgrammingError

        # Django reads these two flags itself, and must do so first.
        if not any(each.startswith(("--settings", "--pythonpath")) for each in arguments):
            django.setup()

    try:
        execute_from_command_line(["occsite", *command, *arguments])
    except (OperationalError, ProgrammingError) as problem:
        if "--traceback" in arguments:
            raise
        sys.exit(_database_failure(problem))


def _database_failure(problem: Exception) -> str:
    from django.db import DatabaseError

    from memos.management.base import NOT_MIGRATED
    from memos.store.database.outage import lacks_table_or_column
    from memos.store.upgrading import needs_migrating

    with suppress(DatabaseError):
        if lacks_table_or_column(problem) and needs_migrating():
            return NOT_MIGRATED
    return failures.of_database(problem)
