from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import Truncator

from memos.alerts.models import Subscriber, Webhook
from memos.web.screens import StaffAdmin, user_of
from memos.workflow.audit_log import log


class ReaderAdmin(StaffAdmin):
    """The admin for those who get alerts: subscribers and webhooks."""

    @admin.display(description="Watching")
    def watching(self, row: Subscriber | Webhook) -> str:
        return Truncator(" ".join(row.symbols)).words(30) or "Every memo"

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        # Or `?secret__startswith=` would spell out a secret.
        return False

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        log(user_of(request), "deleted", obj)
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for row in queryset:
            self.delete_model(request, row)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        # A webhook's deliveries go with it, though nobody may delete one by itself.
        _, counts, _, protected = super().get_deleted_objects(objs, request)
        counts = {name: count for name, count in counts.items() if "relationship" not in name}
        return [str(row) for row in objs], counts, set(), protected
