import datetime as dt
import socket

import pytest
from celery import Celery, current_app
from django.db import connection
from django.utils import timezone

from memos.models import Heartbeat, Job


def ago(minutes):
    return timezone.now() - dt.timedelta(minutes=minutes)


def failing(client):
    response = client.get("/readyz")
    report = response.json()
    assert response.status_code == (200 if report.pop("ready") else 503)
    return [name for name, part in report.items() if not part["ok"]]


@pytest.fixture(autouse=True)
def workers(db, settings, stopped_clock):
    Heartbeat.objects.bulk_create(Heartbeat(queue, ago(0)) for queue in settings.QUEUES)


def test_each_queue_needs_a_worker(client):
    assert failing(client) == []
    Heartbeat.objects.filter(queue="notices").update(at=ago(2))
    assert failing(client) == ["notices_worker"]
    Heartbeat.objects.all().delete()
    assert failing(client) == ["notices_worker", "general_worker", "deliveries_worker"]


def test_only_a_task_that_is_due_counts_as_waiting(client):
    Job.objects.create(key="retried tomorrow", due_at=ago(-1440), created_at=ago(600))
    Job.objects.create(key="given up", due_at=ago(600), state="failed", error="No.")
    assert failing(client) == []
    Job.objects.create(key="stuck", due_at=ago(11))
    assert failing(client) == ["oldest_waiting_task"]
    assert client.get("/readyz").json()["oldest_waiting_task"]["seconds"] >= 660


def test_the_site_is_healthy_but_not_ready_while_redis_is_down(client, monkeypatch):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"redis://127.0.0.1:{unheard.getsockname()[1]}/0"
        down = Celery(broker=url, set_as_current=False, fixups=[])
        monkeypatch.setattr(current_app, "connection_for_write", down.connection_for_write)
        assert failing(client) == ["broker"]
        assert client.get("/healthz").status_code == 200


def test_a_database_that_cannot_answer_fails_both(client):
    def gone(execute, sql, params, many, context):
        return execute("SELECT * FROM no_such_table", None, many, context)

    with connection.execute_wrapper(gone):
        assert failing(client) == ["database"]
        assert client.get("/healthz").status_code == 503


def test_a_probe_may_come_by_ip_address(client, caplog):
    paths = ("/healthz", "/readyz", "/")
    statuses = [client.get(path, headers={"Host": "10.0.3.7:8000"}).status_code for path in paths]
    assert (statuses, len(caplog.records)) == ([200, 200, 400], 1)
