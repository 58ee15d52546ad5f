"""What every public page shares."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from memos.rendering import render
from memos.store.lookup import operator


def page(request: HttpRequest, template: str, /, code: int = 200, **context: Any) -> HttpResponse:
    body = render(f"pages/{template}.html", site=operator(), path=request.path, **context)
    return HttpResponse(body, status=code)


def problem(request: HttpRequest, code: int, title: str, detail: str) -> HttpResponse:
    return page(request, "problem", code, title=title, detail=detail)


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return problem(request, 404, "Page not found", "Nothing is published at this address.")


def server_error(request: HttpRequest) -> HttpResponse:
    # The database may be what failed, so this page asks nothing of it.
    return HttpResponse(render("pages/server_error.html"), status=500)
