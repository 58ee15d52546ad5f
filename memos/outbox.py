"""Work that must not be lost.

A job is written in the transaction that causes it. Celery is told at once, but only as a hint: a
sweep finds whatever was never delivered or whose worker died. So any job may run twice, and every
handler must make that harmless.
"""

import datetime as dt
import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from celery import current_app
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from memos.models import Job

logger = logging.getLogger(__name__)
State = Job.State
Function = TypeVar("Function", bound=Callable[..., None])

# Seconds before each further try.
DELAYS = (1, 2, 5, 10, 30, 60, 300)
RESEND_AFTER = dt.timedelta(seconds=10)
SWEEP_SIZE = 500


class GiveUp(Exception):
    """Trying again cannot help. The message is shown to staff."""


@dataclass(frozen=True)
class Handler:
    function: Callable[..., None]
    queue: str
    lease: dt.timedelta
    delays: Sequence[int]


HANDLERS: dict[str, Handler] = {}


def handler(
    kind: str, *, queue: str = "general", lease: int = 60, delays: Sequence[int] = DELAYS
) -> Callable[[Function], Function]:
    """Register a function, called with a job's payload as keywords.

    A run that outlasts `lease` seconds is taken to be dead. It gets one try more than `delays`.
    """

    def register(function: Function) -> Function:
        HANDLERS[kind] = Handler(function, queue, dt.timedelta(seconds=lease), delays)
        return function

    return register


def enqueue(kind: str, key: object, due_at: dt.datetime | None = None, **payload: Any) -> Job:
    """Add a job, unless one of this kind and key exists."""
    now = timezone.now()
    job, created = Job.objects.get_or_create(
        key=f"{kind}:{key}",
        defaults={
            "kind": kind,
            "queue": HANDLERS[kind].queue,
            "payload": payload,
            "due_at": due_at or now,
            "sent_at": None if due_at else now,
        },
    )
    if created and due_at is None:
        transaction.on_commit(partial(_wake, job.pk, job.queue))
    return job


def retry(job: Job) -> bool:
    """Give a failed job all its tries again."""
    now = timezone.now()
    reset = Job.objects.filter(pk=job.pk, state=State.FAILED).update(
        state=State.QUEUED, attempts=0, due_at=now, sent_at=now, finished_at=None
    )
    transaction.on_commit(partial(_wake, job.pk, job.queue))
    return bool(reset)


def _wake(job_id: int, queue: str) -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(
                "memos.tasks.run_job", [job_id], queue=queue, connection=broker, retry=False
            )
    except Exception as problem:
        logger.warning("The broker is unreachable; job %s waits for a sweep: %s", job_id, problem)
        return False
    return True


def due() -> QuerySet[Job]:
    """Jobs whose time has come, or whose lease has run out."""
    return Job.objects.filter(state__in=[State.QUEUED, State.RUNNING], due_at__lte=timezone.now())


def sweep(queue: str) -> None:
    now = timezone.now()
    unsent = Q(sent_at=None) | Q(sent_at__lt=now - RESEND_AFTER) | Q(sent_at__lt=F("due_at"))
    lost = due().filter(unsent, queue=queue).order_by("due_at")
    ids = list(lost.values_list("pk", flat=True)[:SWEEP_SIZE])
    Job.objects.filter(pk__in=ids).update(sent_at=now)
    for job_id in ids:
        if not _wake(job_id, queue):
            return


def run(job_id: int) -> bool:
    """Run a job if it is due and nobody else has it. Says whether it did."""
    job = due().filter(pk=job_id).first()
    if job is None:
        return False
    spec = HANDLERS[job.kind]
    unclaimed = due().filter(pk=job_id, attempts=job.attempts)
    if job.attempts > len(spec.delays):
        reason = job.error or "The worker stopped during every try."
        return bool(unclaimed.update(state=State.FAILED, error=reason, finished_at=timezone.now()))
    lease = timezone.now() + spec.lease
    if not unclaimed.update(state=State.RUNNING, attempts=job.attempts + 1, due_at=lease):
        return False
    outcome = _attempt(job, spec)
    Job.objects.filter(pk=job_id, attempts=job.attempts + 1).update(**outcome)
    return True


def _attempt(job: Job, spec: Handler) -> dict[str, Any]:
    try:
        spec.function(**job.payload)
    except GiveUp as problem:
        return {"state": State.FAILED, "error": str(problem), "finished_at": timezone.now()}
    except Exception as problem:
        logger.warning("Job %s failed on try %s", job.key, job.attempts + 1, exc_info=True)
        if isinstance(problem, DatabaseError) and not connection.in_atomic_block:
            connection.close()
        error = f"{type(problem).__name__}: {problem}".replace("\0", "")
        if job.attempts >= len(spec.delays):
            return {"state": State.FAILED, "error": error, "finished_at": timezone.now()}
        again = timezone.now() + dt.timedelta(seconds=spec.delays[job.attempts])
        return {"state": State.QUEUED, "error": error, "due_at": again}
    return {"state": State.DONE, "error": "", "finished_at": timezone.now()}
