"""What staff do to one memo."""

import json

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from memos.admin.editor.view import edit
from memos.models import Memo, Original
from memos.reading.files import draw_page
from memos.rendering import memo_url
from memos.store.records.numbering import versions_under
from memos.store.records.provenance import derive_source
from memos.web.memo_page import download, memo_page
from memos.web.screens import go_to, reporting, screen, user_of
from memos.workflow import unsent_alerts
from memos.workflow.amending.renumbering import own_and_others
from memos.workflow.drafting import drafts
from memos.workflow.drafting.knock_on import knock_ons
from memos.workflow.drafting.review import review


def change(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    if memo.is_draft:
        return edit(request, memo)
    if request.method == "POST":
        messages.warning(request, "This memo is already published, so nothing more was saved.")
        return go_to(memo)
    current = memo.state == Memo.State.PUBLISHED
    return screen(
        request,
        "published",
        str(memo),
        memo=memo,
        value=memo.as_published(),
        current=current,
        public_url=_public_url(memo),
        knock_ons=knock_ons([memo] if current else []),
        unsent=unsent_alerts.unsent_change(memo) and unsent_alerts.ARCHIVE,
        log=memo.log.order_by("-pk"),
        versions=_versions(memo),
        newest=own_and_others(memo)[0][-1:] == [memo],
    )


def _versions(memo: Memo) -> list[Memo]:
    """Those under any earlier number too, newest first."""
    found, row = set(versions_under(memo)), memo.made_from
    while row:
        found |= {each for each in versions_under(row) if each.first_version == row.first_version}
        row = row.made_from
    return sorted(found, key=lambda each: (each.published_at, each.pk), reverse=True)


def _public_url(memo: Memo) -> str:
    replaced = memo.state == Memo.State.REPLACED
    return memo_url(memo.ref) + (f"versions/{memo.version}/" if replaced else "")


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    if not memo.is_draft:
        return redirect(_public_url(memo))
    found = review(memo)
    overruled = [{"error": each.message, "reason": each.reason} for each in found.overruled]
    derive_source(memo, found.value)
    provenance = {"source": memo.source, "edits": json.loads(memo.edits)}
    return memo_page(request, found.value, memo.state, version=1, overruled=overruled, **provenance)


def original(request: HttpRequest, pk: int) -> HttpResponse:
    return download(get_object_or_404(Original, memo=pk))


def page(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """A picture, so that someone else's file is never opened by a staff member's browser."""
    _, picture = draw_page(bytes(get_object_or_404(Original, memo=pk).content), number)
    if not picture:
        raise Http404
    return HttpResponse(picture, "image/png")


def discard(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST" and not Memo.objects.filter(pk=pk).exists():
        messages.info(request, "That draft is already gone.")
        return redirect("admin:index")
    draft = get_object_or_404(Memo.objects.drafts(), pk=pk)
    if request.method == "POST":
        with reporting(request):
            drafts.discard(draft, user_of(request))
            messages.success(request, "The draft is discarded. The log keeps what it held.")
        return redirect("admin:index")
    intro = f"“{draft}” will be removed, with its uploaded file."
    return screen(request, "form", "Discard this draft?", intro=intro, button="Discard", back=draft)


@require_POST
def send_alert(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    with reporting(request):
        unsent_alerts.send_alert(memo, user_of(request))
        messages.success(request, "The alert is on its way to all who watch its symbols.")
    return go_to(memo)


@require_POST
def correct(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    with reporting(request):
        memo = drafts.start_correction(memo, user_of(request))
    return go_to(memo)
