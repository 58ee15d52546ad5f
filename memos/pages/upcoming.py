"""What is still to come: events from today on, proposals, and cash that is not yet fixed."""

from itertools import groupby

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from adjustments.calendar import DAY
from adjustments.history.steps import Step
from adjustments.symbols import base_root, flex_prefix
from adjustments.terms import Series
from adjustments.twins import group_twins
from memos.store.queries.events import event_groups
from memos.store.queries.lookup import companies
from memos.store.queries.pending import all_pending
from memos.store.queries.upcoming import anticipated
from memos.store.queries.watches import roots_watched
from memos.web.responses import page
from memos.web.watch_list import SymbolsField


class WatchForm(forms.Form):
    symbols = SymbolsField(required=False)


@require_safe
def upcoming(request: HttpRequest) -> HttpResponse:
    form, today = WatchForm(request.GET), timezone.localdate()
    symbols = form.cleaned_data["symbols"] if form.is_valid() else []
    roots, steps = roots_watched(symbols), anticipated()
    if roots:
        steps = [step for step in steps if step.terms and roots.intersection(step.terms.roots)]
    days = groupby(event_groups(today, roots=roots), lambda each: each.first.date)
    proposals = _by_memo(steps)
    return page(
        request,
        "upcoming",
        400 if form.errors else 200,
        days=[(day, list(groups)) for day, groups in days],
        near={today: "Today", today + DAY: "Tomorrow"},
        proposals=proposals,
        companies=companies(ref for ref, _ in proposals),
        symbols=symbols,
        typed=request.GET.get("symbols", ""),
        error=" ".join(map(str, form.errors.get("symbols", ()))),
    )


def _by_memo(steps: list[Step]) -> list[tuple[str, list[Series]]]:
    """Each memo's proposed terms, with those of a root and its twins together."""
    terms: dict[str, list[Series]] = {}
    for step in sorted(steps, key=lambda step: (base_root(step.symbol), flex_prefix(step.symbol))):
        terms.setdefault(step.memo or "", []).extend([step.terms] if step.terms else [])
    return [(ref, alike) for ref, series in terms.items() for alike in group_twins(series)]


@require_safe
def pending(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    return page(request, "pending", waiting=all_pending(today), today=today)
