"""The admin site, with the desk as its home page."""

from functools import wraps
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path

from memos.accounts import two_step
from memos.accounts.audit import logged
from memos.accounts.forms import SignInForm
from memos.accounts.views import two_step_screen
from memos.desk.panels import panels, warnings
from memos.models import Message
from memos.store.database.lock import writing
from memos.web.screens import user_of

# How the names of the routes that can change a user or a group begin.
_ACCOUNT_ROUTES = ("auth_", "password_change", "two_step")


class DeskSite(admin.AdminSite):
    site_header = site_title = "occsite"
    index_title = "The desk"
    index_template = "admin/desk.html"
    login_form = SignInForm
    login_template = "accounts/sign_in.html"

    def has_permission(self, request: HttpRequest) -> bool:
        return super().has_permission(request) and two_step.is_satisfied(request)

    def get_urls(self) -> list[URLResolver | URLPattern]:
        own = path("two-step/", self.admin_view(two_step_screen), name="two_step")
        return [own, *super().get_urls()]

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        @wraps(view)
        def logging_accounts(request: Any, *args: Any, **kwargs: Any) -> Any:
            route = request.resolver_match.url_name or ""
            if request.method != "POST" or not route.startswith(_ACCOUNT_ROUTES):
                return view(request, *args, **kwargs)
            with writing(), logged(request.user):
                return view(request, *args, **kwargs)

        return super().admin_view(logging_accounts, cacheable)

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        return sorted(apps, key=lambda app: app["app_label"] != "memos")

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        desk: dict[str, Any] = {}
        if request.user.has_perm("memos.view_memo"):
            found = panels()
            desk["panels"] = [panel for panel in found if panel.count]
            desk["clear"] = [
                panel.title.lower() for panel in found if panel.usual and not panel.count
            ]
            desk["warnings"] = warnings()
            desk["for_you"] = list(Message.objects.filter(to=user_of(request)).order_by("-pk")[:20])
        return super().index(request, {**desk, **(extra_context or {})})
