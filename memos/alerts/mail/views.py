"""Signing up, confirming, changing and leaving.

Mail scanners follow links, so only a POST acts. Behind a token there is no CSRF check: the token is
the credential, and a mail program's one-click request (RFC 8058) carries no cookie.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from memos.alerts.mail import subscribing
from memos.alerts.mail.forms import ChoicesForm, SignupForm
from memos.alerts.models import Subscriber, new_token
from memos.alerts.watching import unmentioned
from memos.rendering import render
from memos.store.queries.lookup import operator
from memos.web.rate_limits import client_address, over_limit

# Sign-ups allowed, and in how many seconds.
FROM_ONE_CLIENT = (10, 3600)
FOR_ONE_ADDRESS = (5, 24 * 3600)

_methods = require_http_methods(["GET", "HEAD", "POST"])


def _behind_token(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    return csrf_exempt(never_cache(_methods(view)))


def _page(request: HttpRequest, template: str, code: int = 200, **context: Any) -> HttpResponse:
    body = render(f"alerts/{template}.html", site=operator(), path=request.path, **context)
    return HttpResponse(body, status=code)


def _message(request: HttpRequest, title: str, detail: str, code: int = 200) -> HttpResponse:
    return _page(request, "message", code, title=title, detail=detail)


@never_cache
@_methods
def sign_up(request: HttpRequest) -> HttpResponse:
    form, wait = SignupForm(initial={"symbols": request.GET.get("symbols", "")}), 0
    if request.method == "POST" and (form := SignupForm(request.POST)).is_valid():
        email = form.cleaned_data["email"]
        wait = over_limit("sign-up", client_address(request), *FROM_ONE_CLIENT) or over_limit(
            "sign-up address", email, *FOR_ONE_ADDRESS
        )
        if not wait:
            subscribing.sign_up(**form.cleaned_data)
            detail = f"A link is on its way to {email}. Alerts start once you confirm there."
            return _message(request, "Check your mail", detail)
    code = 429 if wait else 400 if form.errors else 200
    minutes = ceil(wait / 60)
    response = _page(request, "sign_up", code, form=form, csrf=get_token(request), wait=minutes)
    if wait:
        response["Retry-After"] = wait
    return response


@_behind_token
def confirm(request: HttpRequest, token: str) -> HttpResponse:
    signup = subscribing.open_signups().filter(token=token).first()
    if signup is None:
        detail = "It has been used, or has expired. If you confirmed before, your alerts are on."
        return _message(request, "This link no longer works", detail, 404)
    if request.method == "POST":
        return _saved(subscribing.confirm(signup))
    return _page(request, "confirm", signup=signup, symbols=subscribing.symbols_after(signup))


def _saved(subscriber: Subscriber) -> HttpResponse:
    return redirect(f"{reverse('alerts-manage', args=[subscriber.token])}?saved")


@_behind_token
def manage(request: HttpRequest, token: str) -> HttpResponse:
    rows = Subscriber.objects.filter(token=token)
    if (subscriber := rows.first()) is None:
        return _unknown(request, token, 404)
    form = ChoicesForm(initial={"symbols": subscriber.symbols, "digest": subscriber.digest})
    if request.method == "POST" and (form := ChoicesForm(request.POST)).is_valid():
        rows.update(**form.cleaned_data)
        return _saved(subscriber)
    return _page(
        request,
        "manage",
        400 if form.errors else 200,
        subscriber=subscriber,
        form=form,
        saved="saved" in request.GET and not form.errors,
        unmentioned=unmentioned(subscriber.symbols),
    )


@_behind_token
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    rows = Subscriber.objects.filter(token=token)
    if (subscriber := rows.first()) is None:
        # A mail program may well send its one-click request twice.
        return _unknown(request, token, 200)
    if request.method != "POST":
        return _page(request, "unsubscribe", subscriber=subscriber)
    rows.delete()
    return _message(request, "Unsubscribed", f"No more alerts will go to {subscriber.email}.")


def _unknown(request: HttpRequest, token: str, code: int) -> HttpResponse:
    if len(token) < len(new_token()):
        detail = (
            "Nothing has changed, and alerts will still come. Copy the whole link from the mail."
        )
        return _message(request, "This link is cut short", detail, 404)
    detail = (
        "If you used it to leave, that is done. If alerts still come, use the link in the latest "
        "one."
    )
    return _message(request, "No address has this link", detail, code)
