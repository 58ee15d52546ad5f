"""A short way through the middleware for the reads that make up most traffic."""

from django.http import HttpRequest, HttpResponseBase
from django.urls import get_resolver

from occsite.outages import call_view, once_more
from occsite.policy import View

_SAME_FOR_EVERYONE = ("/api/v1/terms/", "/api/v1/memos/", "/memos/", "/symbols/")


def public_reads(get_response: View) -> View:
    """Skip all that follows in MIDDLEWARE: these views have no use for a session or a user."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        path = request.path_info
        if request.method != "GET" or not path.startswith(_SAME_FOR_EVERYONE):
            return get_response(request)
        match = request.resolver_match = get_resolver().resolve(path)
        try:
            return call_view(request, match)
        except Exception as problem:
            if (response := once_more(request, problem)) is None:
                raise
            return response

    return middleware
