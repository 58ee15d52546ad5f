from django.urls import path, re_path
from django.views.generic import RedirectView

from memos.api import (
    base,
    contracts,
    daily_files,
    drafts,
    events,
    exercises,
    export,
    finalizations,
    published,
    schema,
    terms,
)

app_name = "api"
urlpatterns = [
    path("terms/<path:symbol>/", terms.Terms.as_view(), name="terms"),
    path("memos/<str:ref>/", published.MemoDetail.as_view(), name="memo"),
    path("memos/", published.MemoList.as_view(), name="memos"),
    path("terms/", terms.ManyTerms.as_view(), name="many-terms"),
    path("contracts/<path:osi>/", contracts.ContractDetail.as_view(), name="contract"),
    path("positions/", contracts.Positions.as_view(), name="positions"),
    path("exercises/", exercises.Exercises.as_view(), name="exercises"),
    path("exercises/<path:osi>/", exercises.ExerciseDetail.as_view(), name="exercise"),
    path("events/", events.EventList.as_view(), name="events"),
    path("changes/", published.ChangeList.as_view(), name="changes"),
    path("export/terms.csv", export.TermsCsv.as_view(), name="export-csv"),
    path("export/terms.jsonl", export.TermsLines.as_view(), name="export-jsonl"),
    path("drafts/", drafts.DraftList.as_view(), name="drafts"),
    path("drafts/<int:id>/", drafts.DraftDetail.as_view(), name="draft"),
    path("drafts/<int:id>/approve/", drafts.ApproveDraft.as_view(), name="approve-draft"),
    path("drafts/<int:id>/publish/", drafts.PublishDraft.as_view(), name="publish-draft"),
    path("finalizations/", finalizations.Finalize.as_view(), name="finalize"),
    path(
        "finalizations/<int:id>/", finalizations.FinalizationDetail.as_view(), name="finalization"
    ),
    path(
        "finalizations/<int:id>/approve/",
        finalizations.ApproveFinalization.as_view(),
        name="approve-finalization",
    ),
    path(
        "finalizations/<int:id>/cancel/",
        finalizations.CancelFinalization.as_view(),
        name="cancel-finalization",
    ),
    path("reports/", daily_files.Reports.as_view(), name="reports"),
    path("schema/", schema.Schema.as_view(), name="schema"),
    path("docs/", schema.browser, name="docs"),
    path("", RedirectView.as_view(pattern_name="api:docs"), name="root"),
    # Only with its slash, so that Django still adds a missing one.
    re_path(r"\A.*/\Z", base.Nowhere.as_view(), name="nowhere"),
]
