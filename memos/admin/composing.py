"""Screens that write a draft for you."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.http import require_POST

from adjustments.events.compose import Plan
from adjustments.events.facts import EXAMPLES, read_facts
from adjustments.terms import Kind
from memos.inputs import DayInput, ListInput, SymbolInput, parse_figure
from memos.models import Memo
from memos.web.screens import dedupe_submit, go_to, reporting, screen, user_of
from memos.workflow.drafting.composing import compose_draft, confirm_anticipated
from memos.workflow.drafting.knock_on import draft_knock_on

_DRAFTED = "These terms are a proposal. Check them against the official memo before you publish."


class DatesForm(forms.Form):
    effective_date = DayInput()
    symbol = SymbolInput(
        required=False, label="New symbol", help_text="Blank to keep the one announced."
    )
    symbol_date = DayInput(required=False, label="New symbol from", help_text="If it is later.")
    date = DayInput(label="Date of the memo", initial=timezone.localdate)

    def plan(self) -> Plan:
        return Plan(**{k: v for k, v in self.cleaned_data.items() if v and k in Plan.__slots__})


class ComposeForm(DatesForm):
    kind = forms.TypedChoiceField(
        label="Event", choices=[(kind.value, kind.label) for kind in EXAMPLES], coerce=Kind
    )
    ticker = SymbolInput(label="Ticker", help_text="Of the security that the event happens to.")
    issuer = forms.CharField(required=False, label="Company")
    facts = forms.CharField(required=False, max_length=600, label="For each share")
    roots = ListInput(label="Option symbol", help_text="With any FLEX twins: NBL, 1NBL.")
    effective_date = DayInput(required=False, help_text="Blank for an anticipated memo.")
    symbol = SymbolInput(required=False, label="New symbol", help_text="Blank for a suggestion.")
    accelerated_to = DayInput(
        required=False,
        label="Early expiry",
        help_text="Where only cash is left. Blank to count it from the day of closing.",
    )
    strikes = forms.CharField(
        required=False,
        label="Strikes now listed",
        help_text="Separated by spaces, for the table of a split or dividend.",
    )

    field_order = ["kind", "issuer", "ticker", "roots", "facts"]

    def clean_strikes(self) -> list[Decimal]:
        return [parse_figure(word.rstrip(",;")) for word in self.cleaned_data["strikes"].split()]

    def clean(self) -> None:
        data: dict[str, Any] = self.cleaned_data
        if data.get("accelerated_to") and not data.get("effective_date"):
            self.add_error("accelerated_to", "Give the effective date too, or leave this blank.")
        if {"kind", "ticker", "facts"} <= data.keys():
            try:
                data["event"] = read_facts(data["kind"], data["ticker"], data["facts"])
            except ValueError as problem:
                self.add_error("facts", str(problem))


def compose(request: HttpRequest) -> HttpResponse:
    form = ComposeForm(request.POST or None)
    if form.is_valid():
        with reporting(request, form):
            event, roots = form.cleaned_data["event"], list(form.cleaned_data["roots"])
            draft = dedupe_submit(
                request, lambda: compose_draft(event, roots, form.plan(), user_of(request))
            )
            messages.success(request, _DRAFTED)
            return go_to(draft)
    examples = [(kind.label, text) for kind, text in EXAMPLES.items()]
    return screen(
        request,
        "compose",
        "Compose from an event",
        form=form,
        examples=examples,
        button="Write the draft",
    )


def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    form = DatesForm(request.POST or None)
    if form.is_valid():
        with reporting(request, form):
            draft = dedupe_submit(
                request, lambda: confirm_anticipated(memo, form.plan(), user_of(request))
            )
            messages.success(request, _DRAFTED)
            return go_to(draft)
    intro = f"This drafts the adjustment with the terms of “{memo}”, which it will supersede."
    title = "Turn into the adjustment"
    return screen(
        request, "form", title, form=form, intro=intro, button="Write the draft", back=memo
    )


@require_POST
def knock_on(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo.objects.published(), pk=pk)
    with reporting(request):
        memo = draft_knock_on(memo, request.POST.get("root", ""), user_of(request))
        messages.success(request, _DRAFTED)
    return go_to(memo)
