"""Single published memos, as pages and the API need them."""

import json
from typing import Any, NamedTuple

from memos.models import Memo, Mention, SiteSettings
from memos.models.memo import whole
from memos.store.prepared import Prepared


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

    @property
    def whole_document(self) -> str:
        return whole(self.document, self.directives, self.source, self.edits)


class Operator(NamedTuple):
    name: str
    contact: str
    disclaimer: str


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
_operator = Prepared(lambda: SiteSettings.objects.values_list(*Operator._fields))


def stored_memo(ref: str) -> Stored | None:
    """The latest version under an official number or a local reference."""
    rows = _stored(ref.upper()) if ref else []
    return Stored(*rows[0]) if rows else None


def entries(rows: list[tuple[Any, ...]]) -> list[dict[str, Any]]:
    """List entries, from rows of listing and state."""
    return [{**json.loads(listing), "state": state} for listing, state in rows]


def entry_of(ref: str) -> dict[str, Any] | None:
    return next(iter(entries(_listing(ref))), None)


def citing(ref: str) -> list[dict[str, Any]]:
    """The newest memos that cite, settle or supersede this one."""
    return entries(_citing(ref))


def operator() -> Operator:
    if rows := _operator():
        return Operator(*rows[0])
    shipped = SiteSettings()
    return Operator(shipped.name, shipped.contact, shipped.disclaimer)
