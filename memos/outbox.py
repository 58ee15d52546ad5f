"""Work that must not be lost.

A job is written in the transaction that causes it. Celery is told at once, but only as a hint: a
sweep finds whatever was never delivered or whose worker died. So any job may run twice, and every
handler must make that harmless.
"""

import datetime as dt
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from celery import current_app
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from memos.models import Job
from memos.store.database.lock import in_turn

logger = logging.getLogger(__name__)
State = Job.State
Function = TypeVar("Function", bound=Callable[..., None])

# Seconds before each further try.
DELAYS = (1, 2, 5, 10, 30, 60, 300)
# For other people's servers, which may be down for a long weekend.
THREE_DAYS = (5, 15, 60, 300, 1800, *(hours * 3600 for hours in (2, 5, 10, 14, 20, 24)))
RESEND_AFTER = dt.timedelta(seconds=10)
SWEEP_SIZE = 500
KEPT_FOR = dt.timedelta(days=30)


class GiveUp(Exception):
    """Trying again cannot help. The message is shown to staff."""


class TryAgain(Exception):
    """A failure that is no fault in the code. The message is shown to staff.

    The next try comes no sooner than `wait` seconds from now.
    """

    def __init__(self, *message: object, wait: int = 0) -> None:
        super().__init__(*message)
        self.wait = wait


@dataclass(frozen=True)
class Handler:
    function: Callable[..., None]
    queue: str
    lease: dt.timedelta
    delays: Sequence[int]
    at_once: int | None
    per: str | None
    renewed: bool = False
    does: str = ""


HANDLERS: dict[str, Handler] = {}
# Without it, every thread that a burst wakes would count no others running.
_claiming = threading.Lock()


def handler(
    kind: str,
    *,
    queue: str = "general",
    lease: int = 60,
    delays: Sequence[int] = DELAYS,
    at_once: int | None = None,
    per: str | None = None,
    renewed: bool = False,
    does: str = "",
) -> Callable[[Function], Function]:
    """Register a function, called with a job's payload as keywords.

    A run that outlasts `lease` seconds is taken to be dead. It gets one try more than `delays`.
    About `at_once` such jobs run together, for each value of the payload's `per` if that is given,
    so that a slow peer cannot occupy the whole worker. A lease that is `renewed` lasts for as long
    as its worker lives. `does` names the job to staff.
    """

    def register(function: Function) -> Function:
        length = dt.timedelta(seconds=lease)
        HANDLERS[kind] = Handler(function, queue, length, delays, at_once, per, renewed, does)
        return function

    return register


def in_words(job: Job) -> str:
    known = HANDLERS.get(job.kind)
    return (known and known.does) or job.key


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


def retry(job: Job, states: Sequence[State] = (State.FAILED,)) -> bool:
    """Give a job all its tries again, from now, if it is in one of these states."""
    now = timezone.now()
    reset = Job.objects.filter(pk=job.pk, state__in=states).update(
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
    stale = timezone.now() - RESEND_AFTER
    unsent = Q(sent_at=None) | Q(sent_at__lt=stale) | Q(sent_at__lt=F("due_at"))
    _resend(due().filter(unsent, queue=queue), SWEEP_SIZE)


def _resend(jobs: QuerySet[Job], most: int) -> None:
    waiting = jobs.order_by(F("sent_at").asc(nulls_first=True), "pk")
    queues = dict(waiting.values_list("pk", "queue")[:most])
    Job.objects.filter(pk__in=queues).update(sent_at=timezone.now())
    for job_id, queue in queues.items():
        if not _wake(job_id, queue):
            return


def prune() -> None:
    """Forget jobs that were done long ago. A notice's is part of its finalization's record."""
    old = Job.objects.filter(state=State.DONE, due_at__lt=timezone.now() - KEPT_FOR)
    some = old.exclude(kind="notice").values_list("pk", flat=True)[:5000]
    Job.objects.filter(pk__in=list(some)).delete()


def run(job_id: int) -> bool:
    """Run a job if it is due and nobody else has it. Says whether it did."""
    job = due().filter(pk=job_id).first()
    if job is None:
        return False
    spec = HANDLERS.get(job.kind)
    unclaimed = due().filter(pk=job_id, attempts=job.attempts)
    if spec is None:
        return bool(unclaimed.update(**_failed(f"This version has no task called {job.kind}.")))
    if job.attempts > len(spec.delays):
        return bool(unclaimed.update(**_failed(job.error or "The worker stopped on every try.")))
    alike = Job.objects.filter(kind=job.kind)
    if spec.per:
        alike = alike.filter(**{f"payload__{spec.per}": job.payload[spec.per]})
    now = timezone.now()
    claim = {"state": State.RUNNING, "attempts": job.attempts + 1, "due_at": now + spec.lease}
    with _claiming, in_turn():
        running = alike.filter(state=State.RUNNING, due_at__gt=now)
        if (spec.at_once and running.count() >= spec.at_once) or not unclaimed.update(**claim):
            return False
    with _renewing(job, spec.lease) if spec.renewed else nullcontext():
        outcome = _attempt(job, spec)
    with in_turn():
        Job.objects.filter(pk=job_id, attempts=job.attempts + 1).update(**outcome)
    if spec.at_once:
        _resend(alike & due(), 1)
    return True


@contextmanager
def _renewing(job: Job, lease: dt.timedelta) -> Iterator[None]:
    ours = Job.objects.filter(pk=job.pk, state=State.RUNNING, attempts=job.attempts + 1)
    over = threading.Event()

    def renew() -> None:
        while not over.wait(lease.total_seconds() / 3):
            # If the database is away, the next turn may still be in time.
            with suppress(DatabaseError), closing(connection), in_turn():
                ours.update(due_at=timezone.now() + lease)

    (thread := threading.Thread(target=renew, daemon=True)).start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _failed(reason: str) -> dict[str, Any]:
    return {"state": State.FAILED, "error": reason, "finished_at": timezone.now()}


def _attempt(job: Job, spec: Handler) -> dict[str, Any]:
    try:
        spec.function(**job.payload)
    except GiveUp as problem:
        return _failed(str(problem))
    except Exception as problem:
        foreseen = isinstance(problem, TryAgain)
        error = str(problem) if foreseen else f"{type(problem).__name__}: {problem}"
        error = error.replace("\0", "")
        number = job.attempts + 1
        logger.warning("Job %s failed on try %s: %s", job.key, number, error, exc_info=not foreseen)
        if isinstance(problem, DatabaseError) and not connection.in_atomic_block:
            connection.close()
        if job.attempts >= len(spec.delays):
            return _failed(error)
        asked = problem.wait if isinstance(problem, TryAgain) else 0
        again = timezone.now() + dt.timedelta(seconds=max(asked, spec.delays[job.attempts]))
        return {"state": State.QUEUED, "error": error, "due_at": again}
    return {"state": State.DONE, "error": "", "finished_at": timezone.now()}
