"""What staff do to one memo."""

import json

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from memos.admin.editor.view import edit, keep_typing
from memos.admin.published import public_url, published
from memos.models import Memo, Original
from memos.reading.files import draw_page
from memos.store.records.provenance import derive_source
from memos.web.memo_page import download, memo_page
from memos.web.screens import go_to, reporting, screen, url_of, user_of
from memos.workflow import unsent_alerts
from memos.workflow.drafting import drafts
from memos.workflow.drafting.review import review


def change(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST" and not Memo.objects.drafts().filter(pk=pk).exists():
        return keep_typing(request, Memo.objects.filter(pk=pk).first())
    memo = get_object_or_404(Memo, pk=pk)
    return edit(request, memo) if memo.is_draft else published(request, memo)


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    memo = get_object_or_404(Memo, pk=pk)
    if not memo.is_draft:
        return redirect(public_url(memo))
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
    memo = review(draft, errors_only=True).replacing
    what = "correction" if memo else "draft"
    stays = f"Memo {memo.ref} stays as it is." if memo else ""
    if request.method == "POST":
        with reporting(request):
            drafts.discard(draft, user_of(request))
            said = f"The {what} is discarded. {stays or 'The log keeps what it held.'}"
            messages.success(request, said)
        return go_to(memo) if memo else redirect("admin:index")
    if memo:
        intro = f"Only the unpublished changes will be dropped. {stays}"
    else:
        intro = (
            f"“{draft}” will be removed{', with its uploaded file' if draft.original_id else ''}."
        )
    context = {"intro": intro, "button": f"Discard the {what}", "back": url_of(draft)}
    return screen(request, "form", f"Discard this {what}?", **context)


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
