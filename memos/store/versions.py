"""A checked draft into the next public version of its memo."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from adjustments import terms
from memos.models import Counter, Memo, Mention, Overrule, SearchEntry
from memos.store import documents


def put(
    row: Memo,
    value: terms.Memo,
    previous: Memo | None,
    overrules: Iterable[Overrule],
    at: dt.datetime,
) -> terms.Memo:
    """Freeze and index the row, in place of `previous`. Returns the value with its references."""
    year = (value.date or at).year
    local_ref = (previous and previous.local_ref) or (None if value.number else _next_ref(year))
    value = replace(value, ref=str(value.number or local_ref), local_ref=local_ref)
    if previous:
        previous.state, previous.ended_at = Memo.State.REPLACED, previous.ended_at or at
        previous.save(update_fields=["state", "ended_at"])
        SearchEntry.objects.filter(pk=previous.sort_key).delete()
        row.corrects, row.version = previous, previous.version + 1
    row.open_errors, row.supersedes = 0, list(value.supersedes)
    documents.freeze(row, value, at, overrules)
    row.save()
    Mention.objects.bulk_create(documents.mentions(row, value))
    SearchEntry.objects.bulk_create([documents.search_entry(row, value)])
    return value


def _next_ref(year: int) -> str:
    counter, _ = Counter.objects.get_or_create(year=year)
    counter.last += 1
    counter.save()
    return f"N-{year}-{counter.last:04}"
