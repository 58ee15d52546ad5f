"""What the staff screens share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.dispatch import Signal
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.text import capfirst

from memos.models import Memo
from memos.reading.result import UnreadableFile
from memos.store.database.lock import writing
from memos.store.records.documents import sha256
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import may, require
from memos.workflow.staff_notifications import url_of as url_of

# Counting every row is the one cost of a list that grows with the archive.
MOST_COUNTED = 5000

# A receiver returns a sentence for the top of the desk, or None.
checking_setup = Signal()


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def go_to(row: Model) -> HttpResponse:
    return redirect(url_of(row))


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
    @cached_property
    def count(self) -> int:
        rows = cast(QuerySet[Any], self.object_list)
        return rows.order_by().values("pk")[:MOST_COUNTED].count()


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    """Django's own add, change and delete would go around the workflow's checks and its log."""

    paginator = CappedPaginator
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    list_per_page = 50
    ordering = ["-pk"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})

    def route(
        self, pattern: str, view: Callable[..., HttpResponse], permission: str, name: str = ""
    ) -> URLPattern:
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
            require(user_of(request), permission)
            return view(request, **arguments)

        name = f"memos_{self.opts.model_name}_{name or view.__name__}"
        return path(pattern, self.admin_site.admin_view(guarded), name=name)


class SeenWithMemos(ReadOnlyAdmin):
    """These need no permissions of their own, so the groups of an existing site need no change."""

    list_display_links: Any = None

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(user_of(request), "view_memo")
