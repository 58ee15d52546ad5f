"""Middleware for requests that would otherwise go wrong with no word of why."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase

from occsite.policy import View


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
