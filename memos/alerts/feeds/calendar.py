"""The days on which terms change, as iCalendar."""

import datetime as dt
from collections.abc import Iterator, Sequence
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpResponse
from icalendar import Calendar, Event, vText

from adjustments import terms
from adjustments.history.steps import Step
from adjustments.history.twins import group_twins
from memos.alerts.feeds.base import searching, title_of
from memos.alerts.news import cautions, doubts_about, moves, one_line, terms_text
from memos.models import Memo
from memos.rendering import memo_url
from memos.store.documents import parse
from memos.store.search import Search, matching

MOST_MEMOS = 500


@searching
def of_search(search: Search) -> HttpResponse:
    rows = list(matching(search).exclude(effective_date=None)[:MOST_MEMOS])
    memos = [parse(row.whole_document) for row in rows]
    doubts = doubts_about(memos)
    calendar = Calendar()
    calendar.add("prodid", "-//occsite//Contract adjustments//EN")
    calendar.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        calendar.add(name, vText(title_of(search, "effective dates")))
    for row, memo in zip(rows, memos, strict=True):
        for event in _events(row, memo, doubts):
            calendar.add_component(event)
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8")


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
        if cancelled := row.state == Memo.State.WITHDRAWN or all(s in replaced for s in group):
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
            event.add("sequence", 2 * (row.version - 1) + cancelled)
            event.add("dtstamp", row.ended_at or row.published_at)
            event.add("dtstart", day)
            event.add("summary", one_line(f"{label}{moves(group)}: {what}. {memo.subject}"))
            event.add("description", "\n\n".join([*map(one_line, paragraphs), url]))
            event.add("url", url)
            event.add("status", status)
            event.add("transp", "TRANSPARENT")
            yield event
