"""Django's list of users, with ways to let one back in."""

from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from django_otp.plugins.otp_static.admin import StaticDevice
from django_otp.plugins.otp_totp.admin import TOTPDevice

from memos.accounts import two_step
from memos.accounts.lockout import unlock
from memos.web.screens import user_of

# The devices' own screens would show one user's keys and recovery codes to another.
admin.site.unregister([StaticDevice, TOTPDevice, User])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    list_display = ["username", "email", "is_active", "is_staff", "uses_two_step", "last_login"]
    actions = ["unlock", "turn_off_two_step"]

    @admin.display(boolean=True, description="Two-step sign-in")
    def uses_two_step(self, user: User) -> bool:
        return two_step.device_of(user) is not None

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
