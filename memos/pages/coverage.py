"""How the site's terms fared against one day's report of OCC's."""

import datetime as dt

from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from adjustments.calendar import DAY
from memos.store.daily_files import coverage as stored
from memos.web.queries import complaints
from memos.web.responses import page, problem


class DayForm(forms.Form):
    date = forms.DateField(required=False)


@require_safe
def coverage(request: HttpRequest) -> HttpResponse:
    form = DayForm(request.GET)
    if not form.is_valid():
        return problem(request, 400, "That date cannot be read", complaints(form))
    asked = form.cleaned_data["date"]
    found = stored.coverage(asked or dt.date.max)
    later = found.days.earliest(found.day + DAY) if found else dt.date.max
    return page(
        request,
        "coverage",
        found=found,
        asked=asked,
        earlier=found and found.days.latest(found.day - DAY),
        later=later < dt.date.max and later,
    )
