"""The query strings that pages, feeds and the API accept."""

import datetime as dt
from dataclasses import fields
from typing import Any

from django import forms
from django.utils import timezone

from adjustments.terms import Kind
from memos.store.queries.search import END, MAX_QUERY_LENGTH, STATUSES, Search


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=MAX_QUERY_LENGTH, label="Search")
    symbol = forms.CharField(required=False, max_length=40)
    kind = forms.ChoiceField(required=False, choices=[(kind.value, kind.label) for kind in Kind])
    status = forms.ChoiceField(required=False, choices=list(STATUSES.items()))
    posted_from = forms.DateField(required=False)
    posted_to = forms.DateField(required=False)
    effective_from = forms.DateField(required=False)
    effective_to = forms.DateField(required=False)
    before = forms.IntegerField(required=False, min_value=1, max_value=END)
    as_of = forms.DateField(required=False)

    def search(self) -> Search:
        return Search(**{each.name: self.cleaned_data[each.name] for each in fields(Search)})


class MomentForm(forms.Form):
    as_of = forms.DateField(required=False)
    known_at = forms.DateTimeField(required=False)

    def clean_known_at(self) -> Any:
        moment = self.cleaned_data["known_at"]
        if moment and not 1970 < moment.year < 9999:
            raise forms.ValidationError("The year is out of range.")
        return moment

    def moment(self) -> tuple[dt.date, dt.datetime | None]:
        return self.cleaned_data["as_of"] or timezone.localdate(), self.cleaned_data["known_at"]


def complaints(form: forms.Form) -> str:
    return " ".join(
        f"{form[name].label}: {' '.join(map(str, form.errors[name]))}" for name in form.errors
    )
