"""The screen on which staff turn two-step sign-in on and off for themselves."""

from base64 import b32encode
from textwrap import wrap
from typing import Any, cast

import django_otp
import segno
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.oath import TOTP
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from memos.accounts import single_sign_on, two_step
from memos.accounts.forms import WRONG_CODE, ConfirmForm

_NEW_KEY = "two_step_key"


@sensitive_post_parameters()
def two_step_screen(request: HttpRequest) -> HttpResponse:
    if single_sign_on.began_session(request):
        messages.info(request, "You use single sign-on, so your provider asks for any second step.")
        return redirect("admin:index")
    user, form = cast(User, request.user), ConfirmForm(request)
    if two_step.device_of(user) is None:
        return _enrol(request, user, form)
    if form.is_valid():
        two_step.turn_off(user)
        messages.success(request, "Two-step sign-in is off.")
        return redirect("admin:index")
    return _screen(request, form=form, left=two_step.recovery_codes_left(user))


def _enrol(request: HttpRequest, user: User, form: ConfirmForm) -> HttpResponse:
    # Nothing is saved until a code shows that the app has the key.
    key = request.session.setdefault(_NEW_KEY, default_key())
    device = TOTPDevice(user=user, name="authenticator app", key=key)
    if form.is_valid():
        clock, code = TOTP(device.bin_key), "".join(form.cleaned_data["code"].split())
        if code.isdecimal() and clock.verify(int(code), device.tolerance):
            device.last_t = clock.t()
            codes = two_step.turn_on(device)
            del request.session[_NEW_KEY]
            django_otp.login(request, device)
            return _screen(request, codes=codes)
        form.add_error(None, WRONG_CODE)
    qr = segno.make(device.config_url).svg_data_uri(scale=5, light="white")
    typed = " ".join(wrap(b32encode(device.bin_key).decode(), 4))
    return _screen(request, form=form, qr=qr, key=typed, required=two_step.must_enrol(request))


def _screen(request: HttpRequest, **context: Any) -> HttpResponse:
    context = {**admin.site.each_context(request), "title": "Two-step sign-in", **context}
    return render(request, "accounts/two_step.html", context)
