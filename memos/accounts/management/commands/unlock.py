from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError

from memos.accounts import two_step
from memos.accounts.audit import logged
from memos.accounts.lockout import unlock


class Command(BaseCommand):
    help = "Let a user back in after too many failed sign-ins, or the loss of their app."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--lost-app", action="store_true", help="turn off two-step sign-in")

    def handle(self, *, username: str, lost_app: bool, **_: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user {username}.")
        self.stdout.write("Unlocked." if unlock(user, None) else "There were no failed sign-ins.")
        if lost_app:
            with logged(None):
                two_step.turn_off(user)
            self.stdout.write("Two-step sign-in is off.")
