"""Who a user is at the firm's identity provider."""

from django.conf import settings
from django.db import models


class Identity(models.Model):
    """A user's issuer and subject at the provider. A name or an address could be reused."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identity")
    issuer = models.TextField()
    subject = models.TextField()

    class Meta:
        verbose_name_plural = "identities"
        default_permissions = ()
        constraints = [models.UniqueConstraint("issuer", "subject", name="one_user_per_identity")]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"
