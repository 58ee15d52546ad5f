"""One memo: its page, its versions and its original file."""

from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_safe

from adjustments.differences import differences
from adjustments.serial import document_json, memo_from
from memos.models import Memo
from memos.rendering import memo_url
from memos.store.queries import lookup
from memos.web.memo_page import download, memo_page
from memos.web.responses import page, problem


@require_safe
def memo(request: HttpRequest, ref: str) -> HttpResponse:
    stored, cited, site = lookup.for_memo_page(ref)
    if stored is None:
        return problem(request, 404, "Memo not found", f"Memo {ref} is not published here.")
    return _stored_page(request, stored, cited=cited, site=site)


def _stored_page(request: HttpRequest, stored: lookup.Stored, **known: Any) -> HttpResponse:
    document = stored.document_data()
    return memo_page(
        request,
        memo_from(document),
        state=stored.state,
        withdrawn_because=stored.withdrawn_because,
        has_original=stored.original_id is not None,
        version=document["version"],
        overruled=document["overruled"],
        stored=stored,
        own_entry=lookup.entries([(stored.listing, stored.state)])[0],
        source=stored.source,
        edits=document["edits"],
        **known,
    )


def _versions(ref: str) -> QuerySet[Memo]:
    latest = get_object_or_404(Memo.objects.latest_versions().with_ref(ref.upper()))
    family = Q(ref=latest.ref) | Q(ref=latest.local_ref)
    return Memo.objects.public().filter(family).order_by("version")


@require_safe
def versions(request: HttpRequest, ref: str) -> HttpResponse:
    rows = list(_versions(ref))
    data = [document_json(row.as_published()) for row in rows]
    changes = [[], *(differences(before, after) for before, after in pairwise(data))]
    # A memo that took over a freed number is no correction of the one that had it by mistake.
    changes = [each if row.corrects_id else [] for row, each in zip(rows, changes, strict=True)]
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


@require_safe
def by_number(request: HttpRequest) -> HttpResponse:
    number = request.GET.get("number", "").strip().lstrip("0")
    if not (number.isascii() and number.isdigit()):
        return problem(request, 400, "No memo number", "Give one, as in /infomemos?number=47716.")
    return redirect(memo_url(number))
