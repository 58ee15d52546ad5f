"""The list of memos, and the routes to everything that is done to one."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize
from django.urls import URLPattern

from memos.admin import composing, confirm_action, memo_views, searching
from memos.admin.conflicts import conflict
from memos.admin.editor.view import edit
from memos.admin.uploading import upload
from memos.models import Memo
from memos.web.screens import QueryFilter, ReadOnlyAdmin, reporting, screen, user_of
from memos.workflow.drafting.drafts import errors_now
from memos.workflow.effects import Effect
from memos.workflow.publishing import publish_several
from memos.workflow.selected_drafts import effect_of_several

# They are rehearsed and published within one request.
MOST_AT_ONCE = 100
SYMBOLS_SHOWN = 6


class StandingFilter(QueryFilter):
    title = parameter_name = "standing"

    def options(self) -> dict[str, tuple[str, Q]]:
        stands = Q(ended_at=None) & ~Q(state=Memo.State.DRAFT)
        # `overtaken` misses a memo that another names as superseded. Its list entry has both.
        superseded = Q(listing__contains='"standing":"superseded"')
        return {
            "draft": ("Draft", Q(state=Memo.State.DRAFT)),
            "current": ("Published", stands & Q(overtaken="") & ~superseded),
            "superseded": ("Superseded", stands & superseded),
            "called_off": ("Called off", stands & Q(overtaken="called_off")),
            "withdrawn": ("Withdrawn", Q(state=Memo.State.WITHDRAWN, renumbered_to="")),
        }

    def queryset(self, request: HttpRequest, queryset: Any) -> QuerySet[Any]:
        # Links from earlier releases filter by state, and may ask for any version.
        asked = self.value() in self.options() or "state__exact" in request.GET
        return super().queryset(request, queryset) if asked else queryset.one_of_each()


@admin.register(Memo)
class MemoAdmin(ReadOnlyAdmin):
    list_display = ["reference", "title", "status", "date", "roots"]
    list_display_links = ["reference", "title"]
    list_filter = [StandingFilter, "origin", "anticipated"]
    search_fields = ["subject"]
    search_help_text = (
        f"A number, symbol, ticker or CUSIP. Words find the newest {searching.MOST_BY_WORDS}."
    )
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
            self.route("<int:pk>/compose-again/", composing.compose, "add_memo", "compose_again"),
            self.route("conflict/<slug:symbol>/", conflict, "view_memo"),
            self.route("<int:pk>/knock-on/", composing.knock_on, "add_memo"),
            self.route("", self.changelist_view, "view_memo", "changelist"),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Memo]:
        correction = Memo.objects.drafts().filter(corrects=OuterRef("pk"))
        memos = Memo.objects.defer("document", "background", "doubts", "site_text")
        return memos.annotate(being_corrected=Exists(correction))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Memo], search_term: str
    ) -> tuple[QuerySet[Memo], bool]:
        term = searching.clean_term(search_term)
        return queryset.filter(pk__in=searching.memos_found(term)) if term else queryset, False

    @admin.display(description="Memo")
    def reference(self, memo: Memo) -> str:
        return memo.short_name

    @admin.display(description="Subject")
    def title(self, memo: Memo) -> str:
        return memo.subject or "(no subject)"

    @admin.display(description="Symbols")
    def roots(self, memo: Memo) -> str:
        more = len(memo.symbols) - SYMBOLS_SHOWN
        return " ".join(memo.symbols[:SYMBOLS_SHOWN]) + (f" and {more} more" if more > 0 else "")

    @admin.display(description="Standing")
    def status(self, memo: Any) -> str:
        if not memo.is_draft:
            return f"{memo.standing}, being corrected" if memo.being_corrected else memo.standing
        draft = "Draft correction" if memo.corrects_id else "Draft"
        if errors := errors_now(memo):
            return f"{draft}, {errors} error{pluralize(errors)}"
        if memo.sent_back:
            return f"{draft}, sent back"
        return f"{draft}, submitted" if memo.submitted_by_id else draft

    @admin.action(description="Publish the selected drafts", permissions=["publish"])
    def publish_selected(self, request: HttpRequest, queryset: Any) -> HttpResponse | None:
        drafts = list(queryset.drafts().order_by("pk")[: MOST_AT_ONCE + 1])
        if len(drafts) > MOST_AT_ONCE:
            messages.error(request, f"Select at most {MOST_AT_ONCE} drafts, or use a bulk import.")
            return None
        effect = effect_of_several(drafts, user_of(request))
        if shown := request.POST.get("shown"):
            with reporting(request):
                effect.confirm(shown)
                self._publish_as_shown(request, drafts, effect)
                return None
        title = "Publish the selected drafts"
        return screen(request, "publish_selected", title, drafts=drafts, effect=effect)

    def _publish_as_shown(self, request: HttpRequest, drafts: list[Memo], effect: Effect) -> None:
        """Publishes the drafts in the effect, and names any that another writer has stopped."""
        shown = {change.memo_id for change in effect.changes}
        drafts = [draft for draft in drafts if draft.pk in shown]
        count = publish_several(drafts, user_of(request))
        messages.success(request, f"Published {count} memo{pluralize(count)}.")
        for draft in Memo.objects.drafts().filter(pk__in=shown):
            messages.warning(request, f"Not published, since a change came in between: {draft}.")
