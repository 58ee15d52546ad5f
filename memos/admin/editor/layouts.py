"""Which fields each kind of memo needs. The style sheet hides the rest while they are blank."""

from dataclasses import replace

from django.http import HttpRequest

from adjustments import terms
from adjustments.terms import Kind
from memos.models import Memo

LAYOUTS = {
    "deliverable": "Merger, spin-off, reverse split or symbol change",
    "strikes": "Split or dividend that changes strikes",
    "cash": "Cash merger",
    "settlement": "Cash in lieu or cash distribution settlement",
    "words": "No terms: a notice, cancellation, postponement or restriction",
    "all": "Anything: show every field",
}

# A field that is not here is in every layout.
_ONLY_IN = {
    "anticipated": "deliverable strikes cash",
    "references": "settlement words",
    "symbols": "words",
    "symbol_date": "",
    "accelerated_to": "cash",
    "multiplier": "deliverable strikes settlement",
    "formula": "deliverable settlement",
    **dict.fromkeys(["security_type", "lapses_on"], "deliverable"),
    **dict.fromkeys(["contract_multiplier", "strike_divisor", "strike_reduction"], "strikes"),
    **dict.fromkeys(["revision", "supersedes", "settles", "composed_from", "cash_entered"], ""),
    **dict.fromkeys(["product", "example", "approximate", "working", "via", "delayed"], ""),
}
_BY_KIND = {
    Kind.CASH_IN_LIEU: "settlement",
    Kind.CASH_MERGER: "cash",
    **dict.fromkeys([Kind.SPLIT, Kind.STOCK_DIVIDEND, Kind.SPECIAL_DIVIDEND], "strikes"),
}


def layouts_with(name: str) -> str | None:
    return _ONLY_IN.get(name)


def layout_of(request: HttpRequest, draft: Memo | None) -> str:
    """Beside a file every field is shown, since a blank one may be what the reader missed."""
    if (chosen := request.POST.get("layout", "")) in LAYOUTS:
        return chosen
    if draft is None or draft.original_id:
        return "all" if draft else "deliverable"
    if draft.fixes_cash:
        return "settlement"
    usual = "deliverable" if draft.series.exists() else "words"
    return next((layout for kind, layout in _BY_KIND.items() if kind in draft.kinds), usual)


def with_kind(value: terms.Memo, layout: str) -> terms.Memo:
    """The memo with the kind that the chosen layout implies, where none was ticked."""
    if layout == "cash":
        value = replace(value, series=tuple(map(_bare_amounts_as_cash, value.series)))
    if value.kinds or not value.series:
        return value
    first = value.series[0]
    kind = {
        "cash": first.only_cash and Kind.CASH_MERGER,
        "strikes": Kind.SPECIAL_DIVIDEND if first.strike_reduction else Kind.SPLIT,
    }.get(layout)
    return replace(value, kinds=(kind,)) if kind else value


def _bare_amounts_as_cash(series: terms.Series) -> terms.Series:
    """In a cash merger, an amount of no named security is cash."""

    def leg(each: terms.Leg) -> terms.Leg:
        bare = each == terms.Leg("security", quantity=each.quantity)
        return terms.Leg("cash", amount=each.quantity) if bare else each

    return replace(series, legs=tuple(map(leg, series.legs)))
