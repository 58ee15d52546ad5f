"""History's questions and staff's answers, and the answers that an upgrade changed."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.template.defaultfilters import linebreaksbr
from django.urls import URLPattern, reverse

from memos.admin.confirm_action import done
from memos.admin.conflicts import said_of
from memos.models import ChangedAnswer, Decision
from memos.rendering import symbol_url
from memos.web.screens import QueryFilter, SeenWithMemos, link, reporting, screen, user_of
from memos.workflow.amending import approvals, deciding
from memos.workflow.amending.actions import Decide
from memos.workflow.errors import ActionRefused

_SEPARATE = "separate"


class AnswerForm(forms.Form):
    answer = forms.ChoiceField(error_messages={"required": "Choose one of the answers."})
    note = forms.CharField(required=False, max_length=500, label="How you know")

    def __init__(self, request: HttpRequest, candidates: tuple[str, ...]) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        field: Any = self.fields["answer"]
        field.choices = [(each, each) for each in (*candidates, _SEPARATE)]


@admin.register(Decision)
class DecisionAdmin(SeenWithMemos):
    list_display = ["decision", "note", "by", "recorded_at", "undone_at"]
    search_fields = ["=memo", "=root"]
    search_help_text = "A memo's number, or a root."

    def get_urls(self) -> list[URLPattern]:
        own = self.route("question/<slug:ref>/<slug:root>/", self.question, "view_memo")
        return [own, *super().get_urls()]

    @admin.display
    def decision(self, row: Decision) -> str:
        url = reverse("admin:memos_decision_question", args=[row.memo, row.root])
        return link(url, row)

    def question(self, request: HttpRequest, ref: str, root: str) -> HttpResponse:
        try:
            found = deciding.asked(ref, root)
        except ActionRefused as refusal:
            raise Http404(str(refusal)) from None
        candidates = found.question.candidates
        form = AnswerForm(request, candidates)
        if form.is_valid():
            with reporting(request, form):
                given, note = form.cleaned_data["answer"], form.cleaned_data["note"]
                act = Decide(ref, root, None if given == _SEPARATE else given)
                shown = request.POST.get(f"shown.{given}", "")
                return done(request, act, approvals.perform(act, note, user_of(request), shown))
        chosen = request.POST.get("answer") or (found.answer and (found.answer.joins or _SEPARATE))
        answers = [
            {
                "value": joins or _SEPARATE,
                "label": f"The same event as memo {joins}" if joins else "Another event",
                "chosen": chosen == (joins or _SEPARATE),
                "effect": approvals.effect_of(Decide(ref, root, joins)),
            }
            for joins in (*candidates, None)
        ]
        title = f"Is memo {ref} about the same event as memo {' or '.join(candidates)}?"
        memos = [(memo, said_of(memo, root)) for memo in found.memos]
        return screen(
            request, "question", title, asked=found, memos=memos, answers=answers, form=form
        )


class SeenFilter(QueryFilter):
    title = parameter_name = "seen"

    def options(self) -> dict[str, tuple[str, Q]]:
        return {"no": ("Not yet", Q(seen_at=None)), "yes": ("Yes", ~Q(seen_at=None))}


@admin.register(ChangedAnswer)
class ChangedAnswerAdmin(SeenWithMemos):
    list_display = ["root", "was", "now", "seen_at"]
    list_filter = [SeenFilter]
    search_fields = ["=symbol"]
    search_help_text = "A symbol."
    ordering = ["symbol"]
    actions = ["mark_seen"]

    @admin.display(description="Symbol")
    def root(self, row: ChangedAnswer) -> str:
        return link(symbol_url(row.symbol), row.symbol)

    @admin.display(description="Before the upgrade")
    def was(self, row: ChangedAnswer) -> str:
        return linebreaksbr(row.before or "Nothing", autoescape=True)

    @admin.display
    def now(self, row: ChangedAnswer) -> str:
        return linebreaksbr(row.after or "Nothing", autoescape=True)

    @admin.action(description="Mark the selected as seen", permissions=["publish"])
    def mark_seen(self, request: HttpRequest, queryset: QuerySet[ChangedAnswer]) -> None:
        deciding.mark_seen(list(queryset.values_list("pk", flat=True)), user_of(request))
