from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.views.decorators.http import require_POST

from adjustments.differences import Difference
from memos.alerts.admin.base import ReaderAdmin
from memos.alerts.models import Webhook
from memos.alerts.webhooks import managing, transport
from memos.web.screens import go_to, link, reporting, user_of
from memos.web.watch_list import SymbolsField
from memos.workflow.audit_log import log

MISSED_SHOWN = 20


def host_of(url: str) -> str:
    """The rest of a receiver's URL is often a secret too."""
    return urlsplit(url).netloc


class WebhookForm(forms.ModelForm[Webhook]):
    url = forms.URLField(
        label="URL",
        max_length=1000,
        assume_scheme="https",
        widget=forms.URLInput({"class": "vURLField"}),
    )
    symbols = SymbolsField(required=False, help_text="Leave empty for every memo.")

    def clean_url(self) -> str:
        url: str = self.cleaned_data["url"]
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https"):
            raise forms.ValidationError("The URL must begin with https:// or http://.")
        if "@" in parts.netloc:
            raise forms.ValidationError("Leave out the name and password: messages are signed.")
        try:
            parts.port  # noqa: B018
            # A name is checked each time it is looked up. An address can be refused now.
            with suppress(ValueError):
                transport.check_address(parts.hostname or "")
        except (ValueError, transport.NotPublic) as problem:
            raise forms.ValidationError(str(problem)) from None
        return url


@admin.register(Webhook)
class WebhookAdmin(ReaderAdmin):
    form = WebhookForm
    change_form_template = "alerts/admin/webhook.html"
    list_display = ["name", "host", "watching", "status", "sent"]
    readonly_fields = ["host", "watching", "status", "signing_secret", "sent"]
    actions = ["send_test", "replace_secret"]

    def get_fields(self, request: HttpRequest, obj: Webhook | None = None) -> list[Any]:
        if obj is None:
            return ["name", "url", "symbols", "active"]
        if self.has_change_permission(request, obj):
            return ["name", "url", "symbols", "active", "signing_secret", "sent"]
        return ["name", "host", "watching", "status", "sent"]

    def status(self, webhook: Webhook) -> str:
        return "On" if webhook.active else "Off"

    def host(self, webhook: Webhook) -> str:
        return host_of(webhook.url)

    def signing_secret(self, webhook: Webhook) -> str:
        return format_html("<code>{}</code>", webhook.secret)

    @admin.display(description="Sent")
    def sent(self, webhook: Webhook) -> str:
        url = reverse("admin:alerts_delivery_changelist", query={"webhook__id__exact": webhook.pk})
        return link(url, "Deliveries")

    def save_model(self, request: HttpRequest, obj: Webhook, form: Any, change: bool) -> None:
        obj.save()
        changes = []
        for name in form.changed_data:
            before, after = form.initial.get(name), getattr(obj, name)
            if name == "url":
                before, after = before and f"{host_of(before)}/…", f"{host_of(after)}/…"
            changes.append(Difference(name, before, after))
        log(user_of(request), "edited" if change else "added a webhook", obj, changes=changes)

    def response_add(
        self, request: HttpRequest, obj: Webhook, post_url_continue: str | None = None
    ) -> HttpResponse:
        messages.success(request, "Added. Give the receiver the signing secret below.")
        return go_to(obj)

    def response_change(self, request: HttpRequest, obj: Webhook) -> HttpResponse:
        if obj.active and obj.missed.exists():
            messages.success(request, "Saved. Choose whether to send what it missed.")
            return go_to(obj)
        return super().response_change(request, obj)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        if webhook := context["original"]:
            missed = webhook.missed.select_related("memo", "retirement").order_by("pk")
            context |= {"missed": missed[:MISSED_SHOWN], "missed_count": missed.count()}
        return super().render_change_form(request, context, *args, **options)

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_POST(self.settle_missed))
        return [path("<int:pk>/missed/", view, name="alerts_webhook_missed"), *super().get_urls()]

    def settle_missed(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        webhook = get_object_or_404(Webhook, pk=pk)
        with reporting(request):
            if "drop" in request.POST:
                managing.drop_missed(webhook, user_of(request))
                messages.success(request, "The changes that it missed will not be sent.")
            else:
                count = managing.send_missed(webhook, user_of(request))
                messages.success(request, f"{count:,} queued; see its deliveries.")
        return go_to(webhook)

    @admin.action(description="Send a test message", permissions=["change"])
    def send_test(self, request: HttpRequest, queryset: QuerySet[Webhook]) -> None:
        for webhook in queryset:
            with reporting(request):
                managing.send_test(webhook, user_of(request))
                messages.success(request, f"A test for “{webhook}” is queued; see its deliveries.")

    @admin.action(description="Replace the signing secret", permissions=["change"])
    def replace_secret(self, request: HttpRequest, queryset: QuerySet[Webhook]) -> None:
        for webhook in queryset:
            managing.replace_secret(webhook, user_of(request))
        messages.success(request, "Replaced. For 24 hours the old secret signs messages too.")
