"""What staff can do about a task."""

from memos import outbox
from memos.models import Job
from memos.store.database.lock import writing
from memos.workflow.audit_log import log
from memos.workflow.permissions import Actor, require


def retry_task(job: Job, user: Actor) -> None:
    require(user, "change_job")
    with writing():
        if outbox.retry(job):
            log(user, "retried", outbox.in_words(job), note=job.error)


def dismiss_task(job: Job, user: Actor) -> None:
    """Take a failed task off the desk without running it."""
    require(user, "change_job")
    with writing():
        failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED).exclude(kind="notice")
        if failed.update(state=Job.State.DONE):
            log(user, "dismissed", outbox.in_words(job), note=job.error)
