"""The latest memos, and search."""

import datetime as dt
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_safe

from adjustments.history.queries.answer import answer
from adjustments.history.queries.by_deliverable import RootFound
from adjustments.history.steps import checked_in
from adjustments.osi import Contract, contracts_from, parse_contract, why_no_contract
from adjustments.spelling.deliverables import split_deliverable
from adjustments.spelling.parts import parts_of, root_in
from adjustments.symbols import base_root, plain_ticker
from adjustments.terms import Kind
from memos.models import Mention, SearchEntry
from memos.pages.highlight import Highlighter
from memos.rendering import memo_url, symbol_url
from memos.store.history.timelines import timelines
from memos.store.queries.holders import holders_of
from memos.store.queries.lookup import entries, stored_memo
from memos.store.queries.search import END, STATUSES, Search, page_of
from memos.store.queries.search_phrases import memo_named, undated_contract
from memos.store.queries.shown_roots import root_shown_as
from memos.web.queries import SearchForm, complaints
from memos.web.responses import page, problem


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    search, before, day = Search(), END, None
    if request.GET:
        form = SearchForm(request.GET)
        if not form.is_valid():
            return problem(request, 400, "That search cannot be run", complaints(form))
        search, before = form.search(), form.cleaned_data["before"] or END
        day = form.cleaned_data["as_of"]
    only_words = search.q and search == Search(q=search.q) and before == END
    if only_words and (target := _answer_to(search.q, day)):
        return redirect(target)
    found = page_of(search, before)
    memos = entries(found.rows)
    if search.q:
        _highlight(dict(zip(found.keys, memos, strict=True)), search.q)
    query = {key: value for key, value in vars(search).items() if value}
    day = day or timezone.localdate()
    only_a_symbol = search.symbol and search == Search(symbol=search.symbol) and before == END
    holders, own = None, None
    if only_a_symbol and memos:
        holders = holders_of(search.symbol, day)
        own = answer(timelines(), plain_ticker(search.symbol), day)
    doubt = ""
    if search.q and not memos:
        by_deliverable, _ = _by_deliverable(search.q, day)
        doubt = by_deliverable.doubt or why_no_contract(search.q)
    return page(
        request,
        "home",
        holders=holders,
        own=own,
        as_of=day,
        doubt=doubt,
        nothing_found=_why_nothing(search),
        search=search,
        query=urlencode(query),
        filtered=bool(query.keys() - {"q"}),
        memos=memos,
        older=found.next and urlencode({**query, "before": found.next}),
        first_page=before == END,
        kinds=list(Kind),
        statuses=STATUSES,
    )


def _why_nothing(search: Search) -> str:
    """What to say where a search finds no memo."""
    typed = (search.q or search.symbol).strip()
    if search not in (Search(q=search.q), Search(symbol=search.symbol)):
        return "Try fewer words or filters."
    if (number := memo_named(typed) or typed.lstrip("#")).isdecimal():
        return f"No memo with the number {number} is published here."
    if typed.isupper() and (root := root_in(typed.lstrip("$"))):
        return f"No memo here mentions {root}, though this site may not hold every memo."
    return "Try fewer words, or the symbol alone."


def _by_deliverable(q: str, day: dt.date) -> tuple[RootFound, Contract | None]:
    """The root that a search shows by its deliverable, and any contract that it names."""
    shown, rest = split_deliverable(" ".join(q.upper().split()))
    if shown and len(readings := contracts_from(parts_of(rest))) == 1:
        found = root_shown_as(shown, readings[0].root, readings[0].expiration, day)
        return found, replace(readings[0], root=found.root)
    if shown and (ticker := root_in(rest)):
        return root_shown_as(shown, ticker, day, day), None
    return RootFound(""), None


def _answer_to(q: str, day: dt.date | None) -> str | None:
    """Where a search goes when it names one thing. In double quotes it is always just words."""
    dated = {"as_of": day} if day else {}
    day = day or timezone.localdate()
    if contract := parse_contract(q):
        return f"{symbol_url(contract.root)}?{urlencode({'contract': contract.osi, **dated})}"
    found, contract = _by_deliverable(q, day)
    if found.root:
        query = {"contract": contract.osi, **dated} if contract else {"as_of": day}
        return f"{symbol_url(found.root)}?{urlencode(query)}"
    if undated := undated_contract(q):
        query = {"right": undated.right, "strike": undated.strike, **dated}
        return f"{symbol_url(undated.root)}?{urlencode(query)}"
    name = memo_named(q) or q.upper().lstrip("#$")
    if stored_memo(name):
        return memo_url(name)
    name, timeline_of = plain_ticker(name), timelines()
    own = answer(timeline_of, name, day)
    # Its own page will do, unless that would hide other roots which deliver it.
    if own and all(
        base_root(each.symbol) in (name, own.successor) for each in holders_of(name, day)
    ):
        return symbol_url(name) + (f"?{urlencode(dated)}" if dated else "")
    if Mention.objects.filter(role=Mention.Role.SYMBOL, key=name).exists():
        return f"/?{urlencode({'symbol': name, **dated})}"
    return symbol_url(name) if checked_in(timeline_of(name), day) else None


def _highlight(memos: dict[int, dict[str, Any]], q: str) -> None:
    highlighter = Highlighter(q)
    if unshown := [key for key, memo in memos.items() if not highlighter.finds(memo["subject"])]:
        for key, body in SearchEntry.objects.filter(pk__in=unshown).values_list("pk", "body"):
            memos[key]["excerpt"] = highlighter.excerpt(body)
    for memo in memos.values():
        memo["subject"] = highlighter.marked(memo["subject"])
