"""Queueing, signing and sending one message."""

import datetime as dt
import re
import time
from http.client import HTTPException

import standardwebhooks
from django.db import transaction
from django.utils import timezone
from django.utils.http import parse_http_date_safe

from adjustments.differences import Difference
from memos import outbox
from memos.alerts.models import Delivery, Webhook
from memos.alerts.news import one_line
from memos.alerts.webhooks import transport
from memos.alerts.webhooks.messages import Message
from memos.workflow.audit_log import log

GONE = 410
_LONGEST_WAIT = 24 * 3600


@transaction.atomic
def queue(webhook: Webhook, key: object, message: Message) -> Delivery:
    key = f"{webhook.pk}:{key}"
    job = outbox.enqueue("webhook", key, webhook_id=webhook.pk, name=key)
    defaults = {"webhook": webhook, **message._asdict()}
    return Delivery.objects.get_or_create(defaults, job=job)[0]


def _headers(delivery: Delivery, now: dt.datetime) -> dict[str, str]:
    webhook, message_id = delivery.webhook, str(delivery.message_id)
    secrets = [webhook.secret]
    if webhook.old_secret_until and now < webhook.old_secret_until:
        secrets.append(webhook.old_secret)
    signers = map(standardwebhooks.Webhook, secrets)
    return {
        "content-type": "application/json",
        "user-agent": "occsite",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(
            each.sign(message_id, now, delivery.body) for each in signers
        ),
    }


@outbox.handler(
    "webhook",
    does="Call a webhook",
    queue="deliveries",
    lease=2 * transport.TIMEOUT,
    delays=outbox.THREE_DAYS,
    at_once=2,
    per="webhook_id",
)
def deliver(webhook_id: int, name: str) -> None:
    rows = Delivery.objects.select_related("webhook")
    delivery = rows.filter(job__key=f"webhook:{name}").first()
    if delivery is None:
        return
    webhook = delivery.webhook
    if not webhook.active:
        webhook.missed.add(*_change_ids(name))
        raise outbox.GiveUp(f"The webhook “{webhook}” is switched off.")
    now, started = timezone.now(), time.monotonic()
    status, final, later = None, False, ""
    try:
        status, later = transport.exchange(
            webhook.url, delivery.body.encode(), _headers(delivery, now)
        )
        problem = _problem_with(status)
    except transport.NotPublic as refusal:
        problem, final = str(refusal), True
    except (OSError, HTTPException) as failure:
        problem = one_line(f"The request failed: {str(failure) or type(failure).__name__}")[:300]
    took = round(1000 * (time.monotonic() - started))
    delivery.attempts.create(at=now, milliseconds=took, status=status, problem=problem)
    if status == GONE and Webhook.objects.filter(pk=webhook_id, active=True).update(active=False):
        log(None, "edited", webhook, note=problem, changes=[Difference("active", True, False)])
    if status == GONE:
        webhook.missed.add(*_change_ids(name))
    elif not problem:
        webhook.missed.remove(*_change_ids(name))
    if final or status == GONE:
        raise outbox.GiveUp(f"{webhook}: {problem}")
    if problem:
        raise outbox.TryAgain(f"{webhook}: {problem}", wait=_seconds_in(later, now))


def _change_ids(name: str) -> list[int]:
    """The id of the change in a job's name, as a list, which is empty for a test message."""
    key = name.partition(":")[2]
    return [int(key)] if key.isdigit() else []


def _seconds_in(retry_after: str, now: dt.datetime) -> int:
    """It is a count of seconds or a date. A receiver may put the next try off by up to a day."""
    if re.fullmatch("[0-9]{1,12}", retry_after := retry_after.strip()):
        return min(int(retry_after), _LONGEST_WAIT)
    return min((parse_http_date_safe(retry_after) or 0) - int(now.timestamp()), _LONGEST_WAIT)


def _problem_with(status: int) -> str:
    if 200 <= status < 300:
        return ""
    if status == GONE:
        return "The receiver answered 410 Gone, so the webhook was switched off."
    redirect = " Redirects are not followed." if 300 <= status < 400 else ""
    return f"The receiver answered {status}.{redirect}"
