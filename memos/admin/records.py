"""Tasks, the log, retired roots and the site's own settings."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern
from django.utils import timezone

from adjustments.differences import Difference
from memos.inputs import DayInput, SymbolInput
from memos.models import Job, LogEntry, Retirement, SiteSettings
from memos.web.screens import ReadOnlyAdmin, reporting, screen, user_of
from memos.workflow import retiring, tasks
from memos.workflow.rules import log, may


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["key", "state", "attempts", "due_at", "error"]
    list_filter = ["state"]
    fields = ["key", "state", "attempts", "error", "created_at", "due_at", "finished_at"]
    actions = ["retry", "dismiss"]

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
    list_display = ["at", "who", "action", "target", "note"]
    fields = ["at", "who", "action", "target", "note", "before_and_after"]
    search_fields = ["=who", "target"]

    @admin.display
    def before_and_after(self, entry: LogEntry) -> str:
        return render_to_string("admin/memos/changes.html", {"rows": entry.changes})


class RetireForm(forms.Form):
    symbol = SymbolInput()
    date = DayInput(label="From", initial=timezone.localdate)
    reason = forms.CharField(max_length=500)


@admin.register(Retirement)
class RetirementAdmin(ReadOnlyAdmin):
    list_display = ["symbol", "date", "reason", "recorded_at", "undone_at"]
    list_display_links = None
    search_fields = ["=symbol"]
    actions = ["reinstate"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "add_retirement")

    def get_urls(self) -> list[URLPattern]:
        return [self.route("add/", self.retire, "add_retirement", "add"), *super().get_urls()]

    def retire(self, request: HttpRequest) -> HttpResponse:
        form = RetireForm(request.POST or None, initial=request.GET.dict())
        if form.is_valid():
            with reporting(request, form):
                data = form.cleaned_data
                row = retiring.retire(
                    data["symbol"], data["date"], data["reason"], user_of(request)
                )
                messages.success(request, f"Retired {row}.")
                return redirect("admin:memos_retirement_changelist")
        intro = "Its status will be “ended” from that date, until a later memo gives it new terms."
        return screen(request, "form", "Retire a root", form=form, intro=intro, button="Retire")

    @admin.action(description="Undo the selected retirements", permissions=["add"])
    def reinstate(self, request: HttpRequest, queryset: QuerySet[Retirement]) -> None:
        for row in queryset:
            retiring.reinstate(row, user_of(request))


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
