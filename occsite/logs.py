"""An id for each request, and log lines as JSON that carry it."""

import datetime as dt
import json
import logging
import os
import re
import time
from contextvars import ContextVar

from celery import current_task
from django.http import HttpRequest, HttpResponseBase

from occsite.policy import View

_WELL_FORMED = re.compile(r"[A-Za-z0-9._=-]{8,128}")
_access = logging.getLogger("occsite.access")
# Never reset, only replaced: a streamed response can still log after the middleware has returned.
_request_id = ContextVar("request_id", default="")


def request_ids(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        request_id = given if _WELL_FORMED.fullmatch(given) else os.urandom(16).hex()
        _request_id.set(request_id)
        started = time.perf_counter()
        response = get_response(request)
        response.headers["X-Request-ID"] = request_id
        if _access.isEnabledFor(logging.INFO):
            fields = {
                "method": request.method,
                "path": _loggable_path(request),
                "status": response.status_code,
                "ms": round((time.perf_counter() - started) * 1000, 1),
            }
            _access.info("request", extra={"fields": fields})
        return response

    return middleware


def _loggable_path(request: HttpRequest) -> str:
    """Without its query, or the secret in a link that was mailed."""
    token = request.resolver_match and request.resolver_match.kwargs.get("token")
    return request.path.replace(str(token), "[token]") if token else request.path


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "fields", {}),
        }
        if request_id := _request_id.get():
            line["request_id"] = request_id
        elif current_task:
            line["task_id"] = current_task.request.id
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line)
