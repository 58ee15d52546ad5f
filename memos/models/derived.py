"""Indexes kept for speed. Each is written with the change that affects it, and can be rebuilt."""

from django.db import models
from django.db.models import Q

from memos.models.memo import Memo


class Mention(models.Model):
    """Something by which a published version of a memo can be found."""

    class Role(models.TextChoices):
        ROOT = "root", "A series or a directive names it"
        SYMBOL = "symbol", "Any root, ticker or CUSIP in the memo"
        KIND = "kind"
        CITES = "cites"
        SUPERSEDES = "supersedes"
        RENAMES = "renames"
        HOLDS = "holds", "A standard root behind an adjusted one"
        ISSUER = "issuer"

    memo = models.ForeignKey(Memo, models.CASCADE, related_name="mentions")
    role = models.CharField(max_length=10, choices=Role)
    key = models.TextField()
    sort_key = models.BigIntegerField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["key", "role", "sort_key"], name="mention_lookup")]

    def __str__(self) -> str:
        return f"{self.role} {self.key}"


class SymbolStep(models.Model):
    """One step of a symbol's timeline. It holds from any `start` to the eve of `until`."""

    symbol = models.TextField()
    position = models.PositiveIntegerField()
    action = models.CharField(max_length=12)
    start = models.DateField(null=True)
    until = models.DateField()
    memo_ref = models.CharField(max_length=20, blank=True)
    pending = models.BooleanField()
    left_pending = models.BooleanField(
        default=False, help_text="It is pending, and the next step fixes no cash."
    )
    disputed = models.BooleanField()
    data = models.TextField(help_text="The step's JSON.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["symbol", "position"], name="step_position")]
        indexes = [
            models.Index(fields=["start"], name="step_start"),
            models.Index(fields=["until"], condition=Q(pending=True), name="step_pending"),
            models.Index(
                fields=["until"], condition=Q(left_pending=True), name="step_left_pending"
            ),
            models.Index(fields=["until"], condition=Q(disputed=True), name="step_disputed"),
            models.Index(
                fields=["start"], condition=Q(action="end", memo_ref=""), name="step_ended"
            ),
            models.Index(
                fields=["symbol"], condition=Q(action="anticipated"), name="step_proposed"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.symbol}: {self.action} {self.start or ''}"


class StoredEvent(models.Model):
    """A `SymbolEvent`, whose fields it has. `position` orders a symbol's events within a day."""

    date = models.DateField()
    symbol = models.TextField()
    position = models.PositiveIntegerField()
    type = models.CharField(max_length=15)
    certainty = models.CharField(max_length=10)
    memo = models.CharField(max_length=20, null=True, db_index=True)  # noqa: DJ001
    origin = models.CharField(max_length=20, db_index=True)
    name = models.TextField()
    successor = models.TextField(null=True)  # noqa: DJ001
    came_from = models.TextField(null=True)  # noqa: DJ001
    summary = models.TextField()
    cautions = models.TextField(help_text="Their JSON.")

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["date", "symbol", "position"], name="event_order"),
            models.Index(fields=["symbol", "date"], name="event_symbol"),
        ]

    def __str__(self) -> str:
        return f"{self.symbol}: {self.type} {self.date}"


class Holding(models.Model):
    """A ticker, its root or a CUSIP that has been in a symbol's deliverable.

    One more row may hold the digest of `Library.reveals`.
    """

    symbol = models.TextField(db_index=True)
    key = models.TextField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.symbol} holds {self.key}"


class StoredAnswer(models.Model):
    """What the terms API says of a symbol, from the day `since` until its next row's."""

    symbol = models.TextField()
    since = models.PositiveIntegerField(help_text="The day's ordinal.")
    body = models.TextField()
    checks = models.TextField(blank=True, help_text="How it fared against the daily reports.")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["symbol", "since"], name="answer_since")]

    def __str__(self) -> str:
        return f"{self.symbol} from day {self.since}"


class AnswerSource(models.Model):
    """Another symbol whose steps a symbol's stored answers were read from."""

    symbol = models.TextField(db_index=True)
    source = models.TextField(db_index=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.symbol} reads {self.source}"
