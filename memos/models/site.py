"""The operator's own settings."""

from django.db import models

DISCLAIMER = (
    "This site restates contract-adjustment memos as data. It is not run or endorsed by the "
    "Options Clearing Corporation. Where the two differ, the official memo governs. Nothing here "
    "is investment advice."
)


class SiteSettings(models.Model):
    """One row, or none while everything is as shipped."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField("operator's name", max_length=100, default="occsite")
    contact = models.TextField("how to reach you", blank=True)
    disclaimer = models.TextField(default=DISCLAIMER)
    notice_line = models.TextField(
        "standing line on notices",
        blank=True,
        help_text="Ends each notice that the site writes, and its alert. For example: Please pass "
        "this on to your branches.",
    )
    two_person_rule = models.BooleanField(
        "two-person rule",
        default=False,
        help_text="Nobody may approve a memo that they edited, a price that they entered, or "
        "their own withdrawal or undo.",
    )
    require_two_step = models.BooleanField(
        "compulsory two-step sign-in",
        default=False,
        help_text="Whoever signs in with a password, as you may, must set up an authenticator app "
        "before doing anything else.",
    )

    class Meta:
        verbose_name_plural = "site settings"
        default_permissions = ("change", "view")
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_site")]

    def __str__(self) -> str:
        return "Site settings"

    @classmethod
    def load(cls) -> "SiteSettings":
        return cls.objects.first() or cls()
