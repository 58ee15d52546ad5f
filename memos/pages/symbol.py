"""One symbol: what it delivers on a date, and how it came to."""

from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from adjustments.history.queries.answer import answer
from adjustments.history.queries.lineage import gaps_on, with_twins
from adjustments.history.steps import checked_in, moves_from, restrictions_in
from adjustments.symbols import plain_ticker
from memos.pages.calculator import calculator
from memos.store.daily_files.overlay import DailyFiles
from memos.store.history.settled import last_settled
from memos.store.history.timelines import timelines
from memos.store.queries.lookup import MENTIONS_SHOWN, for_symbol_page
from memos.web.queries import MomentForm, complaints
from memos.web.responses import page, problem


class DatedForm(MomentForm):
    """The calculator's `date` of exercise is the page's date too."""

    date = forms.DateField(required=False)

    def clean(self) -> None:
        if day := self.cleaned_data.get("date"):
            self.cleaned_data["as_of"] = day


@require_safe
def symbol(request: HttpRequest, symbol: str) -> HttpResponse:
    symbol, today = plain_ticker(symbol), timezone.localdate()
    as_of, asked_at = today, None
    if request.GET:
        form = DatedForm(request.GET)
        if not form.is_valid():
            return problem(request, 400, "That date cannot be read", complaints(form))
        as_of, asked_at = form.moment()
    known_at = asked_at and last_settled(asked_at)
    timeline_of = timelines(known_at)
    found = answer(timeline_of, symbol, as_of) if symbol.isalnum() else None
    checked = checked_in(timeline_of(symbol), as_of) if symbol.isalnum() else None
    differs = checked and checked.result != "agrees"
    memos, site = for_symbol_page(symbol)
    used = "contract" in request.GET or "strike" in request.GET
    worked = calculator(request.GET, timeline_of, symbol, as_of) if used else None
    moment = {key: request.GET[key] for key in ("as_of", "known_at") if request.GET.get(key)}
    if request.GET.get("date"):
        moment["as_of"] = str(as_of)
    restrictions = restrictions_in(with_twins(timeline_of)(symbol)) if symbol.isalnum() else []
    moves = moves_from(timeline_of(symbol)) if symbol.isalnum() else []
    known = found or restrictions or (worked and worked.done and worked.done.series_move)
    return page(
        request,
        "symbol",
        400 if worked and worked.errors else 200 if known else 404,
        symbol=symbol,
        answer=found,
        gaps=gaps_on(timeline_of, symbol, as_of) if symbol.isalnum() and not found else (),
        restrictions=restrictions,
        series_moves=[move for move in moves if move.day <= as_of],
        checked=checked,
        reported=DailyFiles(known_at).said(symbol, checked.date) if checked and differs else (),
        as_of=as_of,
        today=today,
        known_at=known_at and timezone.localtime(known_at),
        earlier_than_asked=known_at != asked_at,
        moment=f"?{urlencode(moment)}" if moment else "",
        kept=moment,
        worked=worked,
        calculation=worked.for_another_date() if worked else {},
        memos=memos[:MENTIONS_SHOWN],
        more_memos=len(memos) > MENTIONS_SHOWN,
        site=site,
    )
