"""Work that passes from one member of staff to another."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Proposal(models.Model):
    """A withdrawal, an undo or an adoption that waits for a second person."""

    class State(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        SENT_BACK = "sent back", "Sent back"

    title = models.TextField()
    act = models.CharField(max_length=20)
    arguments = models.JSONField(default=dict)
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField("asked at", default=timezone.now)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)

    class Meta:
        verbose_name = "request"
        default_permissions = ()

    def __str__(self) -> str:
        return self.title


class Message(models.Model):
    """What became of someone's work. It is on their desk until they dismiss it."""

    to = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    text = models.TextField()
    url = models.TextField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.text
