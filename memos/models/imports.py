"""Bulk imports, and the list of memos known to exist."""

import re

from django.conf import settings
from django.db import models

from memos.models.memo import Memo


class Batch(models.Model):
    name = models.TextField()
    publish = models.BooleanField(default=False)
    by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField("started", auto_now_add=True)

    class Meta:
        verbose_name = "bulk import"
        default_permissions = ("view",)

    def __str__(self) -> str:
        # The inbox adds to a file's name what tells it from others of that name.
        inbox = re.fullmatch(r"Inbox: [^/]+/(.+) \([0-9a-f]{8}\)", self.name)
        return f"{inbox[1]}, from the inbox" if inbox else self.name


class BatchFile(models.Model):
    class Result(models.TextChoices):
        WAITING = "waiting"
        NEW = "new"
        DUPLICATE = "duplicate"
        NEEDS_REVIEW = "needs review", "Needs review"
        REFUSED = "refused"
        CANCELLED = "cancelled"

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="files", db_index=False)
    name = models.TextField()
    content = models.BinaryField(help_text="Emptied once the file has been read.")
    result = models.CharField(max_length=12, choices=Result, default=Result.WAITING)
    message = models.TextField(blank=True)
    memo = models.ForeignKey(Memo, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["batch", "result", "id"], name="batch_file_result")]

    def __str__(self) -> str:
        return self.name


class KnownMemo(models.Model):
    """A row of OCC's search export."""

    number = models.PositiveIntegerField(primary_key=True)
    posted = models.DateField(null=True)
    effective = models.DateField(null=True)
    title = models.TextField()
    symbols = models.JSONField(default=list)
    kinds = models.JSONField(default=list)

    class Meta:
        default_permissions = ("add", "view")

    def __str__(self) -> str:
        return f"{self.number}: {self.title}"
