"""Staff add, edit and remove subscribers. Only its owner can confirm an address."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from adjustments.differences import Difference
from memos.alerts.admin.base import ReaderAdmin
from memos.alerts.mail import subscribing
from memos.alerts.mail.forms import clean_address
from memos.alerts.models import Signup, Subscriber
from memos.web.screens import screen, user_of
from memos.web.watch_list import SymbolsField
from memos.workflow.audit_log import log


class SubscriberForm(forms.ModelForm[Subscriber]):
    email = forms.EmailField(
        max_length=254,
        widget=forms.EmailInput({"class": "vTextField"}),
        help_text="A new address is sent a link, and gets no alerts until its owner confirms.",
    )
    symbols = SymbolsField(required=False, help_text="Leave empty for every memo.")

    def clean_email(self) -> str:
        return clean_address(self.cleaned_data["email"])


@admin.register(Subscriber)
class SubscriberAdmin(ReaderAdmin):
    form = SubscriberForm
    change_list_template = "alerts/admin/subscribers.html"
    list_display = ["email", "watching", "mailed", "created_at"]
    readonly_fields = ["watching", "mailed", "created_at"]
    search_fields = ["email"]
    search_help_text = "An address, or part of one."
    ordering = ["-pk"]

    def get_fields(self, request: HttpRequest, obj: Subscriber | None = None) -> list[Any]:
        if obj is None or self.has_change_permission(request, obj):
            return ["email", "symbols", "digest"]
        return ["email", "watching", "mailed", "created_at"]

    @admin.display
    def mailed(self, subscriber: Subscriber) -> str:
        return "Once a day" if subscriber.digest else "At once"

    def page_title(self, subscriber: Subscriber) -> str:
        return subscriber.email

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        waiting = subscribing.open_signups().filter(by_staff=True).order_by("-pk")
        return super().changelist_view(request, {"waiting": waiting, **(extra_context or {})})

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_POST(self.cancel))
        return [
            path("cancel/<int:pk>/", view, name="alerts_subscriber_cancel"),
            path("mail/", self.admin_site.admin_view(self.mail), name="alerts_subscriber_mail"),
            *super().get_urls(),
        ]

    def mail(self, request: HttpRequest) -> HttpResponse:
        """Where mail goes, and how to change that."""
        folder = "filebased" in settings.EMAIL_BACKEND and settings.EMAIL_FILE_PATH
        context = {"host": settings.EMAIL_HOST, "sender": settings.DEFAULT_FROM_EMAIL}
        return screen(request, "mail", "Mail", folder=folder, links_to=settings.SITE_URL, **context)

    def cancel(self, request: HttpRequest, pk: int) -> HttpResponse:
        """Stops the link that a mistyped address was sent."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        if signup := Signup.objects.filter(pk=pk, by_staff=True).first():
            log(user_of(request), "cancelled a sign-up", signup)
            signup.delete()
        messages.success(request, "That link no longer works.")
        return redirect("admin:alerts_subscriber_changelist")

    def save_model(self, request: HttpRequest, obj: Subscriber, form: Any, change: bool) -> None:
        # The log outlives a subscription, and so is given no address.
        if change:
            obj.save(update_fields=["symbols", "digest"])
            edited = (name for name in ("symbols", "digest") if name in form.changed_data)
            changes = [Difference(name, form.initial[name], getattr(obj, name)) for name in edited]
            log(user_of(request), "edited", obj, changes=changes)
        if obj.email != form.initial.get("email"):
            if change:
                Signup.objects.filter(replaces=obj).delete()
            choices = obj.email, obj.symbols, obj.digest
            signup = subscribing.sign_up(*choices, by_staff=True, replaces=obj if change else None)
            log(user_of(request), "asked an address to confirm", signup)
            until = "Alerts go to the old address until" if change else "Alerts start once"
            messages.info(request, f"A link is on its way to {obj.email}. {until} it is confirmed.")

    def log_addition(self, request: HttpRequest, obj: Subscriber, message: Any) -> Any:
        """There is no subscriber yet for Django's own log to point to."""

    def response_add(
        self, request: HttpRequest, obj: Subscriber, post_url_continue: str | None = None
    ) -> HttpResponse:
        page = "add" if "_addanother" in request.POST else "changelist"
        return redirect(f"admin:alerts_subscriber_{page}")
