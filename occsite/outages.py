"""Reads whose database connection is cut under them, as at a restart or a failover."""

from django.db import connection
from django.http import HttpRequest, HttpResponseBase
from django.template.response import SimpleTemplateResponse
from django.urls import ResolverMatch

from memos.store.database.outage import is_outage
from occsite.policy import View


def call_view(request: HttpRequest, match: ResolverMatch) -> HttpResponseBase:
    response: HttpResponseBase = match.func(request, *match.args, **match.kwargs)
    # The admin's pages run most of their queries only now.
    return response.render() if isinstance(response, SimpleTemplateResponse) else response


def once_more(request: HttpRequest, problem: Exception) -> HttpResponseBase | None:
    """Tries a read again after the database cut it off.

    None for any other failure, and for a write, which may have been committed.
    """
    if request.method not in ("GET", "HEAD") or not request.resolver_match:
        return None
    if not is_outage(problem):
        return None
    connection.close()
    return call_view(request, request.resolver_match)


class ReadAgain:
    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    process_exception = staticmethod(once_more)
