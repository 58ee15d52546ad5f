"""The two ends of a visit to the provider."""

from collections.abc import Callable
from functools import wraps

from django.contrib import auth, messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from memos.accounts import single_sign_on
from memos.accounts.single_sign_on.users import user_for
from memos.web.responses import too_many

View = Callable[[HttpRequest], HttpResponse]

_NEXT = "after_single_sign_on"
_BACKEND = "django.contrib.auth.backends.ModelBackend"


def _sign_on_view(view: View) -> View:
    """Gives a view a 404 while single sign-on is off, a rate limit, and a way back on failure."""

    @never_cache
    @require_GET
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        if not single_sign_on.is_on():
            raise Http404
        try:
            return too_many(request, "sign_in") or view(request)
        except single_sign_on.SignOnFailed as failure:
            messages.error(request, str(failure))
            return redirect("admin:login")

    return guarded


@_sign_on_view
def begin(request: HttpRequest) -> HttpResponse:
    from memos.accounts.single_sign_on.provider import send_to_provider

    response = send_to_provider(request)
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    request.session[_NEXT] = wanted if is_ours else ""
    return response


@_sign_on_view
def callback(request: HttpRequest) -> HttpResponse:
    from memos.accounts.single_sign_on.provider import claims_in_reply

    user = user_for(claims_in_reply(request))
    wanted = request.session.get(_NEXT)
    # A new session, so that nothing of an earlier sign-in is kept.
    request.session.flush()
    auth.login(request, user, _BACKEND)
    request.session[single_sign_on.SESSION_KEY] = True
    return redirect(wanted or "admin:index")
