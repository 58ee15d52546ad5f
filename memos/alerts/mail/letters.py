"""The mail that a subscriber gets for one change."""

from memos import outbox
from memos.alerts.mail import digests
from memos.alerts.mail.sending import send_to_subscriber
from memos.alerts.models import Subscriber
from memos.alerts.news import changes, news_of
from memos.models import Change


def queue(subscriber: Subscriber, change: Change) -> None:
    """Has the subscriber told of a change: at once, or in the next daily mail."""
    if subscriber.digest:
        digests.queue(subscriber, digests.day_for(change.alerted_at or change.at))
    else:
        who = subscriber.pk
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
        send_to_subscriber(
            subscriber, f"change {change_id}", items[0].title, items=items, events=[]
        )
