"""The roots that deliver a ticker or CUSIP."""

import datetime as dt

from adjustments.history.queries.answer import Answer
from adjustments.history.queries.delivering import delivering
from adjustments.symbols import plain_ticker
from memos.models import Holding, Mention
from memos.store.history.timelines import Timelines, timelines


def holders_of(security: str, day: dt.date, known_at: dt.datetime | None = None) -> list[Answer]:
    key = plain_ticker(security)
    roots = set(Holding.objects.filter(key=key).values_list("symbol", flat=True))
    if known_at is None:
        return delivering(Timelines(roots), roots, key, day)
    # A memo that has since been withdrawn or corrected counted then.
    naming = Mention.objects.filter(role=Mention.Role.SYMBOL, key=key).values("memo")
    named = Mention.objects.filter(role=Mention.Role.ROOT, memo__in=naming)
    roots |= set(named.values_list("key", flat=True))
    return delivering(timelines(known_at), roots, key, day)
