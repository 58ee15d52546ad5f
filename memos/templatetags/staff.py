"""Helpers for the admin's own templates."""

import datetime as dt
import re
from typing import Any

from django import template
from django.contrib.admin.views.main import PAGE_VAR, ChangeList
from django.core.paginator import Page
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst

from adjustments.calendar import long_date
from memos.store.queries.operators import operator

register = template.Library()

# A date that stands by itself, and not in a file's name or an address.
_ISO_DATE = re.compile(r"(?<![^\s(])\d{4}-\d\d-\d\d(?=[.,:;)]?(?:\s|$))")
_LOCAL_REF = re.compile(r"\bN-\d{4}-\d{4,}\b")


@register.simple_tag
def operator_name() -> str:
    return operator().name


@register.filter
def readable(text: str) -> SafeString:
    """Escaped text, with its dates written as all others are, and its references kept whole."""
    dated = _ISO_DATE.sub(_spelt_out, conditional_escape(text))
    return SafeString(_LOCAL_REF.sub(r'<span class="ref">\g<0></span>', dated))


def _spelt_out(found: re.Match[str]) -> str:
    try:
        return long_date(dt.date.fromisoformat(found[0]))
    except ValueError:
        return found[0]


@register.filter
def with_labels(cells: list[SafeString], headers: list[dict[str, str]]) -> list[SafeString]:
    """A list's cells, each with its heading, for a phone to show beside it."""
    return [
        SafeString(cell.replace(">", format_html(' data-label="{}">', capfirst(header["text"])), 1))
        if not cell.startswith('<td class="action-checkbox"')
        else cell
        for cell, header in zip(cells, headers, strict=True)
    ]


@register.filter
def shown_page(changelist: ChangeList) -> Page[Any]:
    page: Page[Any] = changelist.paginator.get_page(changelist.page_num)
    return page


@register.simple_tag
def page_url(changelist: ChangeList, number: int) -> str:
    return changelist.get_query_string({PAGE_VAR: number})
