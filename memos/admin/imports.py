"""Uploading one memo or many, and the index of those that exist."""

from itertools import chain, islice
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern

from adjustments.differences import in_plain_words
from memos.models import Batch, BatchFile, Job, KnownMemo
from memos.reading.files import MAX_BYTES
from memos.reading.result import UnreadableFile
from memos.web.screens import ReadOnlyAdmin, go_to, reporting, screen, user_of
from memos.workflow import publishing
from memos.workflow.importing import bulk, index_import
from memos.workflow.importing.sources import Source, files_in
from memos.workflow.permissions import may


class ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class UploadForm(forms.Form):
    uploads = forms.Field(
        required=False,
        widget=ManyFiles,
        label="Files",
        help_text="PDF, text, Markdown, HTML, Word, mail or a scan, up to 20 MB each. For more "
        "than 500 files, use a zip.",
    )
    text = forms.CharField(
        required=False,
        strip=False,
        label="Or paste a memo",
        widget=forms.Textarea(attrs={"rows": 10}),
    )
    publish = forms.BooleanField(
        required=False, label="With several files, publish those that have no error"
    )

    def clean(self) -> None:
        if bool(self.cleaned_data.get("uploads")) == bool(
            self.cleaned_data.get("text", "").strip()
        ):
            raise forms.ValidationError("Choose files or paste text: one of the two.")


def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if not may(user_of(request), "publish_memo"):
        del form.fields["publish"]
    if form.is_valid():
        with reporting(request, form):
            return _take(request, form.cleaned_data)
    return screen(request, "form", "Upload memos", form=form, button="Read")


def _take(request: HttpRequest, data: dict[str, Any]) -> HttpResponse:
    files = data["uploads"] or []
    sources = chain.from_iterable(files_in(file.name, file) for file in files)
    first: list[Source] = list(islice(sources, 2)) or [("pasted.txt", data["text"].encode())]
    if len(first) > 1:
        name = files[0].name if len(files) == 1 else f"{len(files)} files"
        publish = data.get("publish", False)
        return go_to(
            bulk.start_batch(name, chain(first, sources), user_of(request), publish=publish)
        )
    name, content = first[0]
    if isinstance(content, UnreadableFile):
        raise content
    memo, new = publishing.upload(content, name, user_of(request))
    if not new:
        messages.warning(request, f"Nothing new was made. {publishing.already_held(memo)}")
    return go_to(memo)


@admin.register(Batch)
class BatchAdmin(ReadOnlyAdmin):
    list_display = ["name", "created_at", "by", "publish"]
    list_select_related = ["by"]

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/change/", self.progress, "view_batch", "change"),
            *super().get_urls(),
        ]

    def progress(self, request: HttpRequest, pk: int) -> HttpResponse:
        batch = get_object_or_404(Batch, pk=pk)
        counts = bulk.tally(batch)
        files = batch.files.defer("content").order_by("pk")
        if (shown := request.GET.get("result", "")) in counts:
            files = files.filter(result=shown)
        total, waiting = sum(counts.values()), counts[BatchFile.Result.WAITING]
        return screen(
            request,
            "batch",
            f"Import of {batch}",
            counts=counts,
            total=total,
            done=total - waiting,
            shown=shown if shown in counts else "",
            failed=Job.objects.filter(
                state=Job.State.FAILED, key__startswith=f"import:{pk}:"
            ).first(),
            page=Paginator(files, 200).get_page(request.GET.get("page")),
        )


class HeldFilter(admin.SimpleListFilter):
    title = "whether we hold it"
    parameter_name = "held"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("no", "Missing"), ("yes", "Held")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(is_held=self.value() == "yes") if self.value() else queryset


class IndexForm(forms.Form):
    file = forms.FileField(
        help_text="The CSV from OCC's memo search, as it came or saved from Excel."
    )


@admin.register(KnownMemo)
class KnownMemoAdmin(ReadOnlyAdmin):
    list_display = ["number", "posted", "title", "roots", "events", "held"]
    list_display_links = None
    list_filter = [HeldFilter]
    search_fields = ["=number", "title"]
    change_list_template = "admin/memos/known_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [self.route("load/", self.load, "add_knownmemo"), *super().get_urls()]

    def get_queryset(self, request: HttpRequest) -> QuerySet[KnownMemo]:
        return KnownMemo.objects.annotate(is_held=index_import.held())

    @admin.display(description="Symbols")
    def roots(self, entry: KnownMemo) -> str:
        return " ".join(entry.symbols)

    @admin.display(description="Kinds")
    def events(self, entry: KnownMemo) -> str:
        return in_plain_words("Kinds", ", ".join(entry.kinds))

    @admin.display(description="Status")
    def held(self, entry: Any) -> str:
        return "Held" if entry.is_held else "Missing"

    def load(self, request: HttpRequest) -> HttpResponse:
        form = IndexForm(request.POST, request.FILES) if request.method == "POST" else IndexForm()
        if form.is_valid():
            with reporting(request, form):
                file = form.cleaned_data["file"]
                reading = index_import.import_index(
                    file.read(MAX_BYTES + 1), file.name, user_of(request)
                )
                messages.success(request, index_import.outcome(reading))
                if problems := reading.problems:
                    sample = " ".join(problems[:10])
                    messages.warning(request, f"Rows left out: {len(problems)}. {sample}")
                return redirect("admin:memos_knownmemo_changelist")
        return screen(request, "form", "Load OCC's search export", form=form, button="Load")
