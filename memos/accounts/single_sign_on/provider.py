"""The exchange with the provider. Authlib checks the state, signature, issuer, audience and nonce.

It is imported only when someone signs in, since it would slow the start of every process.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from joserfc.errors import JoseError
from requests import RequestException

from memos.accounts.single_sign_on import SignOnFailed

logger = logging.getLogger(__name__)

# Seconds for each request to the provider.
TIMEOUT = 5


def send_to_provider(request: HttpRequest) -> HttpResponse:
    callback = request.build_absolute_uri(reverse("admin:single_sign_on_callback"))
    with _plain_failures():
        response: HttpResponse = _client().authorize_redirect(request, callback)
    return response


def claims_in_reply(request: HttpRequest) -> dict[str, Any]:
    """What the provider says of the person whom it has sent back."""
    client = _client()
    with _plain_failures():
        token = client.authorize_access_token(request)
        if "userinfo" not in token:
            raise SignOnFailed("The provider sent no ID token. The scopes must include openid.")
        claims = dict(token["userinfo"])
        # Some providers keep the ID token short, and give the rest only when they are asked.
        has_more = "userinfo_endpoint" in client.server_metadata
        if settings.OIDC_GROUPS_CLAIM not in claims and has_more:
            claims = dict(client.userinfo(token=token)) | claims
    return claims


def _client() -> Any:
    """Authlib's client, made anew so that it has the provider's present keys and addresses."""
    return OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        issuer=settings.OIDC_ISSUER,
        server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": settings.OIDC_SCOPES,
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT,
        },
    )


@contextmanager
def _plain_failures() -> Iterator[None]:
    try:
        yield
    except RequestException as problem:
        logger.warning("The identity provider did not answer: %r", problem)
        raise SignOnFailed(
            "The identity provider did not answer. Try again later. Meanwhile, a superuser can "
            "sign in with a password."
        ) from None
    except (AuthlibBaseError, JoseError) as problem:
        # The description may come from the address, so it is logged and not shown.
        logger.warning("A single sign-on was refused: %r", str(problem))
        raise SignOnFailed(
            "Single sign-on was refused, or its reply did not pass the site's checks. Try again. "
            "The server's log has the cause."
        ) from None
