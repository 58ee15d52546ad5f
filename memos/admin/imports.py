"""Bulk imports: what became of each, and of each of its files."""

from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.defaultfilters import pluralize
from django.urls import URLPattern
from django.utils.html import format_html_join
from django.utils.text import slugify
from django.views.decorators.http import require_POST

from memos.models import Batch, BatchFile, Change, Job
from memos.web.screens import QueryFilter, ReadOnlyAdmin, go_to, reporting, screen, user_of
from memos.workflow.importing import bulk

Result = BatchFile.Result
_PLURALS: dict[str, str] = {Result.DUPLICATE: "duplicates", Result.NEEDS_REVIEW: "need review"}


def _counts(tally: dict[str, int]) -> list[tuple[str, int, str]]:
    """Each result that some file has, with how many have it, and its words."""
    return [
        (result, count, result if count == 1 else _PLURALS.get(result, result))
        for result, count in tally.items()
        if count
    ]


class ResultFilter(QueryFilter):
    title, parameter_name = "result of any file", "result"

    def options(self) -> dict[str, tuple[str, Q]]:
        files = BatchFile.objects.filter(batch=OuterRef("pk"))
        return {each.value: (each.label, Q(Exists(files.filter(result=each)))) for each in Result}


@admin.register(Batch)
class BatchAdmin(ReadOnlyAdmin):
    list_display = ["title", "result", "created_at", "started_by"]
    list_filter = [ResultFilter]
    list_select_related = ["by"]
    search_fields = ["name"]
    search_help_text = "The name of the file or folder."
    change_list_template = "admin/memos/batch_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/change/", self.progress, "view_batch", "change"),
            self.route("<int:pk>/cancel/", require_POST(self.cancel), "add_memo"),
            *super().get_urls(),
        ]

    @admin.display(description="Import")
    def title(self, batch: Batch) -> str:
        return str(batch)

    @admin.display
    def result(self, batch: Batch) -> str:
        counts = _counts(bulk.tally(batch))
        tags = ((slugify(result), f"{count:,}", words) for result, count, words in counts)
        return format_html_join(" ", '<span class="count {}">{} {}</span>', tags) or "No files"

    @admin.display(description="By")
    def started_by(self, batch: Batch) -> str:
        return str(batch.by or "(system)")

    def progress(self, request: HttpRequest, pk: int) -> HttpResponse:
        batch = get_object_or_404(Batch, pk=pk)
        counts = bulk.tally(batch)
        unsent = Change.objects.filter(memo=OuterRef("memo"), quiet=True, sent_at=None)
        files = batch.files.defer("content").annotate(unsent=Exists(unsent)).order_by("pk")
        if (shown := request.GET.get("result", "")) in counts:
            files = files.filter(result=shown)
        total, waiting = sum(counts.values()), counts[Result.WAITING]
        jobs = Job.objects.filter(state=Job.State.FAILED, key__startswith=f"import:{pk}:")
        return screen(
            request,
            "batch",
            f"Import of {batch}",
            batch=batch,
            counts=_counts(counts),
            total=total,
            done=total - waiting,
            cancelled=counts[Result.CANCELLED],
            shown=shown if shown in counts else "",
            failed=jobs.first(),
            page=Paginator(files.prefetch_related("memo"), 200).get_page(request.GET.get("page")),
        )

    def cancel(self, request: HttpRequest, pk: int) -> HttpResponse:
        batch = get_object_or_404(Batch, pk=pk)
        with reporting(request):
            count = bulk.cancel(batch, user_of(request))
            left = f"{count:,} file{pluralize(count)} will not be read"
            messages.success(request, f"{left}. What was already read stays.")
        return go_to(batch)
