"""Each memo's standing, kept on its row so that a list needs no timeline."""

from collections.abc import Collection

from memos.models import Memo
from memos.store.history.library import Library
from memos.store.records import documents


def restate(symbols: Collection[str], library: Library) -> int:
    """Brings the memos that name these symbols up to date, and counts those that were not."""
    memos = {memo.ref: memo for memo in library.shelf("root", symbols)}
    published = Memo.objects.published()
    rows = published.filter(ref__in=memos).exclude(overtaken="")
    stored = {
        ref: (how, by) for ref, how, by in rows.values_list("ref", "overtaken", "overtaken_by")
    }
    right = {ref: found for ref, memo in memos.items() if (found := library.overtaken(memo))}
    stale = [ref for ref in memos if stored.get(ref) != right.get(ref)]
    for row in published.filter(ref__in=stale):
        row.overtaken, row.overtaken_by = right.get(row.ref, ("", ""))
        documents.derive_columns(row, memos[row.ref], row.replaced_by)
        row.save(update_fields=["overtaken", "overtaken_by", "listing"])
    return len(stale)
