"""Signing in through the firm's identity provider, by OpenID Connect."""

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.http import HttpRequest

SESSION_KEY = "single_sign_on"


class SignOnFailed(Exception):
    """The message is shown to whoever tried to sign in."""


def is_on() -> bool:
    return bool(settings.OIDC_ISSUER)


def began_session(request: HttpRequest) -> bool:
    """Whether this session came from the provider, and not from a password."""
    return is_on() and SESSION_KEY in request.session


def allows_password(user: User | AnonymousUser) -> bool:
    """With single sign-on, a password is only the superuser's way in when the provider is down.

    Anyone else's would outlast their leaving, and could be both halves of the two-person rule.
    """
    return user.is_superuser or not is_on()
