import datetime as dt

import pytest
from django.db import transaction
from django.utils import timezone

from memos import outbox
from memos.models import Finalization, Job
from tests.support.actions import finalized, published_file, run_jobs
from tests.support.site import wait_for

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("stopped_clock")]


@pytest.fixture(autouse=True)
def _own_handlers(monkeypatch):
    monkeypatch.setattr(outbox, "HANDLERS", dict(outbox.HANDLERS))


@pytest.fixture
def woken(monkeypatch):
    """The ids that the broker is told of."""
    ids = []
    monkeypatch.setattr(outbox, "_wake", lambda job_id, queue: ids.append(job_id) or True)
    return ids


def recording(**options):
    runs = []
    outbox.handler("test", **options)(lambda **payload: runs.append(payload))
    return runs


def ago(**span):
    return timezone.now() - dt.timedelta(**span)


def test_a_task_that_always_fails_stops_and_shows_on_the_desk(client, viewer):
    tries = []

    @outbox.handler("test", does="Try our luck")
    def fail():
        tries.append(1)
        raise ValueError("no luck")

    outbox.enqueue("test", 1)
    for _ in range(20):
        Job.objects.update(due_at=timezone.now())
        run_jobs()
    assert len(tries) == len(outbox.DELAYS) + 1 == 8
    client.force_login(viewer)
    desk = client.get("/admin/").text
    assert "Failed tasks" in desk
    assert "ValueError: no luck" in desk
    assert "Try our luck" in desk
    assert "Try our luck" in client.get("/admin/memos/job/").text


def test_a_task_that_always_kills_its_worker_stops_too():
    @outbox.handler("test", delays=[1])
    def die():
        raise SystemExit

    job = outbox.enqueue("test", 1)
    for _ in range(2):
        with pytest.raises(SystemExit):
            outbox.run(job.pk)
        assert not outbox.run(job.pk)
        Job.objects.update(due_at=timezone.now())
    outbox.run(job.pk)
    job.refresh_from_db()
    assert (job.state, job.error) == ("failed", "The worker stopped on every try.")


def test_a_job_of_an_unknown_kind_fails_with_a_reason():
    Job.objects.create(kind="gone", key="gone:1", queue="general", due_at=timezone.now())
    run_jobs()
    assert "no task called gone" in Job.objects.get(state="failed").error


def test_a_job_is_part_of_its_transaction(woken, django_capture_on_commit_callbacks):
    runs = recording()
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            outbox.enqueue("test", "lost", n=0)
            transaction.set_rollback(True)
        job = outbox.enqueue("test", "kept", n=1)
        outbox.enqueue("test", "kept", n=2)
        assert woken == []
    run_jobs()
    assert (woken, runs) == ([job.pk], [{"n": 1}])


def test_a_sweep_resends_what_was_lost_and_nothing_else(woken):
    recording()
    lost, dead, _fresh, working = (outbox.enqueue("test", key) for key in range(4))
    outbox.enqueue("test", "later", ago(hours=-1))
    Job.objects.filter(pk=lost.pk).update(sent_at=ago(seconds=11), due_at=ago(seconds=11))
    Job.objects.filter(pk=dead.pk).update(state="running", sent_at=ago(seconds=5))
    Job.objects.filter(pk=working.pk).update(state="running", due_at=ago(hours=-1))
    for _ in range(2):
        outbox.sweep("general")
    assert woken == [lost.pk, dead.pk]


def test_a_full_lane_holds_back_only_its_own_jobs(woken):
    runs = recording(at_once=1, per="peer")
    slow, second, third, other = (outbox.enqueue("test", n, peer=n // 3) for n in range(4))
    Job.objects.filter(pk=slow.pk).update(state="running", due_at=ago(hours=-1))
    assert [outbox.run(job.pk) for job in (second, other)] == [False, True]
    assert Job.objects.get(pk=second.pk).attempts == 0
    Job.objects.filter(pk=slow.pk).update(state="done")
    assert outbox.run(second.pk)
    assert (woken, runs) == ([third.pk], [{"peer": 1}, {"peer": 0}])


def test_only_jobs_done_long_ago_are_pruned():
    recording()
    published_file("noble-adjustment")
    finalized()
    for state in Job.State:
        outbox.enqueue("test", state)
        Job.objects.filter(key=f"test:{state}").update(state=state, error="any")
    Job.objects.update(due_at=ago(days=31))
    outbox.run(outbox.enqueue("test", "recent").pk)
    outbox.prune()
    kept = {f"test:{key}" for key in ("queued", "running", "failed", "recent")}
    assert set(Job.objects.values_list("key", flat=True)) == {
        *kept,
        Finalization.objects.get().job.key,
    }


@pytest.mark.django_db(transaction=True)
def test_a_job_that_outlasts_its_lease_keeps_it(woken, monkeypatch):
    @outbox.handler("test", lease=1, renewed=True)
    def slow():
        later = timezone.now() + dt.timedelta(hours=1)
        monkeypatch.setattr(timezone, "now", lambda: later)
        wait_for(lambda: not outbox.due().exists(), "the lease to be renewed")

    job = outbox.enqueue("test", 1)
    outbox.run(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("done", 1)
