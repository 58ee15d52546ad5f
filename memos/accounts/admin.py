"""Users and groups: adding a colleague with a role, and letting one back in."""

from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminUserCreationForm
from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_otp.plugins.otp_static.admin import StaticDevice
from django_otp.plugins.otp_totp.admin import TOTPDevice

from memos.accounts import single_sign_on, two_step
from memos.accounts.lockout import unlock
from memos.web.screens import StaffAdmin, go_to, user_of

# The devices' own screens would show one user's keys and recovery codes to another.
admin.site.unregister([StaticDevice, TOTPDevice, User, Group])
_APPS_WITH_SCREENS = ("memos", "alerts", "api", "auth")


class ColleagueForm(AdminUserCreationForm):
    """A new member of staff, who can sign in and work as soon as this is saved."""

    role = forms.ModelChoiceField(
        Group.objects.order_by("name"),
        required=False,
        empty_label="None yet",
        help_text="A viewer only looks, a preparer also drafts, and an approver also publishes.",
    )


class _AccountAdmin(StaffAdmin):
    """Groups and permissions are boxes to tick. Django's two-pane chooser fails on a phone."""

    filter_horizontal = ()

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if not db_field.many_to_many:
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        rows = db_field.related_model.objects.order_by("name")
        if db_field.related_model is Permission:
            rows = rows.filter(content_type__app_label__in=_APPS_WITH_SCREENS)
            rows = rows.order_by("content_type__model", "name")
        field = db_field.formfield(queryset=rows, widget=forms.CheckboxSelectMultiple)
        field.label_from_instance = attrgetter("name")
        return field


@admin.register(User)
class UserAdmin(_AccountAdmin, auth_admin.UserAdmin[User]):
    list_display = ["username", "email", "roles", "signs_in_with", "last_login"]
    list_filter = ["groups"]
    search_help_text = "A name or an address."
    readonly_fields = ["last_login", "date_joined"]
    add_form = ColleagueForm
    add_form_template = None
    add_fieldsets = [(None, {"fields": ["username", "email", "role", "password1", "password2"]})]
    actions = ["unlock", "turn_off_two_step"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.select_related("identity").prefetch_related("groups")

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> list[str]:
        """The provider gives its users their roles afresh at each sign-in."""
        by_provider = single_sign_on.is_on() and hasattr(obj, "identity")
        return [*self.readonly_fields, *(["groups", "is_staff"] if by_provider else [])]

    @admin.display
    def roles(self, user: User) -> str:
        superuser = ["Superuser"] if user.is_superuser else []
        return ", ".join(superuser + sorted(group.name for group in user.groups.all())) or "None"

    @admin.display
    def signs_in_with(self, user: User) -> str:
        if not (user.is_active and user.is_staff):
            return "Cannot sign in"
        if not (user.has_usable_password() and single_sign_on.allows_password(user)):
            return "Single sign-on" if single_sign_on.is_on() else "Cannot sign in"
        return "Password and code" if two_step.device_of(user) else "Password"

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if form.cleaned_data.get("groups") and not obj.is_staff:
            obj.is_staff = True
            said = f"{obj} has a role, and so has staff status. To bar someone, untick Active."
            messages.warning(request, said)
        obj.save()
        if role := form.cleaned_data.get("role"):
            obj.groups.add(role)

    def response_add(
        self, request: HttpRequest, obj: User, post_url_continue: str | None = None
    ) -> HttpResponse:
        messages.success(request, f"{obj} is added.")
        return redirect("admin:auth_user_changelist") if obj.is_staff else go_to(obj)

    @admin.action(description="Unlock the selected users", permissions=["change"])
    def unlock(self, request: HttpRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            unlock(user, user_of(request))
        messages.success(request, "They can sign in again.")

    @admin.action(description="Turn off their two-step sign-in", permissions=["change"])
    def turn_off_two_step(self, request: HttpRequest, queryset: QuerySet[User]) -> None:
        for user in queryset:
            two_step.turn_off(user)
        messages.success(request, "They now sign in with a password alone.")


@admin.register(Group)
class GroupAdmin(_AccountAdmin, auth_admin.GroupAdmin):
    search_fields = []
