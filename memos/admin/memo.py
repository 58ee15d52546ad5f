"""The list of memos, and the routes to everything that is done to one."""

from functools import partial
from itertools import islice
from typing import Any

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize
from django.urls import URLPattern

from adjustments.symbols import plain_ticker
from memos.admin import composing, confirm_action, memo_views
from memos.admin.editor.view import edit
from memos.admin.imports import upload
from memos.models import Memo, Mention, Series
from memos.search_words import folded
from memos.store.database.lock import writing
from memos.store.queries.search import MAX_QUERY_LENGTH, Search, matching
from memos.web.screens import MOST_COUNTED, ReadOnlyAdmin, reporting, screen, user_of
from memos.workflow.effects import rehearse
from memos.workflow.permissions import may
from memos.workflow.publishing import publish_several

# They are rehearsed and published under one hold of the write lock.
MOST_AT_ONCE = 100


@admin.register(Memo)
class MemoAdmin(ReadOnlyAdmin):
    list_display = ["reference", "status", "title", "date", "roots"]
    list_display_links = ["reference", "title"]
    list_filter = ["state", "origin", "anticipated"]
    sortable_by = []
    search_fields = ["subject"]
    search_help_text = "A number, a symbol or words."
    actions = ["publish_selected"]
    change_list_template = "admin/memos/memo_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("add/", edit, "add_memo", "add"),
            self.route("upload/", upload, "add_memo"),
            self.route("compose/", composing.compose, "add_memo"),
            self.route("<int:pk>/change/", memo_views.change, "view_memo"),
            self.route("<int:pk>/preview/", memo_views.preview, "view_memo"),
            self.route("<int:pk>/original/", memo_views.original, "view_memo"),
            self.route("<int:pk>/discard/", memo_views.discard, "delete_memo"),
            self.route("<int:pk>/correct/", memo_views.correct, "add_memo"),
            self.route("<int:pk>/send-alert/", memo_views.send_alert, "publish_memo"),
            self.route("<int:pk>/withdraw/", confirm_action.withdraw, "publish_memo"),
            self.route("<int:pk>/reinstate/", confirm_action.reinstate, "publish_memo"),
            self.route("<int:pk>/restore/", confirm_action.restore, "publish_memo"),
            self.route("<int:pk>/renumber/", confirm_action.renumber, "publish_memo"),
            self.route("<int:pk>/page/<int:number>/", memo_views.page, "view_memo"),
            self.route("<int:pk>/confirm/", composing.confirm, "add_memo"),
            self.route("<int:pk>/knock-on/", composing.knock_on, "add_memo"),
            self.route("", self.changelist_view, "view_memo", "changelist"),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Memo]:
        return Memo.objects.defer("document", "background", "doubts")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Memo], search_term: str
    ) -> tuple[QuerySet[Memo], bool]:
        term = search_term.replace("\0", "").strip()[:MAX_QUERY_LENGTH]
        if not term:
            return queryset, False
        name, drafts = term.upper().lstrip("#"), Memo.objects.drafts()
        number = int(name) if name.isdecimal() and len(name) < 10 else -1
        sources = [
            Memo.objects.filter(Q(number=number) | Q(local_ref=name or "-")).values_list("pk"),
            Mention.objects.filter(role=Mention.Role.SYMBOL, key=plain_ticker(name)).values_list(
                "memo"
            ),
            matching(Search(q=term)).values_list("pk"),
            Series.objects.filter(Q(symbol=name) | Q(old_symbol=name), memo__in=drafts).values_list(
                "memo"
            ),
        ]
        found = {pk for source in sources for (pk,) in source[: MOST_COUNTED // 10]}
        # Not `icontains`, which on SQLite knows the case of ASCII letters alone.
        part, subjects = folded(term), drafts.values_list("pk", "subject")
        titled = (pk for pk, subject in subjects if part and part in folded(subject))
        found.update(islice(titled, MOST_COUNTED // 10))
        return queryset.filter(pk__in=found), False

    @admin.display(description="Memo")
    def reference(self, memo: Memo) -> str:
        return str(memo.ref or memo.number or "Unnumbered")

    @admin.display(description="Subject")
    def title(self, memo: Memo) -> str:
        return memo.subject or "(no subject)"

    @admin.display(description="Symbols")
    def roots(self, memo: Memo) -> str:
        return " ".join(memo.symbols[:6])

    @admin.display
    def status(self, memo: Memo) -> str:
        if memo.open_errors:
            return f"Draft, {memo.open_errors} error{pluralize(memo.open_errors)}"
        if memo.is_draft and (memo.submitted_by_id or memo.sent_back):
            return "Draft, sent back" if memo.sent_back else "Draft, submitted"
        return memo.standing

    def has_publish_permission(self, request: HttpRequest) -> bool:
        return may(user_of(request), "publish_memo")

    @admin.action(description="Publish the selected drafts", permissions=["publish"])
    def publish_selected(self, request: HttpRequest, queryset: Any) -> HttpResponse | None:
        drafts = list(queryset.drafts().order_by("pk")[: MOST_AT_ONCE + 1])
        if len(drafts) > MOST_AT_ONCE:
            messages.error(request, f"Select at most {MOST_AT_ONCE} drafts, or use a bulk import.")
            return None
        with writing():
            effect = rehearse(partial(publish_several, drafts, user_of(request)))
            if shown := request.POST.get("shown"):
                with reporting(request):
                    effect.confirm(shown)
                    count = publish_several(drafts, user_of(request))
                    messages.success(request, f"Published {count} memo{pluralize(count)}.")
                    return None
        title = "Publish the selected drafts"
        return screen(request, "publish_selected", title, drafts=drafts, effect=effect)
