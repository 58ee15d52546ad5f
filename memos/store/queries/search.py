"""Lists of published memos, newest first, for pages, feeds and the API."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Exists, F, Max, Min, OuterRef, QuerySet

from adjustments.calendar import DAY
from adjustments.osi import parse_contract
from adjustments.symbols import plain_ticker
from memos.models import Memo, Mention
from memos.search_words import phrases_in as phrases_in
from memos.store.database.prepared import Prepared
from memos.store.queries.search_phrases import memo_named, undated_contract
from memos.store.records.documents import first_sort_key

PAGE_SIZE = 50
MAX_QUERY_LENGTH = 200
END = 2**62
STATUSES = {
    "adjustment": "Sets terms",
    "anticipated": "Anticipated",
    "generated": "Generated here",
    "withdrawn": "Withdrawn",
}


@dataclass(frozen=True)
class Search:
    """The filters of a list of memos.

    `q` is words, with phrases in double quotes. `symbol` is a root, ticker or CUSIP.
    """

    q: str = ""
    symbol: str = ""
    kind: str = ""
    status: str = ""
    posted_from: dt.date | None = None
    posted_to: dt.date | None = None
    effective_from: dt.date | None = None
    effective_to: dt.date | None = None


@dataclass(frozen=True)
class Page:
    """Rows of the stored listing JSON and the memo's state. `next` is the following `before`.

    `keys` are the rows' places in the search index.
    """

    rows: list[tuple[str, str]]
    next: int | None
    keys: tuple[int, ...] = ()


def matching(search: Search, before: int = END) -> QuerySet[Memo]:
    """Latest versions, withdrawn ones too, with `place` as the key that orders them."""
    contract = parse_contract(search.q) or undated_contract(search.q)
    if contract and not search.symbol:
        search = replace(search, q="", symbol=contract.root)
    elif ref := memo_named(search.q):
        search = replace(search, q=ref)
    keys = [(Mention.Role.SYMBOL, plain_ticker(search.symbol)), (Mention.Role.KIND, search.kind)]
    keys = [(role, key) for role, key in keys if key]
    memos = Memo.objects.latest_versions()
    # Walk the index of the narrowest filter in order, so that a page costs the same at any size.
    if search.q:
        memos = memos.filter(search__body__matches=search.q)
        place = F("search__sort_key")
    elif keys:
        role, key = keys.pop(0)
        memos = memos.filter(mentions__role=role, mentions__key=key)
        place = F("mentions__sort_key")
    else:
        place = F("sort_key")
    for role, key in keys:
        also = Mention.objects.filter(role=role, key=key, sort_key=OuterRef("sort_key"))
        memos = memos.filter(Exists(also.filter(memo=OuterRef("pk"))))
    if search.posted_to and search.posted_to < dt.date.max:
        before = min(before, first_sort_key(search.posted_to + DAY))
    ordered = memos.alias(place=place).filter(place__lt=before, **_conditions(search))
    return ordered.order_by("-place")


def _conditions(search: Search) -> dict[str, Any]:
    published = {"ended_at": None}
    by_status: dict[str, dict[str, Any]] = {
        "adjustment": {**published, "anticipated": False, "effective_date__isnull": False},
        "anticipated": {**published, "anticipated": True},
        "generated": {**published, "generated": True},
        "withdrawn": {"state": Memo.State.WITHDRAWN},
    }
    conditions = by_status.get(search.status, {})
    if search.posted_from:
        conditions["place__gte"] = first_sort_key(search.posted_from)
    if search.effective_from or search.effective_to:
        days = (search.effective_from or dt.date.min, search.effective_to or dt.date.max)
        # Memos take effect near their own dates, so this spares the walk most of the archive.
        within = Memo.objects.filter(effective_date__range=days)
        ends = within.aggregate(first=Min("sort_key"), last=Max("sort_key"))
        conditions["place__range"] = (ends["first"] or 0, ends["last"] or 0)
        conditions["effective_date__range"] = days
    return conditions


def _rows(search: Search, before: int) -> QuerySet[Memo, Any]:
    return matching(search, before).values_list("listing", "state", "sort_key")[: PAGE_SIZE + 1]


_latest = Prepared(lambda before: _rows(Search(), before), END)
_of_symbol = Prepared(lambda symbol, before: _rows(Search(symbol=symbol), before), "?", END)


def page_of(search: Search, before: int = END) -> Page:
    if search == Search():
        rows = _latest(before)
    elif search == Search(symbol=search.symbol):
        rows = _of_symbol(plain_ticker(search.symbol), before)
    else:
        rows = list(_rows(search, before))
    more = rows[PAGE_SIZE - 1][2] if len(rows) > PAGE_SIZE else None
    rows = rows[:PAGE_SIZE]
    return Page([row[:2] for row in rows], more, tuple(row[2] for row in rows))
