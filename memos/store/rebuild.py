"""Working everything derived out again from the published documents."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Model, QuerySet

from adjustments.symbols import base_root
from memos.models import (
    AnswerSource,
    Holding,
    Listing,
    Memo,
    Mention,
    ReportDays,
    SearchEntry,
    StoredAnswer,
    StoredEvent,
    SymbolStep,
)
from memos.progress import with_progress
from memos.store.daily_files import listings
from memos.store.database.lock import writing
from memos.store.history import standings, stored_answers, stored_events, timelines
from memos.store.history.library import Library
from memos.store.records import documents
from memos.store.records.provenance import derive_source
from memos.store.records.versions import mark_replaced, replacers

# Each batch is a short transaction, so that a live site can go on publishing.
BATCH = 500
_COLUMNS = ("listing", "sort_key", "effective_date", "source", "edits")


def rebuild_derived() -> dict[str, int]:
    """Mend every derived row, and say how many of each kind were wrong or missing."""
    wrong = rebuild_indexes() + rebuild_listings()
    for symbols in with_progress(every_symbol(), "Checking timelines", "batches"):
        with writing():
            steps, holdings = timelines.rows_for(symbols, library := Library())
            wrong["timeline steps"] += _mend(SymbolStep.objects.filter(symbol__in=symbols), steps)
            wrong["holdings"] += _mend(Holding.objects.filter(symbol__in=symbols), holdings)
            wrong["list entries"] += standings.restate(symbols, library)
            events = stored_events.rows_for(symbols, timelines.Timelines(symbols))
            wrong["answers"] += _mend(StoredEvent.objects.filter(symbol__in=symbols), events)
    # Only now are the steps right that an answer reads from other symbols.
    for symbols in with_progress(every_symbol(), "Checking answers", "batches"):
        with writing():
            whole, sources = stored_answers.rows_for(symbols)
            wrong["answers"] += _mend(StoredAnswer.objects.filter(symbol__in=symbols), whole)
            wrong["answers"] += _mend(AnswerSource.objects.filter(symbol__in=symbols), sources)
    with writing():
        latest = Memo.objects.latest_versions().values("sort_key")
        wrong["search entries"] += SearchEntry.objects.exclude(pk__in=latest).delete()[0]
    return dict(wrong)


def rebuild_indexes() -> Counter[str]:
    """The rows by which memos are listed and found."""
    wrong: Counter[str] = Counter()
    for ids in with_progress(batches(Memo.objects.public(), "pk"), "Indexing memos", "batches"):
        with writing():
            wrong.update(_mend_memos(list(Memo.objects.filter(pk__in=ids))))
    # Only now is it sure that each memo's replacer can be found.
    for refs in batches(Mention.objects.filter(role=Mention.Role.SUPERSEDES), "key"):
        with writing():
            mark_replaced(refs)
    return wrong


def rebuild_listings() -> Counter[str]:
    """Reading years of files takes minutes, so the lock is taken only once that is done."""
    while True:
        files = sorted(listings.counting().values_list("pk", flat=True))
        rows, days = listings.from_originals()
        with writing():
            if files == sorted(listings.counting().values_list("pk", flat=True)):
                wrong = _mend(Listing.objects.all(), rows) + _mend(ReportDays.objects.all(), days)
                return Counter({"listings": wrong})


def every_symbol() -> Iterator[list[str]]:
    """Batches of the symbols that have a timeline or could have one. A few come twice."""
    roots = Mention.objects.filter(role__in=[Mention.Role.ROOT, Mention.Role.HOLDS])
    for keys in batches(roots, "key"):
        yield sorted({*keys, *map(base_root, keys)})
    for rows in (SymbolStep.objects, Holding.objects, StoredAnswer.objects, StoredEvent.objects):
        yield from batches(rows.exclude(symbol__in=roots.values("key")), "symbol")
    yield from batches(
        Listing.objects.exclude(root__in=SymbolStep.objects.values("symbol")), "root"
    )


def batches(rows: QuerySet[Any], column: str) -> Iterator[list[Any]]:
    """A column's distinct values in order, holding no cursor open between batches."""
    values = rows.order_by(column).values_list(column, flat=True).distinct()
    batch = list(values[:BATCH])
    while batch:
        yield batch
        batch = list(values.filter(**{f"{column}__gt": batch[-1]})[:BATCH])


def _mend_memos(memos: list[Memo]) -> dict[str, int]:
    mentions, entries, changed, replaced_by = [], [], [], replacers(memos)
    for row in memos:
        try:
            value = row.as_published()
        except (ValueError, KeyError, TypeError, ArithmeticError):
            raise ValueError(f"The document of memo {row.ref} is damaged.") from None
        before = [getattr(row, name) for name in _COLUMNS]
        derive_source(row, value)
        documents.derive_columns(row, value, replaced_by.get(row.pk))
        if before != [getattr(row, name) for name in _COLUMNS]:
            changed.append(row)
        mentions += documents.mentions(row, value)
        if row.state != Memo.State.REPLACED:
            entries.append(documents.search_entry(row, value))
    Memo.objects.bulk_update(changed, _COLUMNS)
    stored_entries = SearchEntry.objects.filter(pk__in=[entry.pk for entry in entries])
    return {
        "list entries": len(changed),
        "mentions": _mend(Mention.objects.filter(memo__in=memos), mentions),
        "search entries": _mend(stored_entries, entries),
    }


def _mend(stored: QuerySet[Any], right: Sequence[Model]) -> int:
    fields = [field for field in stored.model._meta.fields if field.name != "id"]
    found = Counter(stored.values_list(*(field.attname for field in fields)))
    wanted = Counter(tuple(field.pre_save(row, True) for field in fields) for row in right)
    if found != wanted:
        stored.delete()
        stored.model.objects.bulk_create(right)
    return max((found - wanted).total(), (wanted - found).total())
