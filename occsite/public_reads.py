"""A short way through the middleware for the reads that make up most traffic."""

from django.http import HttpRequest, HttpResponseBase
from django.urls import resolve

from occsite.policy import View

_SAME_FOR_EVERYONE = ("/api/v1/terms/", "/api/v1/memos/", "/memos/", "/symbols/")


def public_reads(get_response: View) -> View:
    """Skip all that follows in MIDDLEWARE: these views have no use for a session or a user."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        path = request.path_info
        if request.method != "GET" or not path.startswith(_SAME_FOR_EVERYONE):
            return get_response(request)
        match = request.resolver_match = resolve(path)
        response: HttpResponseBase = match.func(request, *match.args, **match.kwargs)
        return response

    return middleware
