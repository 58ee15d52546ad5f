"""Settling a member's file of exercises, on a page."""

from itertools import chain
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from memos.exercises.reading import DATE_ORDERS
from memos.exercises.settling import Settlement
from memos.pages.uploads import UploadForm
from memos.positions.conversion import MAX_BYTES, MAX_ROWS
from memos.positions.results import csv_response
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.web.responses import page, too_many

MAX_ROWS_SHOWN = 100


class ExercisesForm(UploadForm):
    holds = "exercises"

    read_as = forms.ChoiceField(required=False, choices=[*DATE_ORDERS.items()])


# It changes nothing and knows nobody, so there is nothing to forge and no cookie to set.
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def exercises(request: HttpRequest) -> HttpResponseBase:
    context: dict[str, Any] = {"typed": {}, "errors": {}, "done": None, "carried": None}
    if request.method == "POST":
        if refusal := too_many(request, "bulk"):
            return refusal
        form = ExercisesForm(request.POST, request.FILES)
        try:
            if form.is_valid():
                settlement = Settlement(form.content(), form.cleaned_data["read_as"])
                if "download" in request.POST:
                    # The mark tells Excel that the file is UTF-8.
                    return csv_response(chain(["\ufeff"], settlement.csv()), "exercises.csv")
                context |= _result(settlement)
        except UnreadableFile as problem:
            form.add_error(None, str(problem))
        context |= {"typed": request.POST, "errors": form.messages(), "carried": form.to_carry()}
    limits = f"{MAX_ROWS:,} rows and {MAX_BYTES // MEGABYTE} MB"
    status = 400 if context["errors"] else 200
    return page(request, "exercises", status, limits=limits, orders=DATE_ORDERS, **context)


def _result(settlement: Settlement) -> dict[str, Any]:
    """The first rows that settled and the first that did not, so that neither hides the other."""
    settled: list[Any] = []
    failed: list[Any] = []
    for row, done in settlement.exercises():
        problem = done if isinstance(done, str) else done.problem
        shown = failed if problem else settled
        if len(shown) < MAX_ROWS_SHOWN:
            cautions = () if isinstance(done, str) else done.delivery.cautions
            shown.append((row, problem or done, cautions))
    return {"done": settlement, "settled": settled, "failed": failed}
