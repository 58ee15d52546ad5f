"""Errors under /admin/ are screens like any other, with the menu and a way on."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views import csrf, defaults

from memos.accounts import resuming
from memos.web import responses
from memos.web.screens import screen


def _in_admin(request: HttpRequest) -> bool:
    return request.path.startswith(reverse("admin:index")) and hasattr(request, "user")


def _problem(request: HttpRequest, status: int, title: str, detail: str) -> HttpResponse:
    response = screen(request, "problem", title, detail=detail)
    response.status_code = status
    return response


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not _in_admin(request):
        return defaults.permission_denied(request, exception)
    detail = "Ask an approver to do it, or ask whoever manages the users to change your role."
    return _problem(request, 403, "Your role does not allow this", detail)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not _in_admin(request):
        return responses.not_found(request, exception)
    detail = "If it was a draft, someone has discarded it. The log keeps what a draft held."
    return _problem(request, 404, "There is no such page", detail)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in again, as in another tab, spoils the token of every form that is open."""
    if not _in_admin(request):
        return csrf.csrf_failure(request, reason)
    # What another site posted must not be offered for sending.
    from_here = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if from_here and (typed := resuming.typed_in(request)):
        return resuming.offer_to_send(request, typed, status=403)
    detail = "Go back, reload it and try again. The site needs cookies to be allowed."
    return _problem(request, 403, "That page had gone out of date", detail)
