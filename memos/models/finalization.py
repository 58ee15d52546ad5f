"""Cash-in-lieu prices, and cash that was only estimated, as staff entered them."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from adjustments.calendar import long_date
from memos.models.fields import FigureField
from memos.models.jobs import Job
from memos.models.memo import Memo


class Finalization(models.Model):
    root = models.TextField(help_text="It stands for its FLEX twins too.")
    settles = models.CharField("memo", max_length=20)
    date = models.DateField()
    prices = models.JSONField(help_text="Ticker to price, as text.")
    cash = FigureField(null=True, blank=True, help_text="For one contract, where it was estimated.")
    example_prices = models.JSONField(default=dict)
    shown_sha256 = models.CharField(max_length=64, help_text="Of the figures that were confirmed.")
    warnings = models.JSONField(default=list, help_text="What the checks said of the figures.")
    confirmation = models.TextField(blank=True, help_text="Why an odd price is right.")
    corrects = models.ForeignKey(Memo, models.PROTECT, null=True, blank=True, related_name="+")
    entered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    cancelled = models.BooleanField(default=False)
    job = models.OneToOneField(Job, models.PROTECT, null=True, blank=True, related_name="+")
    notice = models.OneToOneField(
        Memo, models.PROTECT, null=True, blank=True, related_name="finalization"
    )

    class Meta:
        default_permissions = ("add", "view")
        permissions = [("approve_finalization", "Can approve a cash-in-lieu price")]
        indexes = [models.Index(fields=["root"], name="finalization_root")]
        constraints = [
            models.UniqueConstraint(
                fields=["root"],
                condition=Q(cancelled=False, notice=None),
                name="one_open_finalization",
            ),
            models.CheckConstraint(
                condition=Q(cancelled=False) | Q(notice=None), name="done_is_not_cancelled"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.root} on {long_date(self.date)}"

    @property
    def latest_notice(self) -> Memo | None:
        """An undo may have given the notice a new version."""
        return self.notice and Memo.objects.latest_versions().with_ref(self.notice.ref).first()

    @property
    def status(self) -> str:
        if self.cancelled or self.notice_id:
            return "cancelled" if self.cancelled else "done"
        if self.job is None:
            return "awaiting approval"
        return "failed" if self.job.state == Job.State.FAILED else "queued"


class PendingCashInLieu(Finalization):
    """Gives the list of pending cash a place in the admin's menu."""

    class Meta:
        proxy = True
        verbose_name_plural = "pending cash"
        default_permissions = ()
