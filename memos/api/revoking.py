"""Revoking tokens, which is for good."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from memos.api.models import Token
from memos.workflow.audit_log import log
from memos.workflow.permissions import Actor


def revoke(tokens: QuerySet[Token], actor: Actor, note: str = "") -> None:
    for token in tokens.filter(revoked_at=None):
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        log(actor, "revoked", token, note=note)


def on_access_ended(user: User, **_: Any) -> None:
    revoke(Token.objects.filter(user=user), None, "Its user left the staff or was deactivated.")
