"""What happened, and when."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from memos.models.memo import Memo


class Retirement(models.Model):
    """Staff's word that a root has no open contracts from a date."""

    symbol = models.TextField(db_index=True)
    date = models.DateField()
    reason = models.TextField()
    recorded_at = models.DateTimeField()
    undone_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["symbol", "date"], condition=Q(undone_at=None), name="retired_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.symbol} from {self.date}"


class Decision(models.Model):
    """Staff's answer to whether a memo tells of the same event as an earlier one."""

    memo = models.CharField(max_length=20)
    root = models.TextField(help_text="It stands for its FLEX twins too.")
    candidates = models.JSONField(default=list, help_text="The memos that staff chose among.")
    joins = models.CharField("same event as", max_length=20, blank=True)
    note = models.TextField(blank=True)
    by = models.TextField()
    recorded_at = models.DateTimeField()
    undone_at = models.DateTimeField("replaced at", null=True, blank=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["memo", "root"], condition=Q(undone_at=None), name="decided_once"
            )
        ]

    def __str__(self) -> str:
        answer = f"the same event as memo {self.joins}" if self.joins else "an event of its own"
        return f"For {self.root}, memo {self.memo} is about {answer}"


class Change(models.Model):
    """Each change to what is public. Written under one lock, so ids are in the order of commit."""

    class Action(models.TextChoices):
        PUBLISHED = "published"
        CORRECTED = "corrected"
        WITHDRAWN = "withdrawn"
        RETIRED = "retired"
        REINSTATED = "reinstated"
        DECIDED = "decided"

    at = models.DateTimeField()
    action = models.CharField(max_length=10, choices=Action)
    memo = models.ForeignKey(Memo, models.PROTECT, null=True, related_name="changes")
    retirement = models.ForeignKey(Retirement, models.PROTECT, null=True, related_name="+")
    decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="+")
    quiet = models.BooleanField(default=False, help_text="An old memo from a bulk import.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                condition=Q(memo=None) ^ Q(retirement=None), name="change_has_one_subject"
            )
        ]

    def __str__(self) -> str:
        return f"{self.memo or self.retirement} {self.action}"


class LogEntry(models.Model):
    """Who did what. It outlives both the user and a discarded draft."""

    at = models.DateTimeField(default=timezone.now)
    who = models.TextField()
    action = models.CharField(max_length=30)
    target = models.TextField()
    memo = models.ForeignKey(Memo, models.SET_NULL, null=True, blank=True, related_name="log")
    note = models.TextField(blank=True)
    changes = models.JSONField(default=list, help_text="Each is a field, before and after.")

    class Meta:
        verbose_name_plural = "log"
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.who} {self.action} {self.target}"


class Counter(models.Model):
    """The last local reference given out for a year."""

    year = models.PositiveIntegerField(primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.year}: {self.last}"
