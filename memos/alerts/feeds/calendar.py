"""The days on which terms change, as iCalendar."""

import datetime as dt
from collections.abc import Iterator, Sequence
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Max
from django.http import HttpResponse
from icalendar import Calendar, Event, Timezone, vText

from adjustments import terms
from adjustments.history.steps import Step
from adjustments.twins import group_twins
from memos.alerts.feeds.base import searching, title_of
from memos.alerts.news import cautions, doubts_about, moves, one_line, terms_text
from memos.models import Memo, Mention
from memos.rendering import memo_url
from memos.store.queries.search import Search, matching

MOST_MEMOS = 500


@searching
def of_search(search: Search) -> HttpResponse:
    rows = list(matching(search).exclude(effective_date=None)[:MOST_MEMOS])
    memos = [row.as_published() for row in rows]
    doubts = doubts_about(memos)
    calendar = Calendar()
    calendar.add("prodid", "-//occsite//Contract adjustments//EN")
    calendar.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        calendar.add(name, vText(title_of(search, "effective dates")))
    changed = _last_changes(memos)
    for row, memo in zip(rows, memos, strict=True):
        # It must never fall, not even below the two for each version that format 1 gave.
        sequence = 2 * max(changed.get(key, 0) for key in (memo.ref, *memo.roots))
        for event in _events(row, memo, doubts):
            event.add("sequence", sequence)
            calendar.add_component(event)
    if not calendar.subcomponents:
        # RFC 5545 wants at least one component, and this one shows nothing.
        calendar.add_component(Timezone.from_tzid("UTC"))
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8")


def _last_changes(memos: list[terms.Memo]) -> dict[str, int]:
    """By root or reference: the id of the latest change to a memo that names it."""
    keys = {key for memo in memos for key in (memo.ref, *memo.roots)}
    roles = [Mention.Role.ROOT, Mention.Role.CITES, Mention.Role.SUPERSEDES]
    rows = Mention.objects.filter(role__in=roles, key__in=keys).values_list("key")
    return {key: last or 0 for key, last in rows.annotate(Max("memo__changes"))}


def _days(series: terms.Series) -> dict[str, dt.date]:
    days = {"new terms": series.effective_date, "early expiry": series.accelerated_to}
    if series.symbol_date != series.effective_date:
        days["new symbol"] = series.symbol_date
    return {what: day for what, day in days.items() if day}


def _events(row: Memo, memo: terms.Memo, doubts: Sequence[Step]) -> Iterator[Event]:
    url = settings.SITE_URL + memo_url(memo.ref)
    host = urlsplit(url).hostname
    replaced = [s.terms for s in doubts if s.action == "superseded" and s.memo == memo.ref]
    disputed = any(s.disputed and memo.ref in (s.memo, *s.others) for s in doubts)
    for index, group in enumerate(group_twins(memo.stated_series)):
        paragraphs = cautions(row, memo, doubts)
        # Not every calendar shows an event's status, so the summary repeats it.
        if row.state == Memo.State.WITHDRAWN or all(s in replaced for s in group):
            status, label = "CANCELLED", "Cancelled: "
        else:
            paragraphs.append(terms_text(group, memo))
            label = "In dispute: " if disputed else "Anticipated: " if memo.anticipated else ""
            status = "TENTATIVE" if label else "CONFIRMED"
        for what, day in _days(group[0]).items():
            event = Event()
            # It survives a correction, which then moves the event instead of adding one.
            name = f"{memo.local_ref or memo.ref}-{index}-{what.replace(' ', '-')}"
            event.add("uid", f"{name}@{host}")
            event.add("dtstamp", row.ended_at or row.published_at)
            event.add("dtstart", day)
            event.add("summary", one_line(f"{label}{moves(group)}: {what}. {memo.subject}"))
            event.add("description", "\n\n".join([*map(one_line, paragraphs), url]))
            event.add("url", url)
            event.add("status", status)
            event.add("transp", "TRANSPARENT")
            yield event
