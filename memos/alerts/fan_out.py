"""From one change to a job for each reader."""

from typing import Any

from memos import outbox
from memos.alerts.mail import letters
from memos.alerts.models import Subscriber, Webhook
from memos.alerts.news import changes
from memos.alerts.watching import concerned, watches
from memos.alerts.webhooks import delivering, messages
from memos.models import Change


def on_change(change: Change, **_: Any) -> None:
    """Runs inside the publishing transaction, so it leaves the work to a worker."""
    if change.alerted_at and (Subscriber.objects.exists() or Webhook.objects.exists()):
        outbox.enqueue("announce", change.pk, change_id=change.pk)


def readers_of(changes: list[Change], **_: Any) -> set[Subscriber | Webhook]:
    told = [change for change in changes if change.alerted_at]
    readers: list[Subscriber | Webhook] = [*Subscriber.objects.only("symbols")]
    readers += Webhook.objects.filter(active=True).only("symbols")
    if not (told and readers):
        return set()
    concerning = set().union(*map(concerned, told))
    return {each for each in readers if watches(each.symbols, concerning)}


@outbox.handler("announce", does="Announce a change", queue="deliveries", lease=30, at_once=2)
def announce(change_id: int) -> None:
    # Each reader has a transaction and a key of its own: a second run adds only what is missing.
    change = changes().get(pk=change_id)
    concerning = concerned(change)
    hooks = [row for row in Webhook.objects.all() if watches(row.symbols, concerning)]
    if hooks:
        message = messages.about(change)
        for webhook in hooks:
            if webhook.active:
                delivering.queue(webhook, change.pk, message)
            else:
                webhook.missed.add(change)
    for subscriber in Subscriber.objects.filter(created_at__lte=change.alerted_at or change.at):
        if watches(subscriber.symbols, concerning):
            letters.queue(subscriber, change)
