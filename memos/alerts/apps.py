from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AlertsConfig(AppConfig):
    name = "memos.alerts"

    def ready(self) -> None:
        from memos.alerts.fan_out import on_change, readers_of
        from memos.alerts.mail.sending import setup_warning
        from memos.alerts.mail.staff import on_told
        from memos.alerts.roles import extend_groups
        from memos.alerts.webhooks.managing import missed_warning
        from memos.web.screens import checking_setup
        from memos.workflow.change_feed import changed, finding_readers
        from memos.workflow.staff_notifications import told

        # It registers outbox handlers.
        import_module("memos.alerts.mail.subscribing")
        changed.connect(on_change)
        finding_readers.connect(readers_of)
        told.connect(on_told)
        checking_setup.connect(setup_warning)
        checking_setup.connect(missed_warning)
        post_migrate.connect(extend_groups, sender=self)
