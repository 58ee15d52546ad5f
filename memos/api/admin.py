"""Issuing and revoking tokens."""

import datetime as dt
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from memos.api import revoking
from memos.api.models import Token
from memos.inputs import DayInput
from memos.store.records.documents import sha256
from memos.web.screens import ReadOnlyAdmin, screen, user_of
from memos.workflow.audit_log import log

_ISSUED_FOR = "token_forms"
_NOT_AGAIN = (
    "That token is already issued, and cannot be shown again. If you did not copy it, revoke it "
    "and issue another."
)


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="Which program will use it.")
    user = forms.ModelChoiceField(User.objects.none(), label="Acts as")
    expires_on = DayInput(
        required=False, label="Last day", help_text="In New York. Without one, it never expires."
    )

    def __init__(self, request: HttpRequest) -> None:
        me = user_of(request)
        super().__init__(request.POST if request.method == "POST" else None, initial={"user": me})
        # A colleague's token would let one person be both halves of the two-person rule.
        staff = User.objects.filter(is_active=True, is_staff=True)
        choices: Any = self.fields["user"]
        choices.queryset = staff if me.is_superuser else staff.filter(pk=me.pk)

    def clean_expires_on(self) -> dt.date | None:
        day: dt.date | None = self.cleaned_data["expires_on"]
        if day and day < timezone.localdate():
            raise forms.ValidationError("That day has passed.")
        return day


@admin.register(Token)
class TokenAdmin(ReadOnlyAdmin):
    """Those who may issue tokens see their own. A superuser sees everyone's."""

    list_display = ["name", "user", "prefix", "created_at", "used_on", "expires_on", "revoked_at"]
    list_display_links = None
    fields = ["name", "user", "prefix"]
    actions = ["revoke"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return user_of(request).has_perm("api.add_token")

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_add_permission(request)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        user, tokens = user_of(request), Token.objects.select_related("user")
        return tokens if user.is_superuser else tokens.filter(user=user)

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        form = TokenForm(request)
        if form.is_valid():
            # A reload posts the same form again, down to its CSRF token.
            posted = sha256(repr(sorted(request.POST.lists())))
            if posted in (issued_for := request.session.get(_ISSUED_FOR, [])):
                messages.info(request, _NOT_AGAIN)
                return redirect("admin:api_token_changelist")
            request.session[_ISSUED_FOR] = [*issued_for, posted]
            token, secret = Token.issue(**form.cleaned_data)
            log(user_of(request), "issued", token)
            return screen(request, "token", "Your new token", token=token, secret=secret)
        intro = "A program that holds the token can do whatever its user can, while it lasts."
        return screen(request, "form", "Issue a token", form=form, intro=intro, button="Issue")

    @admin.action(description="Revoke the selected tokens", permissions=["add"])
    def revoke(self, request: HttpRequest, queryset: QuerySet[Token]) -> None:
        revoking.revoke(queryset, user_of(request))
