"""Celery's entry points. The work itself is in the outbox's handlers."""

from celery import shared_task
from django.utils import timezone

from memos import outbox
from memos.models import Heartbeat
from memos.store.database.lock import in_turn
from memos.workflow.importing import inbox


@shared_task
def run_job(job_id: int) -> None:
    outbox.run(job_id)


@shared_task
def prune() -> None:
    outbox.prune()


@shared_task
def look_in_inbox() -> None:
    inbox.look()


@shared_task
def sweep(queue: str) -> None:
    with in_turn():
        Heartbeat.objects.update_or_create(queue=queue, defaults={"at": timezone.now()})
    outbox.sweep(queue)
