"""A code from an authenticator app, asked of whoever has set one up."""

from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest
from django_otp import DEVICE_ID_SESSION_KEY
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from memos.accounts import single_sign_on
from memos.models import SiteSettings

RECOVERY_CODES = 10


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def is_satisfied(request: HttpRequest) -> bool:
    """False for a session that began before its user set up their present app."""
    device = device_of(request.user) if isinstance(request.user, User) else None
    return device is None or request.session.get(DEVICE_ID_SESSION_KEY) == device.persistent_id


def must_enrol(request: HttpRequest) -> bool:
    """Whether the site insists on a second step that this user has yet to set up.

    With single sign-on, a second step is the provider's affair.
    """
    if single_sign_on.began_session(request) or not SiteSettings.load().require_two_step:
        return False
    return isinstance(request.user, User) and device_of(request.user) is None


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """Takes a code from the app or a recovery code, and uses it up."""
    code = "".join(code.split()).lower()
    model = TOTPDevice if len(code) == 6 else StaticDevice
    device = model.objects.select_for_update().filter(user=user, confirmed=True).first()
    return bool(device and device.verify_token(code))


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


@transaction.atomic
def turn_on(device: TOTPDevice) -> list[str]:
    """Returns the recovery codes."""
    turn_off(device.user)
    device.save()
    spare = StaticDevice.objects.create(user=device.user, name="recovery codes")
    codes = [StaticToken.random_token() for _ in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=spare, token=code) for code in codes)
    return codes


def turn_off(user: User) -> None:
    for model in (TOTPDevice, StaticDevice):
        model.objects.filter(user=user).delete()
