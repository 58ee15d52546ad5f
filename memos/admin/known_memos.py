"""OCC's index of the memos that exist, and which of them the site lacks."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern

from adjustments.terms import Kind
from memos.models import KnownMemo, Memo
from memos.reading.files import MAX_BYTES
from memos.web.screens import QueryFilter, ReadOnlyAdmin, reporting, screen, user_of
from memos.workflow.importing import index_import
from memos.workflow.permissions import require
from memos.workflow.putting_away import put_away


class HeldFilter(QueryFilter):
    title, parameter_name = "status", "held"

    def options(self) -> dict[str, tuple[str, Q]]:
        return {
            "no": ("Missing", Q(is_held=False, is_wanted=True)),
            "away": ("Put away", Q(is_held=False, is_wanted=False)),
            "yes": ("Held", Q(is_held=True)),
        }


class KindFilter(QueryFilter):
    title = parameter_name = "kind"

    def options(self) -> dict[str, tuple[str, Q]]:
        kinds = (kind for kind in Kind if kind != Kind.OPENING)
        return {kind.value: (kind.label, index_import.of_kind(kind)) for kind in kinds}


class PutAwayForm(forms.Form):
    """Its `what` is the memo's number, or one of its kinds."""

    what = forms.ChoiceField(label="What to put away")
    reason = forms.CharField(max_length=500, help_text="It is kept in the log.")

    def __init__(self, request: HttpRequest, entry: KnownMemo) -> None:
        super().__init__(request.POST or None)
        self.labels = {str(entry.number): f"Only memo {entry.number}"}
        for kind in map(Kind, entry.kinds):
            self.labels[kind.value] = f"Every memo that is only of the kind “{kind.label}”"
        field: Any = self.fields["what"]
        field.choices = list(self.labels.items())


class IndexForm(forms.Form):
    file = forms.FileField(
        help_text="The CSV from OCC's memo search, as it came or saved from Excel."
    )


@admin.register(KnownMemo)
class KnownMemoAdmin(ReadOnlyAdmin):
    list_display = ["number", "posted", "title", "roots", "events", "held"]
    list_display_links = ["number", "title"]
    list_filter = [HeldFilter, KindFilter]
    search_fields = ["=number", "title"]
    search_help_text = "A number, or words of the title."
    change_list_template = "admin/memos/known_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("load/", self.load, "add_knownmemo"),
            self.route("<int:pk>/change/", self.page, "view_knownmemo", "change"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[KnownMemo]:
        return KnownMemo.objects.annotate(
            is_held=index_import.held(),
            is_wanted=Case(When(index_import.still_wanted(), True), default=False),
        )

    @admin.display(description="Symbols")
    def roots(self, entry: KnownMemo) -> str:
        return " ".join(entry.symbols)

    @admin.display(description="Kinds")
    def events(self, entry: KnownMemo) -> str:
        return ", ".join(Kind(each).label for each in entry.kinds)

    @admin.display(description="Status")
    def held(self, entry: Any) -> str:
        if entry.is_held:
            return "Held"
        return "Missing" if entry.is_wanted else "Put away"

    def page(self, request: HttpRequest, pk: int) -> HttpResponse:
        entry, user = get_object_or_404(self.get_queryset(request), pk=pk), user_of(request)
        form = PutAwayForm(request, entry)
        if request.method == "POST":
            require(user, "publish_memo")
        if form.is_valid():
            key, reason = form.cleaned_data["what"], form.cleaned_data["reason"]
            label = f"Missing memos: {form.labels[key].removeprefix('Only ')}"
            put_away(index_import.MISSING_PANEL, key, label, reason, user)
            messages.success(request, "It is put away.")
            return redirect("admin:index")
        memo = Memo.objects.one_of_each().filter(number=entry.number).first()
        context = {"entry": entry, "kinds": self.events(entry), "memo": memo, "form": form}
        return screen(request, "known_memo", f"Memo {entry.number}", **context)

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
