"""Pricing a pending fraction, and following its notice."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils import timezone

from adjustments.pricing import holdings
from memos.inputs import DayInput, FigureInput
from memos.models import Finalization, Memo, PendingCashInLieu
from memos.store.documents import parse
from memos.store.pending import Pending, all_pending
from memos.web.screens import ReadOnlyAdmin, go_to, reporting, screen, user_of
from memos.workflow import notices
from memos.workflow.drafts import create_draft
from memos.workflow.notice_text import find_pending, write_notice
from memos.workflow.rules import Refusal, may, require
from memos.workflow.tasks import retry_task


class PricesForm(forms.Form):
    def __init__(self, data: Any, pending: Pending) -> None:
        super().__init__(data)
        series = pending.series[0]
        for leg in series.fractions:
            self.fields[f"price.{leg.ticker}"] = FigureInput(
                label=f"Price of one {leg.ticker} share"
            )
        self.fields["date"] = DayInput(label="Date fixed", initial=timezone.localdate)
        for ticker in holdings(series)[0]:
            self.fields[f"example.{ticker}"] = FigureInput(
                required=False,
                label=f"Example price of {ticker}",
                help_text="Optional. Used only in the notice's worked example.",
            )

    def figures(self, group: str) -> dict[str, Decimal]:
        entered = ((name.partition("."), value) for name, value in self.cleaned_data.items())
        return {
            ticker: value
            for (kind, _, ticker), value in entered
            if kind == group and value is not None
        }


@admin.register(PendingCashInLieu)
class PendingAdmin(ReadOnlyAdmin):
    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(user_of(request), "view_finalization")

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("", self.waiting, "view_finalization", "changelist"),
            self.route("<slug:root>/", self.finalize, "add_finalization"),
            self.route(
                "<slug:root>/correct/<int:pk>/", self.finalize, "add_finalization", "correct"
            ),
        ]

    def waiting(self, request: HttpRequest) -> HttpResponse:
        today = timezone.localdate()
        begun = Finalization.objects.filter(cancelled=False, notice=None).select_related("job")
        by_root = {row.root: row for row in begun}
        rows = [
            (each, (today - each.since).days, by_root.get(each.root)) for each in all_pending(today)
        ]
        return screen(request, "pending", "Pending cash in lieu", rows=rows)

    def finalize(self, request: HttpRequest, root: str, pk: int | None = None) -> HttpResponse:
        corrects = get_object_or_404(Memo.objects.published(), pk=pk) if pk else None
        try:
            pending = find_pending(root, corrects)
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            # A second click on Confirm lands here once the first has been dealt with.
            last = Finalization.objects.filter(root=root, cancelled=False).order_by("pk").last()
            return go_to(last) if last else redirect("admin:memos_pendingcashinlieu_changelist")
        form, notice, user = PricesForm(request.POST or None, pending), None, user_of(request)
        if form.is_valid():
            with reporting(request, form):
                prices, examples = form.figures("price"), form.figures("example")
                day, action = form.cleaned_data["date"], request.POST.get("action")
                notice = write_notice(root, prices, day, examples, corrects)
                if action == "draft":
                    return go_to(create_draft(notice, user, origin=Memo.Origin.COMPOSED))
                if action == "confirm":
                    shown = request.POST.get("shown", "")
                    return go_to(
                        notices.finalize(
                            root,
                            prices,
                            day,
                            user,
                            example_prices=examples,
                            corrects=corrects,
                            shown=shown,
                        )
                    )
        return screen(
            request,
            "finalize",
            f"Correct the price in {corrects.ref}" if corrects else f"Finalize {pending.root}",
            pending=pending,
            form=form,
            notice=notice,
            shown=notice and notices.figures_digest(notice),
        )


@admin.register(Finalization)
class FinalizationAdmin(ReadOnlyAdmin):
    list_display = ["root", "date", "priced", "entered_by", "status", "notice_ref"]
    list_select_related = ["job", "notice", "entered_by"]
    search_fields = ["=root"]

    @admin.display(description="Prices")
    def priced(self, row: Finalization) -> str:
        return ", ".join(f"{ticker} {price}" for ticker, price in row.prices.items())

    @admin.display(description="Notice")
    def notice_ref(self, row: Finalization) -> str:
        return row.notice.ref if row.notice else ""

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/change/", self.follow, "view_finalization", "change"),
            *super().get_urls(),
        ]

    def follow(self, request: HttpRequest, pk: int) -> HttpResponse:
        row, user = get_object_or_404(Finalization, pk=pk), user_of(request)
        if request.method == "POST":
            require(user, "add_finalization")
            with reporting(request):
                match request.POST.get("action"):
                    case "approve":
                        notices.approve_finalization(row, user)
                    case "cancel":
                        notices.cancel_finalization(row, user)
                    case "retry" if row.job:
                        retry_task(row.job, user)
            return go_to(row)
        notice = parse(row.notice.whole_document) if row.notice else None
        if row.status == "awaiting approval":
            with reporting(request):
                notice = notices.notice_of(row)
        return screen(request, "finalization", f"Cash in lieu for {row}", row=row, notice=notice)
