"""Signing in, and confirming who one is."""

from typing import Any

from django import forms
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import authenticate, user_login_failed
from django.contrib.auth.models import User
from django.http import HttpRequest

from memos.accounts import single_sign_on, two_step

WRONG_CODE = "That code is wrong or has been used. Wait for the next one and try again."


def code_field(label: str, *, required: bool = True) -> forms.CharField:
    widget = forms.TextInput(attrs={"autocomplete": "one-time-code", "autocapitalize": "none"})
    return forms.CharField(label=label, required=required, max_length=20, widget=widget)


def _require_code(request: HttpRequest | None, user: User, code: str) -> None:
    if not code:
        raise forms.ValidationError("Enter the code from your app too, or a recovery code.")
    if not two_step.accepts(user, code):
        # So that it counts towards the lockout, as a wrong password does.
        user_login_failed.send(__name__, credentials={"username": user.username}, request=request)
        raise forms.ValidationError(WRONG_CODE)


class SignInForm(AdminAuthenticationForm):
    code = code_field("Code, if you use two-step sign-in", required=False)

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if not single_sign_on.allows_password(user):
            raise forms.ValidationError("Use single sign-on. Only a superuser may use a password.")
        if device := two_step.device_of(user):
            _require_code(self.request, user, self.cleaned_data.get("code", ""))
            # django-otp notes this in the session as the user is signed in.
            user.otp_device = device


class ConfirmForm(forms.Form):
    """The password again, so that an unattended screen is not enough to change the second step."""

    password = forms.CharField(
        label="Your password",
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )
    code = code_field("Code from the app")

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        self.request = request

    def clean(self) -> None:
        if self.errors:
            return
        name, password = self.request.user.get_username(), self.cleaned_data["password"]
        user = authenticate(self.request, username=name, password=password)
        if not isinstance(user, User):
            raise forms.ValidationError("That is not your password.")
        if two_step.device_of(user):
            _require_code(self.request, user, self.cleaned_data["code"])
