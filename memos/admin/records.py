"""Tasks, the log, retired roots and the site's own settings."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.html import format_html

from adjustments.differences import Difference
from memos import outbox
from memos.admin import confirm_action
from memos.models import Job, LogEntry, Retirement, SiteSettings
from memos.rendering import short_date
from memos.web.screens import ReadOnlyAdmin, user_of
from memos.workflow import tasks
from memos.workflow.audit_log import log
from memos.workflow.permissions import may


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["task", "state", "attempts", "due_at", "error"]
    list_filter = ["state"]
    fields = ["task", "key", "state", "attempts", "error", "created_at", "due_at", "finished_at"]
    actions = ["retry", "dismiss"]

    @admin.display(ordering="key")
    def task(self, job: Job) -> str:
        return outbox.in_words(job)

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "change_job")

    @admin.action(description="Retry the selected failed tasks", permissions=["retry"])
    def retry(self, request: HttpRequest, queryset: QuerySet[Job]) -> None:
        for job in queryset.filter(state=Job.State.FAILED):
            tasks.retry_task(job, user_of(request))

    @admin.action(
        description="Dismiss the selected failed tasks, except notices", permissions=["retry"]
    )
    def dismiss(self, request: HttpRequest, queryset: QuerySet[Job]) -> None:
        for job in queryset.filter(state=Job.State.FAILED):
            tasks.dismiss_task(job, user_of(request))


@admin.register(LogEntry)
class LogAdmin(ReadOnlyAdmin):
    list_display = ["at", "who", "did", "about", "remark"]
    fields = ["at", "who", "did", "about", "remark", "before_and_after"]
    search_fields = ["=who", "target"]

    @admin.display
    def about(self, entry: LogEntry) -> str:
        return entry.target

    @admin.display
    def before_and_after(self, entry: LogEntry) -> str:
        return render_to_string("admin/memos/changes.html", {"rows": entry.plain_changes})


@admin.register(Retirement)
class RetirementAdmin(ReadOnlyAdmin):
    list_display = ["symbol", "date", "reason", "recorded_at", "undone"]
    list_display_links = None
    search_fields = ["=symbol"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "add_retirement")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("add/", confirm_action.retire, "add_retirement", "add"),
            self.route("<int:pk>/undo/", confirm_action.unretire, "add_retirement"),
            *super().get_urls(),
        ]

    @admin.display
    def undone(self, row: Retirement) -> str:
        if row.undone_at:
            return f"{short_date(timezone.localdate(row.undone_at))}. {row.undone_because}"
        url = reverse("admin:memos_retirement_unretire", args=[row.pk])
        return format_html('No. <a href="{}">Undo it</a>', url)


@admin.register(SiteSettings)
class SiteSettingsAdmin(admin.ModelAdmin[SiteSettings]):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_object(
        self, request: HttpRequest, object_id: str, from_field: Any = None
    ) -> SiteSettings:
        return SiteSettings.load()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return self.change_view(request, "1")

    def save_model(self, request: HttpRequest, obj: SiteSettings, form: Any, change: Any) -> None:
        obj.save()
        changes = [
            Difference(name, form.initial[name], getattr(obj, name)) for name in form.changed_data
        ]
        log(user_of(request), "edited", obj, changes=changes)
