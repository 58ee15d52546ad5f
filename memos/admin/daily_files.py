"""OCC's daily files, and the roots that a directory has ended."""

from django import forms
from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.http import content_disposition_header

from adjustments.daily_files.spans import SETTLEMENTS
from adjustments.history.queries.answer import answer
from adjustments.history.queries.lineage import with_twins
from memos.admin.confirm_action import ActForm, LoggedActForm, act_screen
from memos.admin.uploading import ManyFiles
from memos.inputs import DayInput
from memos.models import Memo, Report, Reprieve
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_BYTES
from memos.store.daily_files import listings, updating
from memos.store.daily_files.coverage import coverage
from memos.store.history.timelines import parse_step, timelines
from memos.web.screens import (
    CappedPaginator,
    QueryFilter,
    SeenWithMemos,
    go_to,
    screen,
    url_of,
    user_of,
)
from memos.workflow import daily_files
from memos.workflow.amending import actions, adopting

_STATES = {"counted": "In use", "waiting": "Waits for a person", "set_aside": "Set aside"}


class LoadForm(forms.Form):
    uploads = forms.Field(
        widget=ManyFiles,
        label="Files",
        help_text="The Equity Special Settlements report, the directory of listed products, or "
        "both, as downloaded from OCC.",
    )
    date = DayInput(
        required=False,
        help_text="The day of a directory, which bears none. Not needed where its name has one, "
        "as in listed-2025-06-11.txt.",
    )


class StateFilter(QueryFilter):
    title = parameter_name = "state"

    def options(self) -> dict[str, tuple[str, Q]]:
        kept = Q(set_aside_at=None)
        conditions = {
            "counted": kept & ~Q(counted_at=None),
            "waiting": kept & Q(counted_at=None),
            "set_aside": ~kept,
        }
        return {state: (label, conditions[state]) for state, label in _STATES.items()}


@admin.register(Report)
class ReportAdmin(SeenWithMemos):
    list_display = ["day", "kind", "status", "roots", "name"]
    list_display_links = ["day"]
    list_filter = ["kind", StateFilter]
    ordering = ["-day", "-pk"]
    change_list_template = "admin/memos/report_list.html"

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("load/", self.load, "publish_memo"),
            self.route("ended/", self.ended, "view_memo"),
            self.route("ended/<slug:symbol>/<slug:day>/undo/", self.undo_end, "add_retirement"),
            self.route("<int:pk>/change/", self.detail, "view_memo", "change"),
            self.route("<int:pk>/original/", self.original, "view_memo"),
            self.route("<int:pk>/accept/", self.accept, "publish_memo"),
            self.route("<int:pk>/set-aside/", self.set_aside, "publish_memo"),
            self.route("<int:pk>/adopt/", self.adopt, "publish_memo"),
            self.route("<int:pk>/undo-adoption/", self.undo_adoption, "publish_memo"),
            self.route("root/<slug:root>/", self.root, "view_memo"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Report]:
        return Report.objects.defer("content")

    @admin.display
    def status(self, report: Report) -> str:
        return _STATES[report.state]

    def load(self, request: HttpRequest) -> HttpResponse:
        form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
        if form.is_valid():
            for file in (files := form.cleaned_data["uploads"]):
                data = file.read(MAX_BYTES + 1)
                day = daily_files.date_for(file.name, form.cleaned_data["date"], len(files))
                try:
                    taken = daily_files.import_report(data, file.name, user_of(request), day)
                except UnreadableFile as refused:
                    form.add_error(None, f"{file.name}: {refused}")
                else:
                    counts = taken.new and taken.report.state == "counted"
                    (messages.success if counts else messages.warning)(request, str(taken))
            if not form.errors:
                alone = len(files) == 1
                return go_to(taken.report) if alone else redirect("admin:memos_report_changelist")
        return screen(request, "form", "Load OCC's daily files", form=form, button="Load")

    def detail(self, request: HttpRequest, pk: int) -> HttpResponse:
        report = get_object_or_404(self.get_queryset(request), pk=pk)
        return screen(
            request,
            "report",
            str(report),
            report=report,
            status=self.status(report),
            outcome=report.state == "counted" and daily_files.outcome(report),
            adoptable=report == adopting.latest_report() and adopting.adoption_of(report).memos,
            adopted=adopting.adopted_from(report).count(),
            groups=sorted(each for each in report.sizes.items() if each[0] != SETTLEMENTS),
        )

    def original(self, request: HttpRequest, pk: int) -> HttpResponse:
        report = get_object_or_404(Report, pk=pk)
        saved_as = {"Content-Disposition": content_disposition_header(True, report.name) or ""}
        return HttpResponse(listings.original(report), "application/octet-stream", headers=saved_as)

    def accept(self, request: HttpRequest, pk: int) -> HttpResponse:
        intro = "Accept it only if it is whole, and of the right day."
        return self._act(request, pk, actions.AcceptReport(pk), "Accept", intro)

    def set_aside(self, request: HttpRequest, pk: int) -> HttpResponse:
        intro = "The file is kept, and no answer will rest on it."
        return self._act(request, pk, actions.SetReportAside(pk), "Set it aside", intro)

    def adopt(self, request: HttpRequest, pk: int) -> HttpResponse:
        intro = (
            "Each whole entry that has no memo becomes opening terms. Members are told that they "
            "come from the report, and that the multiplier is assumed. A memo that you load later "
            "takes their place."
        )
        form = LoggedActForm(request, needs_reason=False)
        return self._act(request, pk, actions.AdoptReport(pk), "Adopt", intro, form)

    def undo_adoption(self, request: HttpRequest, pk: int) -> HttpResponse:
        intro = "All the opening terms that came from this report will be withdrawn."
        form = ActForm(request)
        return self._act(request, pk, actions.UndoAdoption(pk), "Undo the adoption", intro, form)

    def _act(
        self,
        request: HttpRequest,
        pk: int,
        act: actions.Act,
        button: str,
        intro: str,
        form: ActForm | None = None,
    ) -> HttpResponse:
        back = url_of(get_object_or_404(self.get_queryset(request), pk=pk))
        form = form or LoggedActForm(request)
        return act_screen(request, form, lambda: act, button, intro=intro, back=back)

    def root(self, request: HttpRequest, root: str) -> HttpResponse:
        """What the latest report gives for one root, beside the terms that the site gives."""
        found = coverage(only=[root])
        if not (found and found.roots):
            raise Http404
        [covered] = found.roots
        ours = None if covered.checked.no_memo else answer(with_twins(timelines()), root, found.day)
        step = ours.step if ours else None
        return screen(
            request,
            "root",
            f"{root} in OCC's report",
            day=found.day,
            covered=covered,
            terms=step and step.terms,
            memo=step and step.memo and Memo.objects.published().with_ref(step.memo).first(),
            report=adopting.latest_report(),
        )

    def ended(self, request: HttpRequest) -> HttpResponse:
        rows, undone = updating.delistings(), Reprieve.objects.order_by("-pk")
        if root := "".join(filter(str.isalnum, request.GET.get("q", "").upper())):
            rows, undone = rows.filter(symbol=root), undone.filter(symbol=root)
        number = request.GET.get("page", "")
        pages = CappedPaginator(rows.order_by("-start", "symbol"), 50).asking_for(number)
        page = pages.get_page(number)
        return screen(
            request,
            "ended",
            "Roots ended by the directory",
            root=root,
            page=page,
            ends=[parse_step(row.data) for row in page],
            undone=undone[:50],
        )

    def undo_end(self, request: HttpRequest, symbol: str, day: str) -> HttpResponse:
        steps = (parse_step(row.data) for row in updating.delistings().filter(symbol=symbol))
        step = next((each for each in steps if str(each.start) == day), None)
        if step is None and request.method == "POST":
            messages.info(request, f"No directory ends {symbol} on that day any more.")
            return redirect("admin:memos_report_ended")
        if step is None:
            raise Http404("No directory ends that root on that day.")
        return act_screen(
            request,
            LoggedActForm(request),
            lambda: actions.UndoEnd(symbol, day),
            "Undo",
            intro=f"{step.why} If you undo this, the root stays in force until staff retire it, "
            "or a directory lists it and then drops it again.",
            back=reverse("admin:memos_report_ended"),
        )
