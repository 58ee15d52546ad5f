import sys
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from memos.reading.command import main


class Command(BaseCommand):
    """Lists the command in `occsite help`. From the shell it runs without starting Django."""

    help = "Print a memo's reading as JSON."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file")
        parser.add_argument("--explain", action="store_true")

    def handle(self, *, file: str, explain: bool = False, **_: Any) -> None:
        if status := main([file, *["--explain"] * explain]):
            sys.exit(status)
