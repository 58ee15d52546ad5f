"""The admin site, with the desk as its home page."""

from functools import wraps
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path

from memos.accounts import resuming, single_sign_on, two_step
from memos.accounts.audit import logged
from memos.accounts.forms import SignInForm
from memos.accounts.single_sign_on.views import begin, callback
from memos.accounts.views import two_step_screen
from memos.desk.views import desk_context, put_away
from memos.store.database.lock import writing
from memos.web.responses import too_many
from memos.web.screens import user_of
from occsite.admin_menu import menu_of, section_of

# How the names of the routes that can change a user or a group begin.
_ACCOUNT_ROUTES = ("auth_", "password_change", "two_step")
_OPEN_BEFORE_ENROLLING = ("two_step", "logout")


def _ask_to_enrol(request: HttpRequest) -> HttpResponse:
    if typed := resuming.typed_in(request):
        return resuming.offer_to_send(request, typed, status=403)
    return redirect("admin:two_step")


class DeskSite(admin.AdminSite):
    index_title = "The desk"
    index_template = "admin/desk.html"
    login_form = SignInForm
    login_template = "accounts/sign_in.html"

    def has_permission(self, request: HttpRequest) -> bool:
        if not super().has_permission(request):
            return False
        if single_sign_on.began_session(request):
            return True
        return single_sign_on.allows_password(request.user) and two_step.is_satisfied(request)

    def get_urls(self) -> list[URLResolver | URLPattern]:
        return [
            path("single-sign-on/", begin, name="single_sign_on"),
            path("single-sign-on/callback/", callback, name="single_sign_on_callback"),
            path("two-step/", self.admin_view(two_step_screen), name="two_step"),
            path("put-away/<slug:name>/<slug:key>/", self.admin_view(put_away), name="put_away"),
            *super().get_urls(),
        ]

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        @wraps(view)
        def once_signed_in(request: Any, *args: Any, **kwargs: Any) -> Any:
            route = request.resolver_match.url_name or ""
            if route not in _OPEN_BEFORE_ENROLLING and two_step.must_enrol(request):
                return _ask_to_enrol(request)
            if request.method != "POST" or not route.startswith(_ACCOUNT_ROUTES):
                return view(request, *args, **kwargs)
            with writing(), logged(request.user):
                return view(request, *args, **kwargs)

        guarded = super().admin_view(once_signed_in, cacheable)

        @wraps(guarded)
        def keeping_typing(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            signed_out = request.method == "POST" and not self.has_permission(request)
            if signed_out and (typed := resuming.typed_in(request)):
                return resuming.ask_to_sign_in(request, typed)
            return guarded(request, *args, **kwargs)

        return keeping_typing

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        context = super().each_context(request)
        menu = menu_of(self, context["available_apps"])
        return context | {
            "menu": menu,
            "section": section_of(request.path, menu),
            "has_single_sign_on": single_sign_on.is_on(),
        }

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        # Checking a password is slow by design, and the lockout counts each name separately.
        if request.method == "POST" and (refusal := too_many(request, "sign_in")):
            return refusal
        typed = resuming.typed_in(request)
        context = {"title": "Sign in", "typed": typed, **(extra_context or {})}
        response = super().login(request, context)
        signed_in = response.status_code == 302
        return resuming.offer_to_send(request, typed) if typed and signed_in else response

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        return super().index(request, {**desk_context(user_of(request)), **(extra_context or {})})

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        """The menu is not by app, so an app has no page."""
        return redirect("admin:index")
