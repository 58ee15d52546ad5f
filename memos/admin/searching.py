"""Finding memos for the admin's lists, drafts too, by indexes that keep the cost flat."""

from itertools import islice

from django.db.models import Q

from adjustments.symbols import narrow, plain_ticker, root_of
from memos.models import Memo, Mention, Series
from memos.search_words import folded
from memos.store.queries.search import MAX_QUERY_LENGTH, Search, matching

# A common word is in most of the archive.
MOST_BY_WORDS = 500


def clean_term(term: str) -> str:
    return term.replace("\0", "").strip()[:MAX_QUERY_LENGTH]


def memos_found(term: str) -> set[int]:
    """The keys of the memos with this number, symbol, ticker or CUSIP, or with these words."""
    by_words = matching(Search(q=term)).values_list("pk", flat=True)[:MOST_BY_WORDS]
    # Not `icontains`, which on SQLite knows the case of ASCII letters alone.
    part, subjects = folded(term), Memo.objects.drafts().values_list("pk", "subject")
    titled = (pk for pk, subject in subjects if part and part in folded(subject))
    return {*memos_numbered(term), *memos_naming(term), *by_words, *islice(titled, MOST_BY_WORDS)}


def memos_numbered(term: str) -> set[int]:
    ref = term.upper().lstrip("#")
    number = int(ref) if ref.isdecimal() and len(ref) < 10 else -1
    rows = Memo.objects.filter(Q(number=number) | Q(local_ref=ref or "-"))
    return set(rows.values_list("pk", flat=True))


def memos_naming(term: str) -> set[int]:
    """The keys of the memos that have this symbol, ticker or CUSIP."""
    mentions = Mention.objects.filter(role=Mention.Role.SYMBOL, key=plain_ticker(term))
    named = spelt_like(term, "symbol", "old_symbol", "legs__ticker", "legs__cusip")
    drafted = Series.objects.filter(named, memo__in=Memo.objects.drafts()).order_by()
    return {*mentions.values_list("memo", flat=True), *drafted.values_list("memo", flat=True)}


def spelt_like(term: str, *fields: str) -> Q:
    """Whether any of the fields is this symbol, with or without its dots: BRK.B for brkb."""
    pattern = "[^A-Z0-9]?".join(root_of(narrow(term).upper())) or "-"
    return Q(*((f"{field}__regex", f"^{pattern}$") for field in fields), _connector=Q.OR)
