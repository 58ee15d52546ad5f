"""The `occsite` command."""

import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "occsite.settings")
    if sys.argv[1:2] == ["read_memo"]:
        # Needs no database or data folder, so Django is never started.
        from memos.reading.command import main as read_memo

        sys.exit(read_memo(sys.argv[2:]))

    from django.core.management import execute_from_command_line

    execute_from_command_line(["occsite", *sys.argv[1:]])
