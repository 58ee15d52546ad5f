"""Tasks, what is put away, retired roots and the site's own settings."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.defaultfilters import pluralize
from django.urls import URLPattern, reverse

from adjustments.differences import Difference
from memos import outbox
from memos.admin import confirm_action
from memos.models import Batch, Finalization, Job, PutAway, Retirement, SiteSettings
from memos.web.screens import (
    ReadOnlyAdmin,
    SeenWithMemos,
    StaffAdmin,
    go_to,
    link,
    screen,
    time_text,
    url_of,
    user_of,
)
from memos.workflow import putting_away, tasks
from memos.workflow.audit_log import log
from memos.workflow.permissions import may, require


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["task", "state", "tries", "created_at", "error"]
    list_filter = ["state"]
    actions = ["retry", "dismiss"]

    def get_urls(self) -> list[URLPattern]:
        own = self.route("<int:pk>/change/", self.page, "view_job", "change")
        return [own, *super().get_urls()]

    @admin.display
    def task(self, job: Job) -> str:
        return outbox.in_words(job)

    @admin.display
    def tries(self, job: Job) -> int:
        return job.attempts

    def page(self, request: HttpRequest, pk: int) -> HttpResponse:
        job = get_object_or_404(Job, pk=pk)
        if request.method == "POST":
            act = self.dismiss if request.POST.get("action") == "dismiss" else self.retry
            require(user_of(request), "change_job")
            act(request, Job.objects.filter(pk=pk))
            return go_to(job)
        return screen(request, "task", outbox.in_words(job), job=job, about=_subject_of(job))

    def has_retry_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "change_job")

    @admin.action(description="Retry the selected failed tasks", permissions=["retry"])
    def retry(self, request: HttpRequest, queryset: QuerySet[Job]) -> None:
        for job in (failed := queryset.filter(state=Job.State.FAILED)):
            tasks.retry_task(job, user_of(request))
        messages.info(request, f"{len(failed):,} task{pluralize(len(failed))} queued again.")

    @admin.action(
        description="Dismiss the selected failed tasks, except notices", permissions=["retry"]
    )
    def dismiss(self, request: HttpRequest, queryset: QuerySet[Job]) -> None:
        for job in (failed := queryset.filter(state=Job.State.FAILED).exclude(kind="notice")):
            tasks.dismiss_task(job, user_of(request))
        messages.info(request, f"{len(failed):,} task{pluralize(len(failed))} dismissed.")


def _subject_of(job: Job) -> str:
    """A link to what a task is about, where that has a page."""
    rows = (
        Finalization.objects.filter(job=job).first(),
        Batch.objects.filter(pk=job.payload.get("batch_id")).first(),
        getattr(job, "delivery", None),
    )
    return next((link(url_of(row), row) for row in rows if row), "")


@admin.register(PutAway)
class PutAwayAdmin(SeenWithMemos):
    list_title = "Put away"
    list_display = ["label", "reason", "by", "at"]
    actions = ["bring_back"]

    @admin.action(description="Bring the selected back to the desk", permissions=["publish"])
    def bring_back(self, request: HttpRequest, queryset: QuerySet[PutAway]) -> None:
        for row in queryset:
            putting_away.bring_back(row, user_of(request))
        messages.success(request, "Whatever still needs doing is on the desk again.")


@admin.register(Retirement)
class RetirementAdmin(ReadOnlyAdmin):
    list_display = ["symbol", "date", "reason", "recorded_at", "undone"]
    list_display_links = None
    search_fields = ["=symbol"]
    search_help_text = "A symbol."

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "add_retirement")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("add/", confirm_action.retire, "add_retirement", "add"),
            self.route("<int:pk>/undo/", confirm_action.unretire, "add_retirement"),
            *super().get_urls(),
        ]

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [*self.list_display, *(["undo"] if self.has_add_permission(request) else [])]

    @admin.display
    def undone(self, row: Retirement) -> str:
        return f"{time_text(row.undone_at)}: {row.undone_because}" if row.undone_at else "No"

    @admin.display
    def undo(self, row: Retirement) -> str:
        url = reverse("admin:memos_retirement_unretire", args=[row.pk])
        return "" if row.undone_at else link(url, "Undo it")


@admin.register(SiteSettings)
class SiteSettingsAdmin(StaffAdmin):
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

    def response_change(self, request: HttpRequest, obj: SiteSettings) -> HttpResponse:
        messages.success(request, "The settings are saved.")
        return redirect("admin:index")

    def save_model(self, request: HttpRequest, obj: SiteSettings, form: Any, change: Any) -> None:
        obj.save()
        changes = [
            Difference(name, form.initial[name], getattr(obj, name)) for name in form.changed_data
        ]
        log(user_of(request), "edited", obj, changes=changes)
