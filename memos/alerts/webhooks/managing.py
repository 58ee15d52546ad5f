"""What staff can do to a webhook, besides editing it."""

import datetime as dt
import uuid
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from adjustments.describe import listed
from memos import outbox
from memos.alerts.models import Delivery, Webhook, new_secret
from memos.alerts.news import changes
from memos.alerts.webhooks import delivering, messages
from memos.models import Job
from memos.workflow.audit_log import log
from memos.workflow.errors import ActionRefused
from memos.workflow.permissions import Actor
from memos.workflow.staff_notifications import DeskWarning, url_of

OLD_SECRET_LASTS = dt.timedelta(hours=24)


def _must_be_on(webhook: Webhook) -> None:
    if not webhook.active:
        raise ActionRefused(f"The webhook “{webhook}” is switched off. Switch it on first.")


@transaction.atomic
def send_test(webhook: Webhook, user: Actor) -> Delivery:
    _must_be_on(webhook)
    log(user, "tested a webhook", webhook)
    return delivering.queue(webhook, f"test-{uuid.uuid4().hex[:8]}", messages.ping())


@transaction.atomic
def replace_secret(webhook: Webhook, user: Actor) -> None:
    Webhook.objects.filter(pk=webhook.pk).update(
        secret=new_secret(),
        old_secret=F("secret"),
        old_secret_until=timezone.now() + OLD_SECRET_LASTS,
    )
    log(user, "replaced a secret", webhook)


@transaction.atomic
def send_missed(webhook: Webhook, user: Actor) -> int:
    """Queues each change that it missed while it was off."""
    _must_be_on(webhook)
    missed = list(changes().filter(pk__in=webhook.missed.all()))
    for change in missed:
        delivery = delivering.queue(webhook, change.pk, messages.about(change))
        # One that was on its way when the webhook went off has a job already.
        outbox.retry(delivery.job, [Job.State.FAILED, Job.State.DONE])
    webhook.missed.remove(*missed)
    log(user, "sent missed changes", webhook, note=f"{len(missed):,}")
    return len(missed)


@transaction.atomic
def drop_missed(webhook: Webhook, user: Actor) -> None:
    log(user, "dropped missed changes", webhook, note=f"{webhook.missed.count():,}")
    webhook.missed.clear()


def missed_warning(**_: Any) -> str | None:
    """The desk's warning, until staff have sent or dropped what a webhook missed."""
    rows = Webhook.objects.filter(active=True, missed__isnull=False).distinct().order_by("name")
    names = listed(f"“{each}”" for each in rows)
    if not names:
        return None
    return DeskWarning(f"Changes are waiting to be sent to {names}.", url_of(rows[0]))


@transaction.atomic
def replay(delivery: Delivery, user: Actor) -> None:
    """Send it again now, under the same id, whatever became of it."""
    _must_be_on(delivery.webhook)
    if not outbox.retry(delivery.job, [Job.State.QUEUED, Job.State.DONE, Job.State.FAILED]):
        raise ActionRefused(f"{delivery} is being sent at this moment.")
    log(user, "replayed", delivery, note=delivery.title)
