"""Single published memos, as pages and the API need them."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef

from adjustments.serial import Json
from memos.models import Memo, Mention
from memos.models.memo import document_data, standing_in, whole
from memos.store.database.prepared import Prepared
from memos.store.queries.operators import Operator as Operator
from memos.store.queries.operators import WithOperator
from memos.store.queries.operators import operator as operator
from memos.store.queries.search import Search, matching
from memos.store.records.documents import dumps

MENTIONS_SHOWN = 10


class Stored(NamedTuple):
    pk: int
    document: str
    state: str
    withdrawn_because: str
    original_id: int | None
    directives: str = "[]"
    source: str = "typed"
    edits: str = "[]"
    corrects_id: int | None = None
    undo: str = ""
    undo_reason: str = ""
    renumbered_to: str = ""
    listing: str = ""

    def document_data(self) -> Json:
        return document_data(self.document, self.directives, self.source, self.edits)

    @property
    def whole_document(self) -> str:
        """`document_data` as text. A released name."""
        return whole(self.document, self.directives, self.source, self.edits)


_latest = Memo.objects.latest_versions
_stored = Prepared(lambda ref: _latest().with_ref(ref).values_list(*Stored._fields), "?")
_listing = Prepared(lambda ref: _latest().with_ref(ref).values_list("listing", "state"), "?")
_citing = Prepared(
    lambda ref: (
        _latest()
        .filter(mentions__role=Mention.Role.CITES, mentions__key=ref)
        .order_by("-mentions__sort_key")
        .values_list("listing", "state")[:20]
    ),
    "?",
)
_cited = Exists(
    Mention.objects.filter(
        role=Mention.Role.CITES, key__in=[OuterRef("ref"), OuterRef("local_ref")]
    )
)
_for_page = WithOperator(
    lambda ref: _latest().with_ref(ref).values_list(*Stored._fields, _cited), "?"
)
_mentioning = WithOperator(
    lambda symbol: matching(Search(symbol=symbol)).values_list("listing", "state")[
        : MENTIONS_SHOWN + 1
    ],
    "?",
)


def stored_memo(ref: str) -> Stored | None:
    """The latest version under an official number or a local reference."""
    rows = _stored(ref.upper()) if ref else []
    return Stored(*rows[0]) if rows else None


def entries(rows: list[tuple[Any, ...]]) -> list[dict[str, Any]]:
    """List entries, from rows of listing and state."""
    parsed = ((json.loads(listing), state) for listing, state in rows)
    return [{**entry, "state": state, **standing_in(entry, state)} for entry, state in parsed]


def entry_text(listing: str, state: str) -> str:
    """One of `entries` as JSON. Parsing each and writing it again would slow a list by half."""
    if state == Memo.State.WITHDRAWN:
        return dumps(entries([(listing, state)])[0])
    return f'{listing.removesuffix("}")},"state":"{state}"}}'


def companies(refs: Iterable[str]) -> dict[str, str]:
    """The issuer of each of these memos that names one."""
    rows = _latest().filter(ref__in=set(refs)).exclude(issuer="")
    return dict(rows.values_list("ref", "issuer"))


def entry_of(ref: str) -> dict[str, Any] | None:
    return next(iter(entries(_listing(ref))), None)


def citing(ref: str) -> list[dict[str, Any]]:
    """The newest memos that cite, settle or supersede this one."""
    return entries(_citing(ref))


def for_memo_page(ref: str) -> tuple[Stored | None, bool, Operator]:
    """Fetches in one query the memo, whether any other may cite it, and the operator."""
    rows, site = _for_page(ref.upper())
    return (Stored(*rows[0][:-1]), bool(rows[0][-1]), site) if rows else (None, False, site)


def for_symbol_page(symbol: str) -> tuple[list[dict[str, Any]], Operator]:
    """Fetches the operator, and the newest memos that mention it: one more than are shown."""
    rows, site = _mentioning(symbol)
    return entries(rows), site
