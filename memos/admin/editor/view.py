"""Acting on the editor's buttons."""

from itertools import islice

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from adjustments import terms
from adjustments.differences import Difference, differences
from adjustments.serial import document_json
from memos.admin.editor.editor import Editor, with_row_added
from memos.admin.editor.layouts import with_kind
from memos.admin.editor.showing import reason_field, show_editor
from memos.models import Memo, SiteSettings
from memos.store.records.rows import completed, value_of
from memos.web.screens import dedupe_submit, go_to, reporting, typed_text, url_of, user_of
from memos.workflow import publishing
from memos.workflow.drafting import drafts, hand_off
from memos.workflow.drafting.review import review
from memos.workflow.effects import NotAsShown
from memos.workflow.errors import ActionRefused, Stale
from memos.workflow.permissions import may, require

_LOOK_AGAIN = (
    "The draft is saved, and has gone no further: what would be published is not what you were "
    "shown. Check it below."
)
CHANGES_NAMED = 5


def edit(request: HttpRequest, draft: Memo | None = None) -> HttpResponse:
    if request.method != "POST":
        editor = Editor(value_of(draft) if draft else None)
        return show_editor(request, draft, editor, draft.edit if draft else 0)
    require(user_of(request), "change_memo" if draft else "add_memo")
    posted = request.POST.get("edit", "")
    seen = int(posted) if posted.isdecimal() else -1
    if prefix := request.POST.get("add"):
        return show_editor(
            request, draft, Editor(data=with_row_added(request.POST, prefix)), seen, added=prefix
        )
    editor = Editor(data=request.POST)
    if not editor.is_valid():
        messages.error(request, "Nothing was saved: some entries cannot be read. They are marked.")
        return show_editor(request, draft, editor, seen)
    value = with_kind(editor.value(), request.POST.get("layout", ""))
    changes = _changes_to(draft, value) if draft else []
    if draft and _would_leave_nobody(request, draft, changes):
        messages.warning(request, "Nothing is saved yet. Read the warning below.")
        return show_editor(request, draft, editor, seen, held=True)
    try:
        saved = _save(request, draft, value, seen)
    except ActionRefused as refusal:
        messages.error(request, f"Nothing was saved. {refusal}")
        if draft and isinstance(refusal, Stale):
            draft.refresh_from_db()
            return show_editor(request, draft, editor, draft.edit, clash=_changes_to(draft, value))
        return show_editor(request, draft, editor, seen)
    with reporting(request):
        try:
            return _act(request, saved)
        except NotAsShown:
            named = (f"{x.label} is now {x.now or 'blank'}." for x in changes if len(x.now) < 80)
            messages.warning(request, " ".join([_LOOK_AGAIN, *islice(named, CHANGES_NAMED)]))
    return go_to(saved)


def keep_typing(request: HttpRequest, memo: Memo | None) -> HttpResponse:
    """Keeps what was typed into a draft that has since become this `memo`, or been discarded."""
    editor, user = Editor(data=request.POST), user_of(request)
    is_editor = "edit" in request.POST and may(user, "add_memo")
    if memo is None:
        if not is_editor:
            raise Http404
        messages.warning(
            request,
            "Someone discarded this draft while you had it open, and its file went with it. What "
            "you typed is below: save it to make a new draft.",
        )
        return show_editor(request, None, editor, 0, post_to=reverse("admin:memos_memo_add"))
    if is_editor and _differs_from_published(memo, editor):
        with reporting(request):
            draft = drafts.start_correction(memo, user)
            messages.warning(
                request,
                "This memo was published while you had its draft open. What you typed is below: "
                "save it as a correction, or discard that.",
            )
            # Where someone else has a correction under way, saving shows how the two differ.
            return show_editor(request, draft, editor, 1, post_to=url_of(draft))
    messages.warning(request, "This memo is already published, so nothing more was saved.")
    return go_to(memo)


def _differs_from_published(memo: Memo, editor: Editor) -> bool:
    """False for a second click on Publish, though publishing may add to what a memo supersedes."""
    if not editor.is_valid():
        return True
    return any(each.path != "supersedes" for each in _changes_to(memo, editor.value()))


def _changes_to(row: Memo, value: terms.Memo) -> list[Difference]:
    return differences(document_json(value_of(row)), document_json(completed(value)))


def _would_leave_nobody(request: HttpRequest, draft: Memo, changes: list[Difference]) -> bool:
    """Whether the last approver is about to become an author, and has not yet chosen to."""
    if "anyway" in request.POST or not (changes or _overrules(request)):
        return False
    rule = SiteSettings.load().two_person_rule
    return rule and publishing.left_to_approve(draft) == [user_of(request)]


def _overrules(request: HttpRequest) -> bool:
    return any(key.startswith("reason.") and typed_text(request, key) for key in request.POST)


def _save(request: HttpRequest, draft: Memo | None, value: terms.Memo, seen: int) -> Memo:
    if draft is None:
        return dedupe_submit(request, lambda: drafts.create_draft(value, user_of(request)))
    return drafts.save_draft(draft, value, user_of(request), seen)


def _act(request: HttpRequest, draft: Memo) -> HttpResponse:
    user, action, shown = (
        user_of(request),
        request.POST.get("action"),
        request.POST.get("shown", ""),
    )
    if _overrules(request):
        for finding in review(draft).errors:
            if reason := typed_text(request, reason_field(finding)):
                drafts.overrule(draft, finding.code, finding.message, reason, user)
    if action == "preview":
        return redirect("admin:memos_memo_preview", draft.pk)
    if action == "approve":
        publishing.approve(draft, user, draft.edit, shown)
        messages.success(request, "Approved. Any further edit voids the approval.")
    elif action in ("submit", "next"):
        hand_off.submit(draft, user, draft.edit)
        messages.success(request, "Submitted. The approvers have been told.")
    elif action == "back":
        hand_off.send_back(draft, typed_text(request, "reason"), user)
        messages.success(request, "Sent back, with your reason.")
    elif action in ("publish", "confirm"):
        correcting = bool(request.POST.get("correcting"))
        draft = publishing.publish(draft, user, draft.edit, correcting=correcting, shown=shown)
        messages.success(request, f"Published as memo {draft.ref}.")
    else:
        messages.success(request, "The draft is saved.")
    if action in ("confirm", "next"):
        waiting = Memo.objects.drafts().exclude(pk=draft.pk).order_by("pk")
        waiting = waiting.filter(submitted_by=None) if action == "next" else waiting
        following = waiting.filter(pk__gt=draft.pk).first() or waiting.first()
        return go_to(following) if following else redirect("admin:index")
    return go_to(draft)
