"""Celery's entry points for alerts."""

from celery import shared_task

from memos.alerts.mail import digests


@shared_task
def queue_morning() -> None:
    digests.queue_morning()
