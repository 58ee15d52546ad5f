"""Keeping what was typed across a sign-in. It travels in the page, and is never stored."""

from django.contrib import admin
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from memos.accounts import two_step
from memos.accounts.forms import SignInForm

FIELD = "typed"
# How the names of the routes begin that may carry a password, or that leave nothing to resume.
_NEVER_KEPT = ("auth_user_add", "auth_user_password", "password_change", "two_step", "logout")


def typed_in(request: HttpRequest) -> str:
    """The posted form as one signed value, or the one that a sign-in form is carrying."""
    route = (request.resolver_match and request.resolver_match.url_name) or ""
    if route == "login":
        return request.POST.get(FIELD, "")
    if request.method != "POST" or route.startswith(_NEVER_KEPT):
        return ""
    posted = ((name, value) for name, values in request.POST.lists() for value in values)
    fields = [each for each in posted if each[0] != "csrfmiddlewaretoken"]
    form = {"action": request.get_full_path(), "fields": fields, "had_files": bool(request.FILES)}
    return signing.dumps(form, salt=__name__, compress=True)


@never_cache
def ask_to_sign_in(request: HttpRequest, typed: str) -> HttpResponse:
    context = {
        **admin.site.each_context(request),
        "title": "Sign in",
        "form": SignInForm(request),
        "app_path": reverse("admin:login"),
        "typed": typed,
    }
    return render(request, "accounts/sign_in.html", context, status=403)


@never_cache
def offer_to_send(request: HttpRequest, typed: str, status: int = 200) -> HttpResponse:
    """A page whose one button posts the form again, as the user who is signed in now."""
    try:
        form = signing.loads(typed, salt=__name__)
    except signing.BadSignature:
        return redirect("admin:index")
    context = {**admin.site.each_context(request), "title": "Your work is kept", "kept": form}
    context["must_enrol"] = two_step.must_enrol(request)
    return render(request, "accounts/resume.html", context, status=status)
