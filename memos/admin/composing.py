"""Screens that write a draft for you."""

from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.views.decorators.http import require_POST

from adjustments.events.compose import Plan
from adjustments.events.facts import EXAMPLES, read_facts
from adjustments.money import plain
from adjustments.terms import Kind
from memos.inputs import DayInput, ListInput, SymbolInput, parse_figure
from memos.models import Memo
from memos.web.screens import dedupe_submit, go_to, reporting, screen, url_of, user_of
from memos.workflow.drafting.composing import compose_draft, confirm_anticipated
from memos.workflow.drafting.knock_on import draft_knock_on

_DRAFTED = "These terms are a proposal. Check them against the official memo before you publish."
_AGAIN = (
    "This works the event out on the terms that now come before it, and drafts the result as a "
    "correction of the memo. The symbol stays the same."
)
_KEPT_FROM_SERIES = ("symbol", "effective_date", "symbol_date", "accelerated_to")


class DatesForm(forms.Form):
    effective_date = DayInput()
    symbol = SymbolInput(
        required=False,
        label="New symbol",
        help_text="Blank for the one announced, or else a suggestion.",
    )
    symbol_date = DayInput(required=False, label="New symbol from", help_text="If it is later.")
    date = DayInput(
        required=False,
        label="Date of the memo",
        help_text="Blank for today, or for the effective date if that is past.",
    )

    def plan(self) -> Plan:
        given = {k: v for k, v in self.cleaned_data.items() if v and k in Plan.__slots__}
        today = timezone.localdate()
        return Plan(**{"date": min(today, given.get("effective_date", today)), **given})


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


def compose(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """With `pk`, that memo is composed again, on the terms that now come before it."""
    composed = Memo.objects.published().filter(source=Memo.Source.COMPOSED)
    again = get_object_or_404(composed, pk=pk) if pk else None
    form = ComposeForm(request.POST or None, initial=_as_composed(again) if again else None)
    if form.is_valid():
        with reporting(request, form):
            event, roots = form.cleaned_data["event"], list(form.cleaned_data["roots"])
            write = partial(compose_draft, event, roots, form.plan(), user_of(request), again)
            draft = dedupe_submit(request, write)
            messages.success(request, _DRAFTED)
            return go_to(draft)
    examples = [(kind.label, text) for kind, text in EXAMPLES.items()]
    return screen(
        request,
        "compose",
        f"Compose memo {again.ref} again" if again else "Compose from an event",
        intro=again and _AGAIN,
        back=again and url_of(again),
        form=form,
        examples=examples,
        button="Write the draft",
    )


def _as_composed(memo: Memo) -> dict[str, Any]:
    """The form as it was filled in. It has no facts if staff have since changed the figures."""
    value = memo.as_published()
    initial = {"issuer": value.issuer, "date": value.date, "kind": value.kinds[0], **memo.facts}
    for first in value.series[:1]:
        initial |= {name: getattr(first, name) for name in _KEPT_FROM_SERIES}
        initial["roots"] = [each.old_symbol for each in value.series]
        initial["strikes"] = " ".join(plain(old) for old, _ in first.strikes)
    return initial


def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    form = DatesForm(request.POST or None)
    if form.is_valid():
        with reporting(request, form):
            draft = dedupe_submit(
                request, lambda: confirm_anticipated(memo, form.plan(), user_of(request))
            )
            messages.success(request, _DRAFTED)
            if memo.series.filter(symbol="").exists() and not form.cleaned_data["symbol"]:
                messages.warning(request, "No new symbol was announced, so this one is a guess.")
            return go_to(draft)
    intro = f"This drafts the adjustment with the terms of “{memo}”, which it will supersede."
    title = "Turn into the adjustment"
    context = {"form": form, "intro": intro, "button": "Write the draft", "back": url_of(memo)}
    return screen(request, "form", title, **context)


@require_POST
def knock_on(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo.objects.published(), pk=pk)
    with reporting(request):
        memo = draft_knock_on(memo, request.POST.get("root", ""), user_of(request))
        messages.success(request, _DRAFTED)
    return go_to(memo)
