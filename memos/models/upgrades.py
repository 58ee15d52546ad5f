"""What a new version has still to work out again, and what that changed."""

from django.db import models


class Upgrade(models.Model):
    """A migration adds one where the site has memos. It is done once all migrations are."""

    name = models.TextField(unique=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class ChangedAnswer(models.Model):
    """A symbol whose history an upgrade changed. It is on the desk until staff have seen it."""

    symbol = models.TextField()
    before = models.TextField(blank=True)
    after = models.TextField(blank=True)
    seen_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.symbol
