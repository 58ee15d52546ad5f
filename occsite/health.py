"""Whether the site can serve, and whether all its parts are at work."""

import datetime as dt
import logging
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from memos import outbox
from memos.desk.panels import WORKER_SILENT_AFTER
from memos.models import Heartbeat, SiteSettings
from occsite.policy import View

logger = logging.getLogger(__name__)
Part = dict[str, Any]

LONGEST_WAIT = dt.timedelta(minutes=10)


def probes(get_response: View) -> View:
    """Middleware that answers a probe before its host is checked, since many come by IP address."""
    views = {"/healthz": healthz, "/readyz": readyz}

    def middleware(request: HttpRequest) -> HttpResponseBase:
        view: View = views.get(request.path_info, get_response)
        return view(request)

    return middleware


@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    """Pages need only the database, so this asks nothing of the broker."""
    try:
        SiteSettings.objects.exists()
    except DatabaseError:
        return HttpResponse("database unavailable\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")


@require_safe
@never_cache
def readyz(request: HttpRequest) -> HttpResponse:
    """Anyone may ask, so the cause of a failure goes to the log and not into the answer."""
    try:
        parts = {"database": {"ok": True}, **_workers(), "oldest_waiting_task": _oldest_waiting()}
    except DatabaseError as problem:
        logger.warning("The database is unavailable: %s", problem)
        parts = {"database": {"ok": False}}
    parts["broker"] = _broker()
    ready = all(part["ok"] for part in parts.values())
    return JsonResponse({"ready": ready, **parts}, status=200 if ready else 503)


def _age(since: dt.datetime, limit: dt.timedelta) -> Part:
    age = timezone.now() - since
    return {"ok": age <= limit, "seconds": round(age.total_seconds(), 1)}


def _workers() -> dict[str, Part]:
    beats = {beat.queue: _age(beat.at, WORKER_SILENT_AFTER) for beat in Heartbeat.objects.all()}
    never = {"ok": False, "seconds": None}
    return {f"{queue}_worker": beats.get(queue, never) for queue in settings.QUEUES}


def _oldest_waiting() -> Part:
    due_at = outbox.due().order_by("due_at").values_list("due_at", flat=True).first()
    return _age(due_at, LONGEST_WAIT) if due_at else {"ok": True, "seconds": None}


def _broker() -> Part:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            # The embedded queue opens its file only when it is asked something.
            broker.SimpleQueue(settings.QUEUES[0]).close()
    except Exception as problem:
        logger.warning("The broker is unreachable: %s", problem)
        return {"ok": False}
    return {"ok": True}
