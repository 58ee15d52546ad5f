"""Which watched symbols a change concerns.

A watch covers the symbol's FLEX twins, whatever its contracts have since become, deliverables that
hold it, and the securities that it delivers. Where a symbol was reused, it errs towards telling.
"""

import datetime as dt
from collections.abc import Collection
from functools import reduce
from operator import or_

from django.db.models import Q, QuerySet

from adjustments.history.building.ticker_changes import held_keys
from adjustments.symbols import base_root, plain_ticker, twins
from memos.models import Change, Holding, Memo, Mention
from memos.store.queries.watches import roots_reached, watch_key
from memos.store.records.documents import first_sort_key

_NAMING = [Mention.Role.ROOT, Mention.Role.SYMBOL]


def concerned(change: Change) -> set[str]:
    if change.memo is None:
        return roots_reached([change.retirement.symbol] if change.retirement else [], "arrive")[0]
    # Whoever was told of the version that this corrects must hear, even if it had the wrong symbol.
    versions = [each for each in (change.memo, change.memo.corrects) if each]
    mentions = Mention.objects.filter(memo__in=versions, role__in=_NAMING)
    adjusted = {
        symbol
        for memo in (each.as_published() for each in versions)
        for symbol in [base_root(series.old_symbol) for series in memo.series] or memo.symbols
    }
    holders = Holding.objects.filter(key__in=adjusted).values_list("symbol", flat=True)
    return roots_reached([*mentions.values_list("key", flat=True), *holders], "arrive")[0]


def watches(symbols: Collection[str], concerning: set[str]) -> bool:
    return not symbols or any(watch_key(symbol) in concerning for symbol in symbols)


def memos_for(symbol: str) -> QuerySet[Memo]:
    """The same question from the other end: the memos that a watch on `symbol` covers."""
    roots, steps = roots_reached([symbol], "move")
    names = {symbol, *(twin for root in roots for twin in twins(root))}
    held_since: dict[str, dt.date] = {}
    for step in steps:
        if step.terms and step.start:
            for key in held_keys(step.terms):
                held_since[key] = min(step.start, held_since.get(key, step.start))
    inside = (
        Q(role=Mention.Role.ROOT, key=key, sort_key__gte=first_sort_key(day))
        for key, day in held_since.items()
    )
    mentions = Mention.objects.filter(reduce(or_, inside, Q(role__in=_NAMING, key__in=names)))
    return Memo.objects.latest_versions().filter(pk__in=mentions.values("memo"))


def unmentioned(symbols: Collection[str]) -> list[str]:
    """The symbols that no memo names: never adjusted so far, or mistyped."""
    rows = Mention.objects.filter(role__in=_NAMING, key__in=[*map(plain_ticker, symbols)])
    known = set(rows.values_list("key", flat=True))
    return sorted({symbol for symbol in symbols if plain_ticker(symbol) not in known})
