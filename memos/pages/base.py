"""What every public page shares."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from memos.api.errors import error
from memos.limits import wait_for
from memos.rendering import render
from memos.store.lookup import operator


def page(request: HttpRequest, template: str, /, code: int = 200, **context: Any) -> HttpResponse:
    body = render(f"pages/{template}.html", site=operator(), path=request.path, **context)
    return HttpResponse(body, status=code)


def problem(request: HttpRequest, code: int, title: str, detail: str) -> HttpResponse:
    return page(request, "problem", code, title=title, detail=detail)


def too_many(request: HttpRequest, scope: str) -> HttpResponse | None:
    """The page to give instead, to someone who is over the limit."""
    if not (wait := wait_for(request, scope)):
        return None
    response = problem(request, 429, "Too many requests", f"Try again in {wait} seconds.")
    response["Retry-After"] = wait
    return response


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return problem(request, 404, "Page not found", "Nothing is published at this address.")


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return error(500, "server_error", "The site could not answer, and has logged why.")
    # The database may be what failed, so this page asks nothing of it.
    return HttpResponse(render("pages/server_error.html"), status=500)
