"""Uploading whatever OCC issues: memos, its index of them, or its daily files."""

from itertools import chain, islice
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from adjustments.serial import scalar
from memos.inputs import DayInput
from memos.models import BatchFile
from memos.reading.result import UnreadableFile
from memos.web.screens import go_to, screen, user_of
from memos.workflow import publishing
from memos.workflow.importing import bulk
from memos.workflow.importing.non_memo_files import import_non_memo, kind_of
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
        "than 500 files, use a zip. OCC's index and daily files can be among them.",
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
    date = DayInput(required=False, label="Day of the directory")

    def clean(self) -> None:
        if bool(self.cleaned_data.get("uploads")) == bool(
            self.cleaned_data.get("text", "").strip()
        ):
            raise forms.ValidationError("Choose files or paste text: one of the two.")


def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if not may(user_of(request), "publish_memo"):
        del form.fields["publish"]
    wants_date = "date" in request.POST
    if form.is_valid():
        try:
            return _take(request, form.cleaned_data)
        except UnreadableFile as refusal:
            form.add_error(None, str(refusal))
            wants_date |= refusal.code == "no_date"
    if not wants_date:
        del form.fields["date"]
    return screen(request, "form", "Upload memos", form=form, button="Read")


def _take(request: HttpRequest, data: dict[str, Any]) -> HttpResponse:
    files, user = data["uploads"] or [], user_of(request)
    sources = chain.from_iterable(files_in(file.name, file) for file in files)
    first: list[Source] = list(islice(sources, 2)) or [("pasted.txt", data["text"].encode())]
    if len(first) > 1:
        name = files[0].name if len(files) == 1 else f"{len(files)} files"
        options = {"publish": data.get("publish", False), "day": data["date"]}
        return go_to(bulk.start_batch(name, chain(first, sources), user, **options))
    name, content = first[0]
    if isinstance(content, UnreadableFile):
        raise content
    if taken := import_non_memo(content, name, user, scalar(data["date"]) or ""):
        result, said = taken
        (messages.success if result == BatchFile.Result.NEW else messages.warning)(request, said)
        model = "knownmemo" if kind_of(content) == "index" else "report"
        return redirect(f"admin:memos_{model}_changelist")
    memo, new = publishing.upload(content, name, user)
    if not new:
        messages.warning(request, f"Nothing new was made. {publishing.already_held(memo)}")
    return go_to(memo)
