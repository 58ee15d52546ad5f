"""The JSON that is fixed at publication, and the keys by which it is found."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterable
from typing import Any

from adjustments import terms
from adjustments.describe import contract_changes, deliverable_text
from adjustments.history.building.ticker_changes import held_keys
from adjustments.history.memo_index import index_keys
from adjustments.serial import directive_json, document_json, memo_from
from adjustments.symbols import plain_ticker
from memos.models import Memo, Mention, Overrule, SearchEntry
from memos.search_words import folded

_LISTED = ("ref", "number", "date", "subject", "issuer", "symbols", "kinds", "anticipated")
# Official numbers stay below this, so on any one day the memos without one sort above them.
_UNNUMBERED = 10**9
# In a search entry, what follows this is for the index alone.
PARTS_FOLLOW = " \x1f "
_LEGAL_FORMS = {"company", "corp", "corporation", "holdings", "incorporated", "limited"}
_SHORT_FORMS = {"company": "co", "corporation": "corp", "incorporated": "inc", "limited": "ltd"}
# Up to four capitalized words, before a legal form or a ticker in brackets.
_COMPANY = re.compile(
    r"\b((?:[A-Z][\w&'’-]{0,30},? ){1,4}?)"
    r"(?:(?i:Inc|Corp|Corporation|Company|Ltd|Limited|PLC|LLC|L\.?P|N\.?V|S\.?A|AG|SE)\b"
    r"|\((?:\w{1,8}: ?)?[A-Z][A-Z./]{0,6}\))"
)


def dumps(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"))


def sha256(data: str | bytes) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()


def parse(document: str) -> terms.Memo:
    return memo_from(json.loads(document))


def directives_text(value: terms.Memo) -> str:
    return dumps([directive_json(each) for each in value.directives])


def first_sort_key(day: dt.date) -> int:
    """The lowest sort key that a memo of that date can have."""
    return day.toordinal() * 10 * _UNNUMBERED


def freeze(
    row: Memo, value: terms.Memo, at: dt.datetime, overrules: Iterable[Overrule] = ()
) -> None:
    """Make the row a published one, without saving. `value` has its references."""
    row.state, row.published_at = Memo.State.PUBLISHED, at
    row.ref, row.local_ref = value.ref, value.local_ref or ""
    row.document = dumps(
        {
            **document_json(value),
            "overruled": [{"error": each.message, "reason": each.reason} for each in overrules],
            "version": row.version,
            "published_at": at.isoformat(),
        }
    )
    row.sha256 = sha256(row.document)
    derive_columns(row, value)


def derive_columns(row: Memo, value: terms.Memo, replaced_by: str | None = None) -> None:
    dates = [series.effective_date for series in value.series if series.effective_date]
    row.effective_date = min(dates, default=None)
    place = value.number or _UNNUMBERED + int(value.ref.rpartition("-")[2])
    row.sort_key = first_sort_key(value.date or dt.date.min) + place
    data = document_json(value)
    first = value.series[0] if value.series else None
    row.listing = dumps(
        {
            **{key: data[key] for key in (*_LISTED, "revision", "generated")},
            "effective_date": row.effective_date and row.effective_date.isoformat(),
            "deliverable": first and deliverable_text(first),
            "changes": contract_changes(first) if first else [],
            "source": row.source,
            "replaced_by": replaced_by,
            "standing": "superseded" if replaced_by else row.overtaken or "current",
            "overtaken_by": replaced_by or row.overtaken_by or None,
        }
    )


def roots_of(value: terms.Memo) -> set[str]:
    return value.roots


def mentions(row: Memo, value: terms.Memo) -> list[Mention]:
    held = {key for series in value.series for key in held_keys(series)}
    named = {*value.symbols, *value.roots, *held}
    keys = {
        Mention.Role.SYMBOL: {*named, *map(plain_ticker, named)},
        Mention.Role.KIND: {kind.value for kind in value.kinds},
        Mention.Role.SUPERSEDES: set(value.supersedes),
        **{Mention.Role(index): found for index, found in index_keys(value).items()},
    }
    return [
        Mention(memo=row, role=role, key=key, sort_key=row.sort_key)
        for role, found in keys.items()
        for key in sorted(found)
    ]


def search_entry(row: Memo, value: terms.Memo) -> SearchEntry:
    legs = [leg for series in value.series for leg in series.legs]
    names = [part for leg in legs for part in (leg.name, leg.ticker, leg.cusip) if part]
    keywords = dict.fromkeys([value.issuer or "", *names, *value.symbols, value.ref])
    body = " ".join([value.background, *keywords, value.subject])
    companies = [value.issuer or "", *(leg.name or "" for leg in legs)]
    companies += _COMPANY.findall(f"{value.subject}; {value.background}")
    parts = " ".join(sorted({part for name in set(companies) for part in _parts_of(name)}))
    return SearchEntry(sort_key=row.sort_key, memo=row, body=f"{body}{PARTS_FOLLOW}{parts}")


def _parts_of(name: str) -> set[str]:
    """Each word's beginnings and inner pieces, so that both databases find part of a name alike."""
    words = [word[:20] for word in re.findall(r"[^\W\d_]+", folded(name))[:8]]
    parts = {
        word[start:end]
        for word in words
        if word not in _LEGAL_FORMS
        for start in range(len(word))
        for end in range(start + (4 if start else 3), len(word) + 1)
    }
    return parts.union(_SHORT_FORMS[word] for word in words if word in _SHORT_FORMS) - {*words}
