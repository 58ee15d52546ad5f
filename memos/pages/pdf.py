"""A memo as a PDF, with whatever its page would warn of."""

from collections.abc import Iterator

from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from adjustments.calendar import long_date
from adjustments.history.flex_moves import overtaken_lists
from adjustments.history.queries.in_context import in_context
from adjustments.history.queries.lineage import cautions_about, since_memo
from adjustments.history.steps import TimelineOf
from adjustments.serial import Json, memo_from
from adjustments.settlement.owed import what_is_owed
from adjustments.terms import Memo
from memos.rendering import memo_url
from memos.store.history.timelines import timelines
from memos.store.queries.lookup import Stored, operator, stored_memo
from memos.web.responses import too_many


@require_safe
def pdf(request: HttpRequest, ref: str) -> HttpResponse:
    # Imported here, so that a process that never sets a PDF never loads ReportLab.
    from memos.pdf.memo import memo_pdf

    if refusal := too_many(request, "pdf"):
        return refusal
    stored = stored_memo(ref)
    if stored is None:
        raise Http404
    document = stored.document_data()
    memo = memo_from(document)
    timeline_of = timelines()
    warnings = [*dict.fromkeys(_warnings(timeline_of, memo, stored, document))]
    shown = in_context(timeline_of, memo)
    owed = what_is_owed(timeline_of, memo) if stored.state == "published" else []
    url = request.build_absolute_uri(memo_url(memo.ref))
    return HttpResponse(
        memo_pdf(shown, operator(), url, warnings, stored.source, owed),
        "application/pdf",
        headers={"Content-Disposition": content_disposition_header(True, f"memo-{memo.ref}.pdf")},
    )


def _warnings(timeline_of: TimelineOf, memo: Memo, stored: Stored, document: Json) -> Iterator[str]:
    if stored.state == "withdrawn":
        yield f"Withdrawn. Do not rely on these terms. {stored.withdrawn_because}"
        return
    if memo.anticipated:
        yield "Anticipated. These terms are not in force. They may change, or never apply."
    if stored.undo:
        yield f"{stored.undo.capitalize()} by staff. {stored.undo_reason}"
    elif stored.corrects_id:
        yield f"Corrected: this is version {document['version']}."
    for each in document["edits"]:
        said, now = each["file"] or "nothing", each["now"] or "nothing"
        yield f"Changed by staff. {each['field']}: the file said {said}, and this says {now}."
    for each in document["overruled"]:
        yield f"Published despite a failed check. {each['error']} Staff's reason: {each['reason']}"
    yield from overtaken_lists(timeline_of, memo)
    today = timezone.localdate()
    later: dict[str, list[str]] = {}
    for series in memo.series:
        for step in since_memo(timeline_of, memo.ref, series, today)[-1:]:
            source = f" See memo {step.memo}." if step.memo not in (None, memo.ref) else ""
            later.setdefault(step.summary + source, []).append(step.symbol)
    for text, symbols in later.items():
        roots = ", ".join(symbols)
        yield f"As of {long_date(today)}, these terms no longer stand for {roots}. {text}"
    yield from (each.message for each in cautions_about(timeline_of, memo, today))
