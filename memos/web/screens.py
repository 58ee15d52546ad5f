"""What the staff screens share."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Self, cast

from django.contrib import admin, messages
from django.contrib.admin.views.main import PAGE_VAR
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import Model, Q, QuerySet
from django.dispatch import Signal
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst

from memos.models import Memo
from memos.reading.result import UnreadableFile
from memos.store.database.lock import writing
from memos.store.records.documents import sha256
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import may, require
from memos.workflow.staff_notifications import url_of as url_of

# Counting every row is the one cost of a list that grows with the archive.
PAGES_AHEAD = 3

# A receiver returns a `DeskWarning`, or None.
checking_setup = Signal()


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def go_to(row: Model) -> HttpResponse:
    return redirect(url_of(row))


def link(url: str, text: object) -> SafeString:
    return format_html('<a href="{}">{}</a>', url, text)


def time_text(moment: dt.datetime) -> str:
    """A time as the admin's templates write it, with its zone."""
    return date_format(timezone.localtime(moment), "DATETIME_FORMAT")


def typed_text(request: HttpRequest, name: str) -> str:
    """What was posted in a field that no form cleans. PostgreSQL cannot store a NUL."""
    return request.POST.get(name, "").replace("\0", "").strip()


def screen(request: HttpRequest, template: str, title: str, /, **context: Any) -> HttpResponse:
    context = {**admin.site.each_context(request), "title": title, **context}
    return render(request, f"admin/memos/{template}.html", context)


def dedupe_submit(request: HttpRequest, make: Callable[[], Memo]) -> Memo:
    """Makes a draft only once, though a double click sends its form twice.

    The form's CSRF token tells a double click from the same text typed again.
    """
    digest = sha256(repr((request.user.pk, request.path, sorted(request.POST.lists()))))
    with writing():
        draft = Memo.objects.drafts().filter(form_sha256=digest).first() or make()
        Memo.objects.filter(pk=draft.pk).update(form_sha256=digest)
    return draft


once = dedupe_submit  # Its released name.


@contextmanager
def reporting(request: HttpRequest, form: BaseForm | None = None) -> Iterator[None]:
    """Show a refusal on the form, or as a message, and carry on after the block."""
    try:
        yield
    except (ActionRefused, UnreadableFile) as refusal:
        if form and form.is_bound:
            findings = refusal.findings if isinstance(refusal, ActionRefused) else ()
            form.add_error(None, [*dict.fromkeys([str(refusal), *(f.message for f in findings)])])
        else:
            messages.error(request, str(refusal))


class CappedPaginator(Paginator[Any]):
    """Counts only a few pages past the one that is asked for, so that a list's cost is flat.

    Each page leads on to the next, to the very last row.
    """

    page_asked = 1

    def asking_for(self, page: str) -> Self:
        self.page_asked = int(page) if page.isdecimal() and len(page) < 8 else 1
        return self

    @property
    def most_counted(self) -> int:
        return (self.page_asked + PAGES_AHEAD) * self.per_page

    @cached_property
    def count(self) -> int:
        rows = cast(QuerySet[Any], self.object_list)
        return rows.order_by().values("pk")[: self.most_counted + 1].count()


class StaffAdmin(admin.ModelAdmin[Any]):
    """What every list and form shares: its title, its paging and its routes."""

    list_title = ""
    list_per_page = 50
    list_max_show_all = 0
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    @property
    def menu_name(self) -> str:
        return self.list_title or str(capfirst(self.opts.verbose_name_plural))

    def get_empty_value_display(self) -> SafeString:
        return SafeString()

    def get_paginator(
        self, request: HttpRequest, queryset: Any, per_page: int, *args: Any, **kwargs: Any
    ) -> CappedPaginator:
        return CappedPaginator(queryset, per_page).asking_for(request.GET.get(PAGE_VAR, ""))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": self.menu_name, **(extra_context or {})})

    def page_title(self, row: Any) -> str:
        return str(row)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        row = context["original"]
        title = self.page_title(row) if row else f"Add a {self.opts.verbose_name}"
        context.update(title=title, subtitle=None)
        context.update(show_save_and_continue=False, show_save_and_add_another=False)
        return super().render_change_form(request, context, *args, **options)

    def route(
        self, pattern: str, view: Callable[..., HttpResponseBase], permission: str, name: str = ""
    ) -> URLPattern:
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            require(user_of(request), permission)
            return view(request, **arguments)

        name = f"{self.opts.app_label}_{self.opts.model_name}_{name or view.__name__}"
        return path(pattern, self.admin_site.admin_view(guarded), name=name)


class ReadOnlyAdmin(StaffAdmin):
    """Django's own add, change and delete would go around the workflow's checks and its log."""

    ordering = ["-pk"]
    sortable_by = []

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_publish_permission(self, request: HttpRequest) -> bool:
        """For the actions that only an approver is offered."""
        return may(user_of(request), "publish_memo")


class SeenWithMemos(ReadOnlyAdmin):
    """These need no permissions of their own, so the groups of an existing site need no change."""

    list_display_links: Any = None

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(user_of(request), "view_memo")


class QueryFilter(admin.SimpleListFilter):
    """A filter whose `options` are each a label and a condition, by their value in the address."""

    def options(self) -> Mapping[str, tuple[str, Q]]:
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(value, label) for value, (label, _) in self.options().items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        chosen = self.options().get(self.value() or "")
        return queryset.filter(chosen[1]) if chosen else queryset
