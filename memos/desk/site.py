"""The admin site, with the desk as its home page."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.response import TemplateResponse

from memos.desk.panels import panels, warnings


class DeskSite(admin.AdminSite):
    site_header = site_title = "occsite"
    index_title = "The desk"
    index_template = "admin/desk.html"

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        desk: dict[str, Any] = {}
        if request.user.has_perm("memos.view_memo"):
            found = panels()
            desk["panels"] = [panel for panel in found if panel.count]
            desk["clear"] = [panel.title.lower() for panel in found if not panel.count]
            desk["warnings"] = warnings()
        return super().index(request, {**desk, **(extra_context or {})})
