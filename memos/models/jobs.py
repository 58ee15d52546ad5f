"""The outbox: the queue of record."""

from django.db import models
from django.db.models import Q
from django.utils import timezone


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    kind = models.CharField(max_length=30)
    key = models.TextField(unique=True)
    queue = models.CharField(max_length=10)
    payload = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(help_text="When to run it or, while running, to give it up.")
    sent_at = models.DateTimeField(null=True, help_text="When the broker was last told of it.")
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "task"
        default_permissions = ("change", "view")
        indexes = [models.Index(fields=["state", "due_at"], name="job_due")]
        constraints = [
            models.CheckConstraint(
                condition=~Q(state="failed", error=""), name="failure_has_a_reason"
            )
        ]

    def __str__(self) -> str:
        return self.key


class Heartbeat(models.Model):
    """When a worker last swept a queue, which also shows that scheduler and broker work."""

    queue = models.CharField(max_length=10, primary_key=True)
    at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.queue} at {self.at}"
