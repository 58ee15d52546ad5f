import json
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from memos.alerts.models import Delivery
from memos.alerts.webhooks import managing
from memos.models import Job
from memos.web.screens import ReadOnlyAdmin, go_to, reporting, time_text, user_of


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    change_form_template = "alerts/admin/delivery.html"
    list_display = ["title", "webhook", "queued_at", "status"]
    list_filter = ["job__state", "webhook"]
    list_select_related = ["webhook", "job"]
    search_fields = ["title", "=message_id"]
    search_help_text = "Words of the title, or a message's id."
    fields = ["title", "webhook", "message_id", "queued_at", "status"]
    actions = ["replay_selected"]

    def has_replay_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("alerts.change_delivery")

    def page_title(self, delivery: Delivery) -> str:
        return delivery.title

    def queued_at(self, delivery: Delivery) -> str:
        return time_text(delivery.job.created_at)

    def status(self, delivery: Delivery) -> str:
        job = delivery.job
        if job.state == Job.State.QUEUED and job.attempts:
            again = time_text(job.due_at)
            return f"Try {job.attempts} failed. {job.error} The next is on {again}."
        if job.state == Job.State.DONE:
            return "Dismissed" if job.error else "Delivered"
        return f"Failed. {job.error}" if job.state == Job.State.FAILED else "Being sent"

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_POST(self.replay))
        return [path("<int:pk>/replay/", view, name="alerts_delivery_replay"), *super().get_urls()]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> HttpResponse:
        body = json.loads(context["original"].body)
        context["body"] = json.dumps(body, indent=2, ensure_ascii=False)
        return super().render_change_form(request, context, *args, **options)

    def replay(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_replay_permission(request):
            raise PermissionDenied
        delivery = get_object_or_404(Delivery, pk=pk)
        self.replay_selected(request, Delivery.objects.filter(pk=pk))
        return go_to(delivery)

    @admin.action(description="Replay the selected deliveries", permissions=["replay"])
    def replay_selected(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> None:
        replayed = 0
        for delivery in queryset.order_by("pk"):
            with reporting(request):
                managing.replay(delivery, user_of(request))
                replayed += 1
        if replayed:
            messages.success(request, f"{replayed} queued again, under the same id.")
