"""What the commands that change memos share."""

from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from memos.models import Memo, SiteSettings
from memos.reading.result import UnreadableFile
from memos.store.upgrading import needs_migrating
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor

NOT_MIGRATED = "The database has not been migrated to this version. Run `occsite migrate` first."


def require_migrated() -> None:
    if needs_migrating():
        raise CommandError(NOT_MIGRATED)


def ensure_tables() -> None:
    """A command works on an empty database as `serve` does, but never upgrades one by surprise."""
    if Memo._meta.db_table not in connection.introspection.table_names():
        call_command("migrate", verbosity=0, wait=0)
    else:
        require_migrated()


class StaffCommand(BaseCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--user", help="act as this user, with their permissions")

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            ensure_tables()
            return super().execute(*args, **options)
        except (ActionRefused, UnreadableFile, PermissionDenied) as refusal:
            raise CommandError(str(refusal)) from None

    def actor(self, username: str | None) -> Actor:
        if username is None:
            if SiteSettings.load().two_person_rule:
                raise CommandError("The two-person rule is on, so say who you are with --user.")
            return None
        try:
            return User.objects.get(username=username, is_active=True)
        except User.DoesNotExist:
            raise CommandError(f"There is no active user {username}.") from None
