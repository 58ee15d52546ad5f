"""Middleware for requests that are too many, too large, or would fail with no word of why."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase

from memos.reading.sizes import MEGABYTE
from memos.web.responses import error, problem, too_many
from occsite.bodies import limit_for
from occsite.policy import View

# The API counts its own requests, and staff must get in however busy their office's address is.
_NOT_PAGES = ("/api/", "/admin/")


def limit_pages(get_response: View) -> View:
    """Holds public pages, searches and feeds to the read limit, which they share with the API."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_page = not request.path_info.startswith(_NOT_PAGES)
        refusal = too_many(request, "read") if is_page else None
        return refusal or get_response(request)

    return middleware


def limit_bodies(get_response: View) -> View:
    """Refuses a body by its `Content-Length`, before any of it is read."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        length, limit = request.META.get("CONTENT_LENGTH") or "", limit_for(request.path_info)
        if not length.isdecimal() or int(length) <= limit:
            return get_response(request)
        words = f"The request is over the limit of {limit // MEGABYTE} MB for all that it carries."
        if request.path_info.startswith("/api/"):
            return error(413, "too_large", words)
        return problem(request, 413, "That is too large", f"{words} Go back, and send less.")

    return middleware


def no_nul_in_admin_queries(get_response: View) -> View:
    """The admin's filters go straight to the database, and PostgreSQL raises on a NUL."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path_info.startswith("/admin/"):
            query = request.META.get("QUERY_STRING", "")
            request.META["QUERY_STRING"] = query.replace("%00", "%20")
        return get_response(request)

    return middleware


def unexpected_proxy(get_response: View) -> View:
    """A request that came by HTTPS and is not believed would be sent to HTTPS for ever."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        forwarded = request.headers.get("X-Forwarded-Proto") == "https"
        if response.status_code == 301 and forwarded and not request.is_secure():
            words = "This site is behind a proxy. Its operator must set OCCSITE_PROXY_COUNT.\n"
            return HttpResponse(words, "text/plain", 503)
        return response

    return middleware
