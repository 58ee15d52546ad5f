"""Who is to be told, and what was sent to programs. No symbols means every memo."""

import base64
import secrets
import uuid

from django.db import models
from django.utils import timezone

from memos.models import Change, Job


def new_token() -> str:
    return secrets.token_urlsafe(24)


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


class MailChoices(models.Model):
    symbols = models.JSONField(default=list, blank=True)
    digest = models.BooleanField("daily digest", default=False)
    token = models.CharField(max_length=40, unique=True, default=new_token, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True


class Signup(MailChoices):
    """A request that the owner of the address has yet to confirm."""

    email = models.EmailField()
    by_staff = models.BooleanField(default=False)
    replaces = models.ForeignKey(
        "Subscriber", models.CASCADE, null=True, related_name="+", help_text="Its old address."
    )

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Sign-up {self.pk}"


class Subscriber(MailChoices):
    email = models.EmailField(unique=True)
    events_sent = models.JSONField(
        default=dict, editable=False, help_text="The day of the mail that had each recent event."
    )

    def __str__(self) -> str:
        # This reaches the log, which outlives the subscription and is read by all staff.
        return f"Subscriber {self.pk}"


class Webhook(models.Model):
    name = models.CharField(max_length=100)
    url = models.URLField("URL", max_length=1000)
    symbols = models.JSONField(default=list, blank=True)
    active = models.BooleanField(default=True)
    secret = models.TextField(default=new_secret, editable=False)
    old_secret = models.TextField(blank=True, editable=False)
    old_secret_until = models.DateTimeField(null=True, editable=False)
    missed = models.ManyToManyField(
        Change, related_name="+", editable=False, help_text="Announced while it was off."
    )

    def __str__(self) -> str:
        return self.name


class Delivery(models.Model):
    """One message for one webhook. Its id and body never change, and it goes when its job does."""

    message_id = models.UUIDField(unique=True, default=uuid.uuid4, editable=False)
    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    job = models.OneToOneField(Job, models.CASCADE, related_name="delivery")
    title = models.TextField()
    body = models.TextField()

    class Meta:
        verbose_name_plural = "deliveries"
        default_permissions = ("change", "view")

    def __str__(self) -> str:
        return f"“{self.title}” to {self.webhook}"


class Attempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField()
    milliseconds = models.PositiveIntegerField()
    status = models.PositiveSmallIntegerField("HTTP status", null=True)
    problem = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.problem or "Delivered"
