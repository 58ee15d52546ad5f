"""Signing in through the firm's identity provider, by OpenID Connect."""

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.http import HttpRequest

SESSION_KEY = "single_sign_on"


class SignOnFailed(Exception):
    """A single sign-on that let nobody in. The message is shown to whoever tried."""


def is_on() -> bool:
    return bool(settings.OIDC_ISSUER)


def began_session(request: HttpRequest) -> bool:
    """Whether this session came from the provider, and not from a password."""
    return is_on() and SESSION_KEY in request.session


def allows_password(user: User | AnonymousUser) -> bool:
    """Whether a user may sign in with a password. With single sign-on, only a superuser may.

    Anyone else's would outlast their leaving, and could be both halves of the two-person rule.
    """
    return user.is_superuser or not is_on()
