"""Tokens, with which a program acts as a member of staff."""

import datetime as dt
import secrets

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone

from memos.store.records.documents import sha256


class Token(models.Model):
    """Only the hash is kept. The secret is random and long, so a fast hash is enough."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    prefix = models.CharField("begins with", max_length=12)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_on = models.DateField("last used", null=True, blank=True)
    expires_on = models.DateField("last day", null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_permissions = ("add",)

    def __str__(self) -> str:
        return f"Token {self.name} of {self.user}"

    @classmethod
    def issue(cls, user: User, name: str, expires_on: dt.date | None = None) -> tuple["Token", str]:
        secret = f"occ_{secrets.token_urlsafe(32)}"
        row = cls.objects.create(
            user=user, name=name, prefix=secret[:10], sha256=sha256(secret), expires_on=expires_on
        )
        return row, secret

    @property
    def has_expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()
