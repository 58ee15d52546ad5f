"""A memo and its original file, as the public and a draft's reviewers both get them."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from adjustments import terms
from adjustments.describe import terms_heading
from adjustments.estimates import fixes_estimate, settlement_heading
from adjustments.history.flex_moves import overtaken_lists
from adjustments.history.queries.answer import terms_on
from adjustments.history.queries.in_context import in_context
from adjustments.history.queries.lineage import cautions_about, since_memo
from adjustments.series_moves import other_directives, series_moves
from adjustments.settlement.owed import what_is_owed
from adjustments.settlement.prose import prose_sections
from adjustments.twins import group_twins
from memos.models import Memo, Original
from memos.store.history.timelines import timelines
from memos.store.queries import lookup
from memos.web.responses import page

_SOURCES = dict(Memo.Source.choices)


def memo_page(
    request: HttpRequest, value: terms.Memo, state: str, cited: bool = True, **record: Any
) -> HttpResponse:
    """Renders a memo's public page, which is also the preview of a draft."""
    timeline_of, today = timelines(), timezone.localdate()
    stated = value.stated_series
    later, cautions, overtaken = [], [], []
    if state == Memo.State.PUBLISHED:
        # Each twin has a life of its own; those that fared alike are shown once.
        since = {one: since_memo(timeline_of, value.ref, one, today) for one in value.series}
        last = {
            (steps[-1].memo, steps[-1].summary): steps
            for steps in reversed(since.values())
            if steps
        }
        stated = in_context(timeline_of, value).stated_series
        later = [*reversed(last.values())]
        cautions = cautions_about(timeline_of, value, today)
        overtaken = overtaken_lists(timeline_of, value)
    cites = dict.fromkeys([*map(str, value.references), *value.supersedes, value.settles or ""])
    earlier = {ref: lookup.entry_of(ref) for ref in cites if ref}
    own = {value.ref, value.local_ref or ""} - {""} if cited else set()
    related = [
        *(entry for ref in sorted(own) for entry in lookup.citing(ref)),
        *filter(None, earlier.values()),
    ]
    set_aside = any(steps[-1].action in ("superseded", "conflict") for steps in later)
    stands = state in (Memo.State.PUBLISHED, Memo.State.DRAFT) and not set_aside
    owed = what_is_owed(timeline_of, value) if stands else []
    return page(
        request,
        "memo",
        memo=value,
        state=state,
        today=today,
        terms_heading=terms_heading,
        settlement_heading=settlement_heading,
        fixes_estimate=fixes_estimate,
        sources=_SOURCES,
        groups=group_twins(stated),
        directives=other_directives(value),
        series_moves=series_moves(value),
        owed=owed,
        prose=prose_sections(value, owed),
        terms_on=terms_on,
        later=later,
        overtaken=overtaken,
        cautions=cautions,
        related=list({entry["ref"]: entry for entry in related}.values()),
        not_held=[ref for ref, entry in earlier.items() if entry is None],
        **{"stored": None, "source": Memo.Source.OFFICIAL, "edits": [], **record},
    )


def download(file: Original) -> HttpResponse:
    """An upload is someone else's bytes: the browser may save it, but never render or run it."""
    name = file.name.replace("\\", "/").rpartition("/")[2]
    safe_type = "application/pdf" if file.media_type == "application/pdf" else None
    return HttpResponse(
        bytes(file.content),
        content_type=safe_type or "application/octet-stream",
        headers={
            "Content-Disposition": content_disposition_header(True, name),
            "Content-Security-Policy": "sandbox; default-src 'none'",
        },
    )
