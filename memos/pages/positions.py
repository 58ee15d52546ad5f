"""Converting a member's positions, on a page."""

from itertools import chain
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from adjustments.serial import Json
from memos.positions.conversion import MAX_BYTES, MAX_ROWS, Conversion
from memos.positions.results import csv_response, position_json
from memos.reading.result import Refused
from memos.reading.sizes import MEGABYTE
from memos.web.responses import page, too_many

MOST_SHOWN = 200


class PositionsForm(forms.Form):
    file = forms.FileField(required=False, allow_empty_file=True)
    pasted = forms.CharField(required=False, strip=False)
    start = forms.DateField()
    end = forms.DateField()

    def clean(self) -> None:
        if bool(self.cleaned_data.get("file")) == bool(self.cleaned_data.get("pasted", "").strip()):
            self.add_error("file", "Choose a file or paste positions: one of the two.")

    def conversion(self) -> Conversion:
        given = self.cleaned_data
        data = given["file"].read(MAX_BYTES + 1) if given["file"] else given["pasted"].encode()
        return Conversion(data, given["start"], given["end"])


# It changes nothing and knows nobody, so there is nothing to forge and no cookie to set.
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def positions(request: HttpRequest) -> HttpResponseBase:
    context: dict[str, Any] = {"typed": {"end": timezone.localdate()}, "errors": {}, "done": None}
    if request.method == "POST":
        if refusal := too_many(request, "bulk"):
            return refusal
        form = PositionsForm(request.POST, request.FILES)
        try:
            if form.is_valid():
                conversion = form.conversion()
                if "download" in request.POST:
                    # The mark tells Excel that the file is UTF-8.
                    return csv_response(chain(["\ufeff"], conversion.csv()))
                context |= {"done": conversion, "shown": _first_of_each(conversion)}
        except Refused as problem:
            form.add_error("end" if problem.code == "dates" else "file", str(problem))
        errors = {name: " ".join(map(str, each)) for name, each in form.errors.items()}
        context |= {"typed": request.POST, "errors": errors}
    limits = f"{MAX_ROWS:,} rows and {MAX_BYTES // MEGABYTE} MB"
    return page(request, "positions", 400 if context["errors"] else 200, limits=limits, **context)


def _first_of_each(conversion: Conversion) -> dict[str, list[Json]]:
    """So that a long file's problems are not lost behind its unchanged rows."""
    shown: dict[str, list[Json]] = {"problem": [], "caution": [], "changed": [], "unchanged": []}
    for number, (*cells, caution) in conversion.rows():
        *_, memos, problem = cells
        kinds = ["problem" if problem else "changed" if memos else "unchanged"]
        for kind in kinds + ["caution"] * bool(caution and not problem):
            if len(shown[kind]) < MOST_SHOWN:
                shown[kind].append(position_json(conversion, number, cells, caution))
    return shown
