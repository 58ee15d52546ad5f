"""Uploading a memo and publishing it. Every call can be repeated without harm."""

from django.http import Http404, HttpResponseBase
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from adjustments.serial import Json, memo_json
from memos.api.base import answer_with, cleaned
from memos.api.inputs import Flag, Input, Older, Shaped, Upload, Whole
from memos.api.schema import described
from memos.api.shapes import ref
from memos.api.staff import REFUSALS, StaffEndpoint
from memos.models import Memo
from memos.reading.sizes import check_size
from memos.store.queries.search import END, PAGE_SIZE
from memos.store.records.rows import value_of
from memos.workflow.drafting.drafts import errors_now
from memos.workflow.drafting.review import review
from memos.workflow.importing.non_memo_files import refuse_non_memo
from memos.workflow.publishing import approve, effect_of, publish, upload


class MemoFile(Input):
    file = Upload(help_text="The memo: PDF, text, Markdown, HTML, .docx or .eml.")


class Approval(Input):
    edit = Whole(
        required=False, help_text="The draft's `edit` as you read it. A later one is refused."
    )
    shown = Shaped(
        "[0-9a-f]{64}",
        "a digest",
        required=False,
        help_text="The `effect.digest` that you read. If the effect has changed, this is refused.",
    )


class Publication(Approval):
    correcting = Flag(required=False, help_text="Replace the published memo of the same number.")


def _entry(row: Memo) -> Json:
    return {"id": row.pk, "state": row.state, "ref": row.ref or None, "edit": row.edit}


def _draft_json(row: Memo) -> Json:
    found = review(row) if row.is_draft else None
    effect = effect_of(row) if row.is_draft else None
    return {
        **_entry(row),
        "approved_by": row.approved_by and row.approved_by.get_username(),
        "replaces": found and found.replacing and found.replacing.ref,
        "findings": [
            {
                "severity": each.severity,
                "field": each.field or None,
                "code": each.code,
                "message": each.message,
                "overruled": bool(found and found.overrule_of(each)),
            }
            for each in (found.findings if found else [])
        ],
        "impact": [
            {"symbol": each.symbol, "before": each.before, "after": each.after}
            for each in (effect.shifts if effect else [])
        ],
        "effect": effect
        and {
            "digest": effect.digest,
            "rests_on_it": [each["ref"] for each in effect.resting],
            "warnings": effect.warnings,
            "subscribers": effect.readers,
            "unsent": effect.unsent or None,
        },
        "memo": memo_json(found.value if found else value_of(row)),
    }


class _Drafts(StaffEndpoint):
    required_permission = "view_memo"

    def row(self, id: int) -> Memo:
        if found := Memo.objects.filter(pk=id).first():
            return found
        raise Http404(f"There is no draft {id}.")


class DraftList(_Drafts):
    query = Older
    parser_classes = [MultiPartParser]

    @described("List drafts", "Publishing", "DraftPage", Older, errors=[401, 403])
    def get(self, request: Request) -> HttpResponseBase:
        """Drafts that wait to be published, newest first."""
        drafts = Memo.objects.drafts().filter(pk__lt=self.params.get("before", END))
        rows = [*drafts.order_by("-pk")[: PAGE_SIZE + 1]]
        results = [
            {**_entry(row), "number": row.number, "subject": row.subject, "errors": errors_now(row)}
            for row in rows[:PAGE_SIZE]
        ]
        following = self.link(before=results[-1]["id"]) if rows[PAGE_SIZE:] else None
        return answer_with({"results": results, "next": following})

    @described(
        "Upload memo",
        "Publishing",
        {200: ref("Draft"), 201: ref("Draft")},
        errors=[*REFUSALS, 413, 415, 422],
        request=MemoFile,
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Read a file into a draft: 201. A file that is already held gives its record: 200."""
        file = cleaned(MemoFile, request.data)["file"]
        check_size(file.size)
        refuse_non_memo(data := file.read())
        row, new = upload(data, file.name, self.actor)
        return answer_with(_draft_json(row), 201 if new else 200)


class DraftDetail(_Drafts):
    @described("Get draft", "Publishing", "Draft", errors=[401, 403, 404])
    def get(self, request: Request, id: int) -> HttpResponseBase:
        """The draft as read, with the findings of every check and what publishing would do."""
        return answer_with(_draft_json(self.row(id)))


class ApproveDraft(_Drafts):
    @described("Approve draft", "Publishing", "Draft", errors=[*REFUSALS, 415], request=Approval)
    def post(self, request: Request, id: int) -> HttpResponseBase:
        """Vouch for someone else's draft, so that they may publish it under the two-person rule."""
        row = approve(self.row(id), self.actor, **cleaned(Approval, request.data))
        return answer_with(_draft_json(row))


class PublishDraft(_Drafts):
    @described("Publish draft", "Publishing", "Draft", errors=[*REFUSALS, 415], request=Publication)
    def post(self, request: Request, id: int) -> HttpResponseBase:
        """Publish it, unless a check finds an error. One that is published is returned as it is."""
        row = publish(self.row(id), self.actor, **cleaned(Publication, request.data))
        return answer_with(_draft_json(row))
