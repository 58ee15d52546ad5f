"""What staff have taken off the desk."""

from django.db import models
from django.utils import timezone


class PutAway(models.Model):
    """An item that the desk no longer shows. Nothing that members see depends on it."""

    panel = models.CharField(max_length=30)
    key = models.TextField(help_text="It changes with the problem, which then shows again.")
    label = models.TextField("item")
    reason = models.TextField()
    by = models.TextField()
    at = models.DateTimeField("when", default=timezone.now)

    class Meta:
        verbose_name = "item put away"
        verbose_name_plural = "items put away"
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["panel", "key"], name="put_away_once")]

    def __str__(self) -> str:
        return self.label
