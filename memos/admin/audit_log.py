"""The log: who did what, filtered by date, person and action, and exported."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.text import capfirst

from adjustments.calendar import DAY
from memos.admin import searching
from memos.inputs import DayInput
from memos.models import LogEntry
from memos.spreadsheet import csv_pieces
from memos.store.database.streaming import streamed
from memos.web.screens import ReadOnlyAdmin, link, time_text


class _ValueFilter(admin.SimpleListFilter):
    """Offers each value that its column holds."""

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        # DISTINCT would read the whole log. This takes one step along an index for each value.
        column, found = self.parameter_name or "", [""]
        values = LogEntry.objects.order_by(column).values_list(column, flat=True)
        while following := values.filter(**{f"{column}__gt": found[-1]}).first():
            found.append(following)
        return [(value, self.label_of(value)) for value in found[1:]]

    def label_of(self, value: str) -> str:
        return value

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        value = self.value()
        return queryset.filter(**{self.parameter_name or "": value}) if value else queryset


class PersonFilter(_ValueFilter):
    title, parameter_name = "person", "who"


class ActionFilter(_ValueFilter):
    title = parameter_name = "action"

    def label_of(self, value: str) -> str:
        return str(capfirst(value))


class _DayFilter(admin.SimpleListFilter):
    """A date that is typed, and taken in the site's zone."""

    template = "admin/day_filter.html"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return []

    def has_output(self) -> bool:
        return True

    def midnight(self) -> dt.datetime | None:
        try:
            day = DayInput(required=False).clean(self.value())
        except ValidationError as problem:
            raise IncorrectLookupParameters(problem) from None
        return timezone.make_aware(dt.datetime.combine(day, dt.time())) if day else None


class FromFilter(_DayFilter):
    title = parameter_name = "from"

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(at__gte=start) if (start := self.midnight()) else queryset


class ThroughFilter(_DayFilter):
    title = parameter_name = "through"

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(at__lt=start + DAY) if (start := self.midnight()) else queryset


@admin.register(LogEntry)
class LogAdmin(ReadOnlyAdmin):
    list_title = "Log"
    list_display = ["when", "who", "did", "about", "remark"]
    list_filter = [PersonFilter, ActionFilter, FromFilter, ThroughFilter]
    ordering = ["-at", "-pk"]
    fields = ["when", "who", "did", "about", "remark", "before_and_after"]
    search_fields = ["target"]
    search_help_text = "A memo's number or symbol, or words for what the entry is about."
    change_list_template = "admin/memos/log_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [self.route("export/", self.export, "view_logentry"), *super().get_urls()]

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[LogEntry], search_term: str
    ) -> tuple[QuerySet[LogEntry], bool]:
        if not (term := searching.clean_term(search_term)):
            return queryset, False
        of_memos = LogEntry.objects.filter(memo__in=searching.memos_found(term))
        others = LogEntry.objects.filter(memo=None, target__icontains=term)
        return queryset.filter(pk__in=of_memos.values("pk").union(others.values("pk"))), False

    @admin.display
    def when(self, entry: LogEntry) -> str:
        return time_text(entry.at)

    @admin.display
    def about(self, entry: LogEntry) -> str:
        if entry.memo_id is None:
            return entry.target
        return link(reverse("admin:memos_memo_change", args=[entry.memo_id]), entry.target)

    @admin.display
    def before_and_after(self, entry: LogEntry) -> str:
        return render_to_string("admin/memos/changes.html", {"rows": entry.plain_changes})

    def page_title(self, entry: LogEntry) -> str:
        return f"Log entry {entry.pk}"

    def export(self, request: HttpRequest) -> HttpResponseBase:
        """All the entries that the list's filters and search leave, as CSV."""
        try:
            entries = self.get_changelist_instance(request).queryset
        except IncorrectLookupParameters:
            return redirect("admin:memos_logentry_changelist")
        saved_as = {"Content-Disposition": 'attachment; filename="log.csv"'}
        pieces = csv_pieces(_rows(entries))
        return StreamingHttpResponse(pieces, "text/csv; charset=utf-8", headers=saved_as)


def _rows(entries: QuerySet[LogEntry]) -> Iterator[list[str]]:
    yield ["at", "who", "action", "about", "note", "changes"]
    for entry in streamed(entries):
        at = timezone.localtime(entry.at).isoformat(timespec="seconds")
        changes = (f"{name}: {was} -> {now}" for name, was, now in entry.plain_changes)
        yield [at, entry.who, entry.action, entry.target, entry.note, "\n".join(changes)]
