"""The mails that a subscriber gets: one for each change, or one a day."""

import datetime as dt
from collections.abc import Sequence

from django.conf import settings
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from adjustments.calendar import DAY, long_date
from memos import outbox
from memos.alerts.mail.sending import send
from memos.alerts.models import Subscriber
from memos.alerts.news import News, changes, news_of
from memos.alerts.watching import concerned, watches
from memos.models import Change

# In New York, ahead of the open.
DIGEST_CLOSES = dt.time(7)
# A change is stamped before it commits, so a digest waits a little for the last of its day.
_SETTLING = dt.timedelta(minutes=5)


def link(name: str, token: str) -> str:
    return f"{settings.SITE_URL}{reverse(f'alerts-{name}', args=[token])}"


def _closing(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, DIGEST_CLOSES, timezone.get_default_timezone())


def queue(subscriber: Subscriber, change: Change) -> None:
    who = subscriber.pk
    if subscriber.digest:
        day = timezone.localdate(change.at)
        day += DAY * (change.at >= _closing(day))
        due = _closing(day) + _SETTLING
        outbox.enqueue("digest", f"{who}:{day}", due, subscriber_id=who, day=day.isoformat())
    else:
        outbox.enqueue("mail", f"{who}:{change.pk}", subscriber_id=who, change_id=change.pk)


@outbox.handler(
    "mail",
    does="Mail a subscriber",
    queue="deliveries",
    lease=45,
    delays=outbox.THREE_DAYS,
    at_once=4,
)
def send_alert(subscriber_id: int, change_id: int) -> None:
    if subscriber := Subscriber.objects.filter(pk=subscriber_id).first():
        items = news_of([changes().get(pk=change_id)])
        _send(subscriber, f"change {change_id}", items[0].title, items)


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
    date, symbols = dt.date.fromisoformat(day), subscriber.symbols
    since = max(_closing(date - DAY), subscriber.created_at)
    days = changes().filter(quiet=False, at__gte=since, at__lt=_closing(date))
    watched = [each for each in days if not symbols or watches(symbols, concerned(each))]
    if items := news_of(watched):
        count = f"{len(items)} update{pluralize(len(items))}"
        subject = f"Contract adjustments, {long_date(date)}: {count}"
        _send(subscriber, f"digest {day}", subject, items)


def _send(subscriber: Subscriber, key: str, subject: str, items: Sequence[News]) -> None:
    send(
        f"{subscriber.token} {key}",
        subscriber.email,
        subject,
        "alert",
        link("unsubscribe", subscriber.token),
        manage=link("manage", subscriber.token),
        symbols=subscriber.symbols,
        items=items,
    )
