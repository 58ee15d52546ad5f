"""Jinja, for public pages, notices and mail. It is several times faster than Django's engine."""

import datetime as dt
import re
from collections.abc import MutableMapping
from functools import cache
from typing import Any
from urllib.parse import quote

import jinja2
from django.conf import settings

from adjustments import describe
from adjustments.calendar import long_date
from adjustments.money import dollars, plain, trimmed
from adjustments.pricing import pricing_of
from adjustments.settlement import rules, statement
from adjustments.terms import Kind


def memo_url(ref: str) -> str:
    return f"/memos/{quote(ref, safe='')}/"


def symbol_url(symbol: str) -> str:
    return f"/symbols/{quote(symbol, safe='')}/"


def static(path: str) -> str:
    return f"{settings.STATIC_URL}{path}"


def short_date(day: dt.date | str) -> str:
    """`Oct 5, 2020`, from a date or its ISO form."""
    day = dt.date.fromisoformat(day) if isinstance(day, str) else day
    return f"{day:%b} {day.day}, {day.year}"


class _Environment(jinja2.Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        # Jinja's ChainMap follows later changes, of which there are none, and slows each import.
        return {**self.globals, **(d or {})}


@cache
def environment() -> jinja2.Environment:
    env = _Environment(
        loader=jinja2.FileSystemLoader(settings.TEMPLATE_DIR),
        autoescape=jinja2.select_autoescape(disabled_extensions=["txt"], default=True),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    env.filters.update(
        dollars=dollars,
        plain=plain,
        trimmed=lambda value: plain(trimmed(value)),
        long_date=long_date,
        short_date=short_date,
        listed=describe.listed,
        leg_text=describe.leg_text,
        deliverable=describe.deliverable_text,
        contract_changes=describe.contract_changes,
        directive=describe.directive_text,
        pricing=pricing_of,
        via_text=lambda leg: rules.VIAS[rules.via_of(leg)],
        is_delayed=rules.is_delayed,
        kind_label=lambda kind: Kind(kind).label,
        memo_url=memo_url,
        symbol_url=symbol_url,
    )
    env.globals.update(static=static, statement=statement, vias=rules.VIAS)
    return env


def render(template: str, /, **context: Any) -> str:
    return environment().get_template(template).render(context)


def render_prose(template: str, /, **context: Any) -> str:
    """Plain paragraphs, however the template's own lines are wrapped."""
    paragraphs = re.split(r"\n\s*\n", render(template, **context))
    return "\n\n".join(" ".join(each.split()) for each in paragraphs if each.strip())
