"""One memo: its page, its versions and its original file."""

import json
from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from adjustments import terms
from adjustments.differences import differences
from adjustments.history.lineage import since_memo
from adjustments.history.twins import group_twins
from adjustments.serial import document_json, memo_from
from memos.models import Memo, Original
from memos.pages.base import page, problem
from memos.rendering import memo_url
from memos.store import lookup
from memos.store.documents import parse
from memos.store.timelines import timelines


@require_safe
def memo(request: HttpRequest, ref: str) -> HttpResponse:
    stored = lookup.stored_memo(ref)
    if stored is None:
        return problem(request, 404, "Memo not found", f"Memo {ref} is not published here.")
    return _stored_page(request, stored)


def _stored_page(request: HttpRequest, stored: lookup.Stored) -> HttpResponse:
    document = json.loads(stored.document)
    return memo_page(
        request,
        memo_from(document),
        state=stored.state,
        withdrawn_because=stored.withdrawn_because,
        has_original=stored.original_id is not None,
        version=document["version"],
        overruled=document["overruled"],
    )


def memo_page(request: HttpRequest, value: terms.Memo, state: str, **record: Any) -> HttpResponse:
    """Also the preview of a draft, which is therefore the page itself."""
    timeline_of, today = timelines(), timezone.localdate()
    groups = group_twins(value.series)
    later = []
    if state == Memo.State.PUBLISHED:
        # Each twin has a life of its own; those that fared alike are shown once.
        since = {one: since_memo(timeline_of, value.ref, one, today) for one in value.series}
        last = {
            (steps[-1].memo, steps[-1].summary): steps
            for steps in reversed(since.values())
            if steps
        }
        later = [*reversed(last.values())]
    cited = dict.fromkeys([*map(str, value.references), *value.supersedes, value.settles or ""])
    earlier = {ref: lookup.entry_of(ref) for ref in cited if ref}
    own = {value.ref, value.local_ref or ""} - {""}
    related = [
        *(entry for ref in sorted(own) for entry in lookup.citing(ref)),
        *filter(None, earlier.values()),
    ]
    return page(
        request,
        "memo",
        memo=value,
        state=state,
        today=today,
        groups=groups,
        later=later,
        related=list({entry["ref"]: entry for entry in related}.values()),
        not_held=[ref for ref, entry in earlier.items() if entry is None],
        **record,
    )


def _versions(ref: str) -> QuerySet[Memo]:
    latest = get_object_or_404(Memo.objects.latest_versions().with_ref(ref.upper()))
    family = Q(ref=latest.ref) | Q(ref=latest.local_ref)
    return Memo.objects.public().filter(family).order_by("version")


@require_safe
def versions(request: HttpRequest, ref: str) -> HttpResponse:
    rows = list(_versions(ref))
    data = [document_json(parse(row.document)) for row in rows]
    changes = [[], *(differences(before, after) for before, after in pairwise(data))]
    listed = [*zip(rows, changes, strict=True)][::-1]
    return page(request, "versions", latest=rows[-1], versions=listed, local=timezone.localtime)


@require_safe
def version(request: HttpRequest, ref: str, number: int) -> HttpResponse:
    rows = _versions(ref).values_list(*lookup.Stored._fields)
    return _stored_page(request, lookup.Stored(*get_object_or_404(rows, version=number)))


@require_safe
def original(request: HttpRequest, ref: str, number: int | None = None) -> HttpResponse:
    rows = _versions(ref)
    row = (rows.filter(version=number) if number else rows).last()
    if row is None or row.original is None:
        raise Http404
    return download(row.original)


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


@require_safe
def by_number(request: HttpRequest) -> HttpResponse:
    number = request.GET.get("number", "").strip().lstrip("0")
    if not (number.isascii() and number.isdigit()):
        return problem(request, 400, "No memo number", "Give one, as in /infomemos?number=47716.")
    return redirect(memo_url(number))
