from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from memos.accounts.audit import logged


class Command(createsuperuser.Command):
    @logged(None)
    def handle(self, *args: Any, **options: Any) -> str | None:
        return super().handle(*args, **options)
