"""Fixing a pending fraction or estimated cash, and following its notice."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils import timezone

from adjustments.checks.slips import LONG_WAIT
from adjustments.describe import leg_text, listed
from adjustments.estimates import amount_entered
from adjustments.money import dollars
from adjustments.pricing import holdings
from memos.inputs import DayInput, FigureInput
from memos.models import Finalization, LogEntry, Memo, PendingCashInLieu
from memos.store.queries.pending import Pending, all_pending
from memos.web.screens import (
    ReadOnlyAdmin,
    dedupe_submit,
    go_to,
    reporting,
    screen,
    typed_text,
    user_of,
)
from memos.workflow.cash_in_lieu import notices
from memos.workflow.cash_in_lieu.finding import find_pending, fraction_text
from memos.workflow.cash_in_lieu.notice_text import write_notice
from memos.workflow.cash_in_lieu.price_checks import price_slips, to_confirm
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import may, require
from memos.workflow.tasks import retry_task


class PricesForm(forms.Form):
    def __init__(self, data: Any, pending: Pending, corrects: Memo | None = None) -> None:
        super().__init__(data)
        series = pending.series[0]
        old = {line.ticker: line.price for line in corrects.prices.all()} if corrects else {}
        fractions = [wait for wait in pending.waits if wait.is_fraction]
        by_ticker = defaultdict(list)
        for wait in fractions:
            by_ticker[wait.legs[-1].ticker].append(wait)
        # Where several things are pending, any of them may be left for another day.
        several = len(by_ticker) + bool(series.estimates) > 1
        later = "Leave it blank if it is not fixed yet." if several else ""
        for ticker, waits in by_ticker.items():
            was = old.get(ticker or "")
            hint = f"The notice has {dollars(was)}." if was else later
            self.fields[f"price.{ticker}"] = FigureInput(
                required=not several,
                label=f"Price of one {ticker} share",
                help_text=f"For {' or '.join(map(fraction_text, waits))}. {hint}",
            )
        alike = [wait for waits in by_ticker.values() if waits[1:] for wait in waits]
        if alike and not corrects:
            choices = [("", "Choose one"), *((wait.memo, fraction_text(wait)) for wait in alike)]
            self.fields["memo"] = forms.ChoiceField(
                choices=choices, required=False, label="Fraction that this price is for"
            )
        if series.estimates:
            was = amount_entered(corrects.as_published()) if corrects else None
            hint = later if was is None else f"The notice has {dollars(was)}."
            self.fields["cash"] = FigureInput(
                required=not several,
                label="Cash for one contract",
                help_text=f"In place of {listed(map(leg_text, series.estimates))}. {hint}",
            )
        today = timezone.localdate()
        # After a long wait, today is more likely the day of typing than that of the price.
        usual = today if today - pending.since <= LONG_WAIT else None
        self.fields["date"] = DayInput(
            label="Date fixed", initial=corrects.date if corrects else usual
        )
        checks = ", and a check on the price" if series.fractions else ""
        for ticker in holdings(series)[0]:
            self.fields[f"example.{ticker}"] = FigureInput(
                required=False,
                label=f"Example price of {ticker}",
                help_text=f"Optional. For the notice's worked example{checks}.",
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
            self.route("<slug:root>/", self.finalize, "view_finalization"),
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
        return screen(request, "pending", "Pending cash", rows=rows)

    def finalize(self, request: HttpRequest, root: str, pk: int | None = None) -> HttpResponse:
        if request.method == "GET" and not may(user_of(request), "add_finalization"):
            # The desk leads a viewer here too.
            return redirect("admin:memos_pendingcashinlieu_changelist")
        require(user_of(request), "add_finalization")
        corrects = get_object_or_404(Memo.objects.published(), pk=pk) if pk else None
        try:
            pending = find_pending(root, corrects)
        except ActionRefused as refusal:
            messages.warning(request, str(refusal))
            # A second click on Confirm lands here once the first has been dealt with.
            last = Finalization.objects.filter(root=root, cancelled=False).order_by("pk").last()
            return go_to(last) if last else redirect("admin:memos_pendingcashinlieu_changelist")
        form, preview = PricesForm(request.POST or None, pending, corrects), dict[str, Any]()
        if form.is_valid():
            with reporting(request, form):
                if made := _priced(request, form, root, corrects, preview):
                    return go_to(made)
        figure = "price" if corrects and corrects.prices.exists() else "amount"
        title = (
            f"Correct the {figure} in {corrects.ref}" if corrects else f"Finalize {pending.root}"
        )
        return screen(request, "finalize", title, pending=pending, form=form, **preview)


def _priced(
    request: HttpRequest,
    form: PricesForm,
    root: str,
    corrects: Memo | None,
    preview: dict[str, Any],
) -> Memo | Finalization | None:
    """Fills `preview` first, so that a refusal is shown beside it."""
    prices, examples, day = (
        form.figures("price"),
        form.figures("example"),
        form.cleaned_data["date"],
    )
    user, action = user_of(request), request.POST.get("action")
    cash, memo = form.cleaned_data.get("cash"), form.cleaned_data.get("memo") or None
    notice = write_notice(root, prices, day, examples, corrects, cash, memo)
    if action == "draft":
        return dedupe_submit(
            request, lambda: create_draft(notice, user, origin=Memo.Origin.COMPOSED)
        )
    findings = price_slips(notice, examples)
    effect = notices.effect_of(notice, [each.message for each in findings])
    odd = [each.message for each in to_confirm(findings, previewed=True)]
    preview.update(notice=notice, effect=effect, shown=notices.digest_of(notice, effect), odd=odd)
    unchecked = [each.message for each in findings if each.code == "unchecked_price"]
    warnings = [each for each in effect.warnings if each not in [*odd, *unchecked]]
    preview.update(unchecked=unchecked, warnings=warnings)
    if action != "confirm":
        return None
    return notices.finalize(
        root,
        prices,
        day,
        user,
        example_prices=examples,
        corrects=corrects,
        cash=cash,
        memo=memo,
        shown=request.POST.get("shown", ""),
        confirmation=typed_text(request, "confirmation"),
    )


@admin.register(Finalization)
class FinalizationAdmin(ReadOnlyAdmin):
    list_display = ["root", "date", "priced", "entered_by", "progress", "notice_ref"]
    list_select_related = ["job", "notice", "entered_by"]
    search_fields = ["=root"]
    search_help_text = "A root."

    @admin.display(description="Figures")
    def priced(self, row: Finalization) -> str:
        cash = [] if row.cash is None else [f"{dollars(row.cash)} cash"]
        return ", ".join(
            [*(f"{ticker} at ${price}" for ticker, price in row.prices.items()), *cash]
        )

    @admin.display(description="Notice")
    def notice_ref(self, row: Finalization) -> str:
        notice = row.latest_notice
        return f"{notice.ref}: {notice.standing}" if notice else ""

    @admin.display(description="Status")
    def progress(self, row: Finalization) -> str:
        return row.status.capitalize()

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
                        notices.approve_finalization(row, user, request.POST.get("shown", ""))
                    case "cancel":
                        notices.cancel_finalization(row, user, typed_text(request, "reason"))
                    case "retry" if row.job:
                        retry_task(row.job, user)
            return go_to(row)
        latest, preview = row.latest_notice, dict[str, Any]()
        notice = latest.as_published() if latest else None
        if row.status == "awaiting approval":
            with reporting(request):
                effect = notices.effect_of(notice := notices.notice_of(row), row.warnings)
                preview = {"effect": effect, "shown": notices.digest_of(notice, effect)}
        if row.cancelled:
            # An earlier release wrote the date in another way.
            names = [str(row), f"{row.root} on {row.date}"]
            entries = LogEntry.objects.filter(action="cancelled a price", target__in=names)
            preview["cancelled"] = entries.filter(at__gte=row.created_at).first()
        title = f"{'Cash in lieu' if row.cash is None else 'Cash'} for {row}"
        return screen(
            request, "finalization", title, row=row, latest=latest, notice=notice, **preview
        )
