"""The frame of a public page, and errors as pages or as JSON."""

import sys
from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFilesSent
from django.http import HttpRequest, HttpResponse

from adjustments.serial import Json
from memos.rendering import render
from memos.store.database.outage import is_outage
from memos.store.queries.operators import Operator, operator
from memos.store.records.documents import dumps
from memos.web.rate_limits import wait_for


def page(
    request: HttpRequest,
    template: str,
    /,
    code: int = 200,
    site: Operator | None = None,
    **context: Any,
) -> HttpResponse:
    body = render(f"pages/{template}.html", site=site or operator(), path=request.path, **context)
    return HttpResponse(body, status=code)


def problem(request: HttpRequest, code: int, title: str, detail: str) -> HttpResponse:
    return page(request, "problem", code, title=title, detail=detail)


def error(status: int, code: str, message: str, details: Iterable[Json] = ()) -> HttpResponse:
    body = dumps({"error": {"code": code, "message": message, "details": [*details]}})
    # A message may quote the request, which need not be valid Unicode.
    return HttpResponse(body.encode(errors="replace"), "application/json", status)


def too_many(request: HttpRequest, scope: str) -> HttpResponse | None:
    """The page to give instead, to someone who is over the limit."""
    if not (wait := wait_for(request, scope)):
        return None
    response = problem(request, 429, "Too many requests", f"Try again in {wait} seconds.")
    response["Retry-After"] = wait
    return response


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return problem(request, 404, "Page not found", "Nothing is published at this address.")


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    details: dict[type, str] = {
        TooManyFilesSent: f"Send at most {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files, or a zip.",
        RequestDataTooBig: "What was typed or pasted is over the limit of 20 MB.",
        DisallowedHost: "This site does not answer to that host name.",
    }
    detail = details.get(type(exception), "The request is malformed.")
    return problem(request, 400, "That request was refused", detail)


def server_error(request: HttpRequest) -> HttpResponse:
    """The database may be what failed, so this page asks nothing of it."""
    if away := is_outage(sys.exception()):
        status, code, title = 503, "unavailable", "The site is unavailable"
        words = "The site cannot reach its database. Try again in a minute."
        if request.method not in ("GET", "HEAD"):
            words += " Check first whether what you sent was saved."
    else:
        status, code, title = 500, "server_error", "Something went wrong"
        words = "The site could not answer, and has logged why."
    if request.path.startswith("/api/"):
        response = error(status, code, words)
    else:
        body = render("pages/server_error.html", title=title, words=words)
        response = HttpResponse(body, status=status)
    if away:
        response["Retry-After"] = 30
    return response
