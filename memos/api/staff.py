"""Endpoints that need a token."""

from typing import Any, cast

from django.contrib.auth.models import User
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from rest_framework import exceptions
from rest_framework.authentication import BaseAuthentication
from rest_framework.parsers import JSONParser
from rest_framework.request import Request

from memos.api.base import Endpoint
from memos.api.models import Token
from memos.api.permissions import HasRequiredPermission
from memos.store.records.documents import sha256

REFUSALS = (401, 403, 404, 409)


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token]:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token") or not secret.strip():
            raise exceptions.NotAuthenticated("Send a token, as Authorization: Bearer TOKEN.")
        live = Token.objects.filter(revoked_at=None, user__is_active=True, user__is_staff=True)
        token = live.select_related("user").filter(sha256=sha256(secret.strip())).first()
        if token is None:
            raise exceptions.AuthenticationFailed(
                "The token is unknown or revoked, or its user is no longer on the staff."
            )
        if token.has_expired:
            raise exceptions.AuthenticationFailed(f"The token expired after {token.expires_on}.")
        if token.used_on != (today := timezone.localdate()):
            Token.objects.filter(pk=token.pk).update(used_on=today)
        return token.user, token


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer", "description": "Issued in the admin."}


class StaffEndpoint(Endpoint):
    """Needs a token whose user has `required_permission`, to read what it answers with."""

    authentication_classes = [BearerToken]
    permission_classes = [HasRequiredPermission]
    parser_classes: Any = [JSONParser]
    throttle_scope = "write"
    required_permission: str

    @property
    def actor(self) -> User:
        return cast(User, self.request.user)
