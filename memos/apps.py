from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class MemosConfig(AppConfig):
    name = "memos"

    def ready(self) -> None:
        from memos.store.upgrading import check_encoding
        from memos.web.screens import checking_setup
        from memos.workflow.importing.inbox import desk_warning
        from memos.workflow.roles import create_groups

        pre_migrate.connect(check_encoding, sender=self)
        post_migrate.connect(create_groups, sender=self)
        checking_setup.connect(desk_warning)
        # These register their outbox handlers.
        import_module("memos.workflow.cash_in_lieu.notices")
        import_module("memos.workflow.importing.bulk")
