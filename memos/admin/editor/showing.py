"""The editor's screen: a draft's forms, with its findings, its effect and its source."""

from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict

from adjustments.findings import Finding
from memos.admin.editor.editor import Editor
from memos.admin.editor.layouts import LAYOUTS, layout_of
from memos.models import Memo, Original, SiteSettings
from memos.reading.files import draw_page
from memos.store.daily_files.coverage import coverage
from memos.store.records.documents import sha256
from memos.web.screens import screen, user_of
from memos.workflow import publishing
from memos.workflow.drafting.review import FATAL, review
from memos.workflow.permissions import may


def reason_field(finding: Finding) -> str:
    return f"reason.{sha256(finding.code + finding.message)[:16]}"


def show_editor(
    request: HttpRequest, draft: Memo | None, editor: Editor, seen: int, **extra: Any
) -> HttpResponse:
    user = user_of(request)
    two_person = SiteSettings.load().two_person_rule
    own = draft is None or publishing.is_author(draft, user)
    approved = bool(draft and draft.approved_by_id)
    left = publishing.left_to_approve(draft) if two_person else None
    return screen(
        request,
        "editor",
        str(draft) if draft else "Type a memo",
        draft=draft,
        editor=editor,
        edit=seen,
        can_edit=may(user, "change_memo" if draft else "add_memo"),
        can_publish=may(user, "publish_memo") and (approved or not (two_person and own)),
        can_approve=may(user, "publish_memo") and two_person and not (own or approved),
        layout=layout_of(request, draft),
        layouts=LAYOUTS,
        needs_second=two_person and own and not approved,
        last_approver=left == [user] and not own,
        nobody_left=own and left in ([], [user]) and not approved,
        **(_review_context(draft, editor, request.POST) if draft else {}),
        **extra,
    )


def _review_context(draft: Memo, editor: Editor, posted: QueryDict) -> dict[str, Any]:
    found = review(draft)
    # What was posted may not be what was checked, so then findings stay off the fields.
    open_findings = [each for each in found.findings if not found.overrule_of(each)]
    places = {} if editor.form.is_bound else editor.attach(open_findings)
    effect, reported = publishing.effect_of(draft, found), coverage(only=found.value.roots)
    source = Original.objects.filter(pk=draft.original_id or 0).first()
    paged = source and not source.media_type.startswith("text/")
    return {
        "source": source,
        "pages": range(1, 1 + (draw_page(bytes(source.content))[0] if source and paged else 0)),
        "effect": effect,
        "warnings": effect and [each for each in effect.warnings if each not in found.warnings],
        "error_count": len(found.errors),
        "findings": [
            {
                "finding": each,
                "place": places.get(each),
                "overrule": found.overrule_of(each),
                "reason_field": each.severity == "error"
                and each.code not in FATAL
                and reason_field(each),
                "reason": posted.get(reason_field(each), ""),
            }
            for each in sorted(found.findings, key=lambda each: each.severity)
        ],
        "replacing": found.replacing,
        "changes": found.changes,
        "report_day": reported and reported.day,
        "reported": reported and [each for each in reported.roots if each.cautions],
    }
