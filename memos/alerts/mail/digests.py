"""The daily mail: the day's changes, and what happens today and on the next trading day."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

from django.db.models import Q
from django.template.defaultfilters import pluralize
from django.utils import timezone

from adjustments.calendar import DAY, business_day_after, long_date
from adjustments.history.symbol_events.grouping import EventGroup
from memos import outbox
from memos.alerts.mail.sending import send_to_subscriber
from memos.alerts.models import Subscriber
from memos.alerts.news import News, changes, news_of
from memos.alerts.watching import concerned, watches
from memos.models import Change, Job
from memos.store.queries.events import event_groups
from memos.store.queries.watches import roots_watched
from memos.store.records.documents import sha256

# In New York, ahead of the open.
DIGEST_CLOSES = dt.time(7)
# A change is stamped before it commits, so a digest waits a little for the last of its day.
_SETTLING = dt.timedelta(minutes=5)
# Longer than from any day to the next trading day.
_REMEMBERED_FOR = dt.timedelta(days=14)


def _closing(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, DIGEST_CLOSES, timezone.get_default_timezone())


def day_for(moment: dt.datetime) -> dt.date:
    """The day of the digest that has the news of that moment."""
    day = timezone.localdate(moment)
    return day + DAY * (moment >= _closing(day))


def queue(subscriber: Subscriber, day: dt.date) -> None:
    who, due = subscriber.pk, _closing(day) + _SETTLING
    outbox.enqueue("digest", f"{who}:{day}", due, subscriber_id=who, day=day.isoformat())


def queue_morning() -> None:
    """Sees to it that today's digests go out, though no change may have asked for one."""
    day = timezone.localdate()
    if Subscriber.objects.filter(digest=True, created_at__lt=_closing(day)).exists():
        outbox.enqueue("morning", day, _closing(day), day=day.isoformat())


@outbox.handler("morning", does="Queue the day's digests", queue="deliveries")
def queue_all(day: str) -> None:
    for subscriber in Subscriber.objects.filter(digest=True):
        queue(subscriber, dt.date.fromisoformat(day))


@outbox.handler(
    "digest",
    does="Mail a digest",
    queue="deliveries",
    lease=120,
    delays=outbox.THREE_DAYS,
    at_once=2,
)
def send_digest(subscriber_id: int, day: str) -> None:
    subscriber = Subscriber.objects.filter(pk=subscriber_id).first()
    if subscriber is None:
        return
    date = dt.date.fromisoformat(day)
    items = news_of(_unsent_changes(subscriber, date))
    events = _unsent_events(subscriber, date) if subscriber.digest else []
    if not (items or events):
        return
    subject = f"Contract adjustments, {long_date(date)}: {_counts(items, events, date)}"
    send_to_subscriber(subscriber, f"digest {day}", subject, items=items, events=events, today=date)
    oldest = str(date - _REMEMBERED_FOR)
    sent = {key: on for key, on in subscriber.events_sent.items() if on > oldest}
    sent |= {_key(each): day for each in events}
    Subscriber.objects.filter(pk=subscriber_id).update(events_sent=sent)


def _unsent_changes(subscriber: Subscriber, day: dt.date) -> list[Change]:
    """Whoever has switched to or from daily mail that day has had some of them at once."""
    since, until = max(_closing(day - DAY), subscriber.created_at), _closing(day)
    news = Q(quiet=False, at__gte=since, at__lt=until) | Q(sent_at__gte=since, sent_at__lt=until)
    by_job = {f"mail:{subscriber.pk}:{each.pk}": each for each in changes().filter(news)}
    mailed = set(Job.objects.filter(key__in=by_job).values_list("key", flat=True))
    unsent = (change for key, change in by_job.items() if key not in mailed)
    symbols = subscriber.symbols
    return [each for each in unsent if not symbols or watches(symbols, concerned(each))]


def _unsent_events(subscriber: Subscriber, day: dt.date) -> list[EventGroup]:
    """Those of this day's own mail are not counted as sent, so a second run gives the same."""
    sent = {key for key, on in subscriber.events_sent.items() if on != day.isoformat()}
    found = event_groups(day, business_day_after(day), roots_watched(subscriber.symbols))
    return [each for each in found if _key(each) not in sent]


def _key(group: EventGroup) -> str:
    """It differs once the event's day, figures or doubts do."""
    event, doubts = group.first, [each.message for each in group.cautions]
    return sha256(repr((event.date, event.roots, event.summary, doubts)))[:16]


def _counts(items: Sequence[News], events: Sequence[EventGroup], day: dt.date) -> str:
    """`2 updates (1 called off), 1 event today, 3 events on Monday`."""
    labels = Counter(each.label.lower() for each in items if each.label)
    among = ", ".join(f"{count} {label}" for label, count in labels.items())
    updates = f"{len(items)} update{pluralize(len(items))}" + (f" ({among})" if among else "")
    found = [updates] if items else []
    for date in sorted({each.first.date for each in events}):
        count = sum(each.first.date == date for each in events)
        when = "today" if date == day else f"on {date:%A}"
        found.append(f"{count} event{pluralize(count)} {when}")
    return ", ".join(found)
