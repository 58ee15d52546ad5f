"""Requests that wait for a second person, and the messages on one's own desk."""

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern

from memos.admin.confirm_action import done
from memos.models import Proposal
from memos.web.screens import SeenWithMemos, go_to, reporting, screen, typed_text, user_of
from memos.workflow.amending import approvals
from memos.workflow.permissions import may, require
from memos.workflow.staff_notifications import dismiss_messages


@admin.register(Proposal)
class ProposalAdmin(SeenWithMemos):
    list_display = ["title", "reason", "by", "created_at", "state"]
    list_display_links = ["title"]
    list_filter = ["state"]
    list_select_related = ["by"]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/change/", self.weigh, "view_memo", "change"),
            self.route("dismiss/<int:through>/", self.dismiss, "view_memo"),
            *super().get_urls(),
        ]

    def weigh(self, request: HttpRequest, pk: int) -> HttpResponse:
        row, user, effect = get_object_or_404(Proposal, pk=pk), user_of(request), None
        act = approvals.act_of(row)
        if request.method == "POST":
            require(user, act.permission)
            with reporting(request):
                if request.POST.get("action") == "approve":
                    shown = request.POST.get("shown", "")
                    return done(request, act, approvals.approve_proposal(row, user, shown))
                reason = typed_text(request, "reason")
                approvals.send_proposal_back(row, reason, user)
                messages.success(request, "Nothing was changed, and the request is closed.")
            return go_to(row)
        waiting = row.state == Proposal.State.WAITING
        with reporting(request):
            effect = approvals.effect_of(act) if waiting else None
        may_close = waiting and may(user, act.permission)
        return screen(request, "proposal", row.title, row=row, effect=effect, may_close=may_close)

    def dismiss(self, request: HttpRequest, through: int) -> HttpResponse:
        if request.method != "POST":
            return HttpResponseNotAllowed(["POST"])
        dismiss_messages(user_of(request), through)
        return redirect("admin:index")
