"""The `occsite` command."""

import io
import os
import sys

from occsite.data_folder import use_demo_folder
from occsite.starting import loading


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's name may have letters that the terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    command, arguments = sys.argv[1:2], sys.argv[2:]
    if command == ["read_memo"]:
        # Needs no database or data folder, so Django is never started.
        from memos.reading.command import main as read_memo

        sys.exit(read_memo(arguments))
    if command == ["serve"] and "--demo" in arguments:
        use_demo_folder()

    with loading():
        import django
        from django.core.management import execute_from_command_line

        # Django reads these two flags itself, and must do so first.
        if not any(each.startswith(("--settings", "--pythonpath")) for each in arguments):
            django.setup()

    execute_from_command_line(["occsite", *sys.argv[1:]])
