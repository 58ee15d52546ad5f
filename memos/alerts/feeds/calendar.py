"""Events as iCalendar. One that a later memo moves keeps its UID, and so moves in a calendar."""

from collections.abc import Iterable
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from icalendar import Calendar, Event, Timezone, vText

from adjustments.history.symbol_events.grouping import EventGroup
from adjustments.history.symbol_events.unapplied import withdrawn_events
from adjustments.symbols import TICKER
from memos.alerts.feeds.base import polled, searching, title_of
from memos.alerts.news import one_line
from memos.alerts.watching import memos_for
from memos.models import Change, Memo, StoredEvent
from memos.rendering import memo_url, symbol_url
from memos.store.history.stored_events import event_from
from memos.store.queries.events import SHOWN_TYPES, grouped_with_companies
from memos.store.queries.search import Search, matching
from memos.store.queries.watches import roots_watched

# Each counts from the latest. A root, its twins and the two ends of a move are an event each.
MOST_EVENTS, MOST_MEMOS, MOST_WITHDRAWN = 3000, 1000, 100
_FIRMNESS = {"firm": 0, "proposed": 1, "postponed": 2, "cancelled": 3}


@searching
def of_search(search: Search) -> HttpResponse:
    memos, rows = matching(search), StoredEvent.objects.all()
    if search != Search():
        refs = list(memos.values_list("ref", flat=True)[:MOST_MEMOS])
        rows = rows.filter(Q(memo__in=refs) | Q(origin__in=refs))
    return _calendar(rows, memos, title_of(search, "events"))


@polled
def of_symbol(request: HttpRequest, symbol: str) -> HttpResponse:
    if not TICKER.fullmatch(symbol := symbol.upper()):
        raise Http404
    rows = StoredEvent.objects.filter(symbol__in=roots_watched([symbol]))
    memos = memos_for(symbol).order_by("-sort_key")
    return _calendar(rows, memos, title_of(Search(symbol=symbol), "events"))


def _calendar(rows: QuerySet[StoredEvent], memos: QuerySet[Memo], title: str) -> HttpResponse:
    """`memos` are where to look for withdrawn ones, whose events are shown as cancelled."""
    latest = rows.filter(type__in=SHOWN_TYPES).order_by("-date", "-symbol", "-position")
    events = [event_from(row) for row in latest[:MOST_EVENTS]]
    for row in memos.filter(state=Memo.State.WITHDRAWN)[:MOST_WITHDRAWN]:
        events += withdrawn_events(row.as_published())
    calendar = Calendar()
    calendar.add("prodid", "-//occsite//Contract adjustments//EN")
    calendar.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        calendar.add(name, vText(title))
    # Whatever alters an event is a change, so the last one's id never fails to rise with it.
    sequence, stamp = Change.objects.order_by("pk").values_list("pk", "at").last() or (0, None)
    for uid, group in _by_uid(grouped_with_companies(events)).items():
        entry = _entry(group)
        entry.add("uid", f"{uid}@{urlsplit(settings.SITE_URL).hostname}")
        entry.add("sequence", sequence)
        entry.add("dtstamp", stamp)
        calendar.add_component(entry)
    if not calendar.subcomponents:
        # RFC 5545 wants at least one component, and this one shows nothing.
        calendar.add_component(Timezone.from_tzid("UTC"))
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8")


def _by_uid(groups: list[EventGroup]) -> dict[str, EventGroup]:
    """In order of date. What was cancelled is left out where the same event stands elsewhere."""
    local_refs = _local_refs(each.first.origin for each in groups)
    found: dict[str, EventGroup] = {}
    for group in sorted(groups, key=lambda each: _FIRMNESS[each.first.certainty]):
        event = group.first
        uid = f"{local_refs.get(event.origin, event.origin)}-{event.name}"
        if uid in found and event.certainty == "firm":
            uid += f"-{event.symbol}-{event.date}"  # A twin with terms of its own.
        found.setdefault(uid, group)
    return dict(sorted(found.items(), key=lambda pair: pair[1].first.date))


def _local_refs(refs: Iterable[str]) -> dict[str, str]:
    """A memo keeps its local reference when it gains a number, and so its events keep theirs."""
    rows = Memo.objects.latest_versions().filter(ref__in=set(refs), local_ref__gt="")
    return dict(rows.values_list("ref", "local_ref"))


def _status(group: EventGroup) -> tuple[str, str]:
    """With words for the summary, since not every calendar shows a status."""
    if group.first.certainty in ("cancelled", "postponed"):
        return "CANCELLED", f"{group.first.certainty.capitalize()}: "
    if group.in_dispute:
        return "TENTATIVE", "In dispute: "
    if group.first.certainty == "proposed":
        return "TENTATIVE", "Anticipated: "
    return "CONFIRMED", ""


def _entry(group: EventGroup) -> Event:
    event, (status, prefix) = group.first, _status(group)
    url = settings.SITE_URL + (memo_url(event.memo) if event.memo else symbol_url(event.symbol))
    paragraphs = [event.summary, *(f"Caution: {each.message}" for each in group.cautions)]
    entry = Event()
    entry.add("dtstart", event.date)
    entry.add("summary", one_line(f"{prefix}{group.heading}"))
    entry.add("description", "\n\n".join([*map(one_line, paragraphs), url]))
    entry.add("url", url)
    entry.add("status", status)
    entry.add("transp", "TRANSPARENT")
    return entry
