"""What happened, and when."""

import datetime as dt

from django.db import models
from django.db.models import Q
from django.utils import timezone

from adjustments.calendar import long_date
from adjustments.differences import in_plain_words
from memos.models.daily_files import Report
from memos.models.memo import Memo


class Retirement(models.Model):
    """Staff's word that a root has no open contracts from a date."""

    symbol = models.TextField(db_index=True)
    date = models.DateField()
    reason = models.TextField()
    recorded_at = models.DateTimeField()
    undone_at = models.DateTimeField(null=True, blank=True)
    undone_because = models.TextField(blank=True)

    class Meta:
        default_permissions = ("add", "view")
        constraints = [
            models.UniqueConstraint(
                fields=["symbol", "date"], condition=Q(undone_at=None), name="retired_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.symbol} from {long_date(self.date)}"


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
        DAILY_FILE = "daily_file"

    at = models.DateTimeField()
    action = models.CharField(max_length=10, choices=Action)
    memo = models.ForeignKey(Memo, models.PROTECT, null=True, related_name="changes")
    retirement = models.ForeignKey(Retirement, models.PROTECT, null=True, related_name="+")
    decision = models.ForeignKey(Decision, models.PROTECT, null=True, related_name="+")
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    symbols = models.JSONField(null=True, help_text="Whose answers it changed, if that was kept.")
    quiet = models.BooleanField(default=False, help_text="It sent no alert by itself.")
    sent_at = models.DateTimeField(null=True, help_text="When staff sent a quiet one's alert.")

    class Meta:
        default_permissions = ()
        constraints = [
            models.CheckConstraint(
                condition=Q(memo__isnull=False, retirement=None, report=None)
                | Q(memo=None, retirement__isnull=False, report=None)
                | Q(memo=None, retirement=None, report__isnull=False),
                name="change_has_one_subject",
            )
        ]

    def __str__(self) -> str:
        return f"{self.memo or self.retirement or self.report} {self.action}"

    @property
    def alerted_at(self) -> dt.datetime | None:
        """When it became news for subscribers, if it has."""
        return self.sent_at if self.quiet else self.at

    @property
    def changed_symbols(self) -> list[str]:
        """Where none were kept, as by an earlier release, they are the roots that it names."""
        if self.symbols is not None:
            return list(self.symbols)
        versions = filter(None, [self.memo, self.memo and self.memo.corrects])
        named = {root for row in versions for root in row.as_published().roots}
        return [self.retirement.symbol] if self.retirement else sorted(named)

    @property
    def undo(self) -> str | None:
        """An undo's action is that of any new version, which every mirror knows how to follow."""
        makes_version = self.action in (self.Action.PUBLISHED, self.Action.CORRECTED)
        return (self.memo.undo or None) if self.memo and makes_version else None

    @property
    def reason(self) -> str | None:
        if row := self.retirement:
            undone = self.action == self.Action.REINSTATED
            return (row.undone_because or None) if undone else row.reason
        if self.memo and self.action == self.Action.WITHDRAWN:
            return self.memo.withdrawn_because
        return self.memo.undo_reason if self.memo and self.undo else None


# By the note of a new draft's entry, which is its origin.
_MADE_BY = {
    Memo.Origin.TYPED.label: "typed it in",
    Memo.Origin.UPLOAD.label: "uploaded its file",
    Memo.Origin.BULK.label: "imported its file",
    Memo.Origin.COMPOSED.label: "composed it",
    Memo.Origin.CORRECTION.label: "started a correction",
    Memo.Origin.FINALIZATION.label: "wrote the notice",
    Memo.Origin.REPORT.label: "adopted it from OCC's report",
}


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
        verbose_name_plural = "log entries"
        default_permissions = ("view",)
        indexes = [
            models.Index(fields=["at", "id"], name="log_at"),
            models.Index(fields=["who", "at", "id"], name="log_who"),
            models.Index(fields=["action", "at", "id"], name="log_action"),
        ]

    def __str__(self) -> str:
        return f"{self.who} {self.action} {self.target}"

    @property
    def did(self) -> str:
        """What follows the person's name."""
        if self.action == "created":
            return _MADE_BY.get(self.note, "created it")
        whole = " " in self.action and self.action != "sent back"
        verb, _, rest = self.action.replace("withdrawn", "withdrew").partition(" ")
        return self.action if whole else f"{verb} it {rest}".strip()

    @property
    def remark(self) -> str:
        return "" if self.action == "created" and self.note in _MADE_BY else self.note

    @property
    def plain_changes(self) -> list[list[str]]:
        return [
            [label, in_plain_words(label, before), in_plain_words(label, after)]
            for label, before, after in self.changes
        ]


class Counter(models.Model):
    """The last local reference given out for a year."""

    year = models.PositiveIntegerField(primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.year}: {self.last}"
