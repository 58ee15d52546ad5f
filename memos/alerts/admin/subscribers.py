from django.contrib import admin
from django.http import HttpRequest

from memos.alerts.admin.base import ReaderAdmin
from memos.alerts.models import Subscriber


@admin.register(Subscriber)
class SubscriberAdmin(ReaderAdmin):
    """Staff can remove an address. Only its owner can add it, or choose what it gets."""

    list_display = fields = ("email", "watching", "digest", "created_at")
    search_fields = ["email"]
    ordering = ["-pk"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Subscriber | None = None) -> bool:
        return False
