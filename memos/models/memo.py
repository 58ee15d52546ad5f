"""A memo, each of its versions a row, and the file that it came from."""

import datetime as dt
import json
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Q

from adjustments import terms
from adjustments.serial import Json, memo_from, whole_json
from memos.models.fields import FigureField


def document_data(document: str, directives: str, source: str, edits: str) -> Json:
    """A stored document, parsed and upgraded, with what its row says of where it came from."""
    data = whole_json(json.loads(document), json.loads(directives))
    return data | {"source": source, "edits": json.loads(edits)}


def standing_in(listing: Json, state: str) -> Json:
    """The keys of a list entry that give a memo's standing, for a version in that state."""
    if state == Memo.State.WITHDRAWN:
        return {"standing": "withdrawn", "overtaken_by": None}
    return {"standing": listing["standing"], "overtaken_by": listing["overtaken_by"]}


def whole(document: str, directives: str, source: str, edits: str) -> str:
    """`document_data` as text. A released name."""
    return json.dumps(document_data(document, directives, source, edits))


def with_directives(document: str, directives: str) -> str:
    """An upgraded document as text. A released name."""
    return json.dumps(whole_json(json.loads(document), json.loads(directives)))


class Original(models.Model):
    """An uploaded file, byte for byte, with what the reader made of it."""

    sha256 = models.CharField(max_length=64, unique=True)
    name = models.TextField()
    media_type = models.TextField()
    content = models.BinaryField()
    text = models.TextField()
    spans = models.JSONField(default=dict)
    reading = models.TextField(help_text="The memo's JSON, as read.")
    reading_sha256 = models.CharField(max_length=64, db_index=True)

    def __str__(self) -> str:
        return self.name


class MemoQuerySet(models.QuerySet["Memo"]):
    def public(self) -> Self:
        """Everything that anyone may read: all but drafts. The rest narrow this."""
        return self.exclude(state=Memo.State.DRAFT)

    def latest_versions(self) -> Self:
        """What each reference leads to, withdrawn or not."""
        return self.public().exclude(state=Memo.State.REPLACED)

    def published(self, at: dt.datetime | None = None) -> Self:
        """The memos that count now, or that did at an earlier time."""
        if at is None:
            # Asked by state, SQLite would walk that index, which nearly every memo matches.
            return self.public().filter(ended_at=None)
        return self.public().filter(Q(ended_at=None) | Q(ended_at__gt=at), published_at__lte=at)

    def with_ref(self, ref: str) -> Self:
        # A local reference goes with its memo to the right number.
        # Most have none, and PostgreSQL must be told that those are not wanted, or it scans them.
        return self.filter(Q(ref=ref) | Q(local_ref=ref, local_ref__gt="", renumbered_to=""))

    def one_of_each(self) -> Self:
        """Each memo once: its latest version, or its draft if it has never been published."""
        correcting = Q(state=Memo.State.DRAFT, corrects__isnull=False)
        return self.filter(renumbered_to="").exclude(Q(state=Memo.State.REPLACED) | correcting)

    def drafts(self) -> Self:
        return self.filter(state=Memo.State.DRAFT)


class Memo(models.Model):
    class State(models.TextChoices):
        DRAFT = "draft"
        PUBLISHED = "published"
        REPLACED = "replaced", "Replaced by a correction"
        WITHDRAWN = "withdrawn"

    class Origin(models.TextChoices):
        TYPED = "typed"
        UPLOAD = "upload", "Uploaded"
        BULK = "bulk", "Bulk import"
        COMPOSED = "composed"
        CORRECTION = "correction"
        FINALIZATION = "finalization", "Cash finalized"
        REPORT = "report", "Adopted from OCC's report"

    class Source(models.TextChoices):
        OFFICIAL = "official", "As read from its file"
        EDITED = "edited", "Read from a file, and then changed by staff"
        TYPED = "typed", "Typed by staff, with no file to check it against"
        COMPOSED = "composed", "Worked out here from the facts of the event"
        GENERATED = "generated", "Generated here from a figure that staff entered"
        REPORT = "report", "Taken from OCC's daily report, and not from a memo"

    class Undo(models.TextChoices):
        REINSTATED = "reinstated"
        RESTORED = "restored"
        RENUMBERED = "renumbered"
        RELINKED = "relinked"

    class Overtaken(models.TextChoices):
        SUPERSEDED = "superseded"
        CALLED_OFF = "called_off", "Called off"

    # What the memo says.
    number = models.PositiveIntegerField(null=True, blank=True, db_index=True)
    date = models.DateField(null=True, blank=True)
    issuer = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    anticipated = models.BooleanField(default=False)
    revision = models.CharField(max_length=10, blank=True)
    kinds = models.JSONField(default=list)
    symbols = models.JSONField(default=list)
    references = models.JSONField(default=list)
    background = models.TextField(blank=True)
    fixes_cash = models.BooleanField(default=False)
    delayed_from = models.DateField(null=True, blank=True)
    delayed_through = models.DateField(null=True, blank=True)
    shares_settled_through = models.DateField(null=True, blank=True)
    generated = models.BooleanField(default=False)
    settles = models.TextField(blank=True)
    supersedes = models.JSONField(default=list)
    composed_from = models.TextField(blank=True)
    directives = models.TextField(default="[]", help_text="Their JSON.")
    cash_entered = FigureField(null=True, blank=True)
    vote_date = models.DateField(null=True, blank=True)
    record_date = models.DateField(null=True, blank=True)
    payable_date = models.DateField(null=True, blank=True)
    ex_date = models.DateField(null=True, blank=True)
    election_date = models.DateField(null=True, blank=True)

    # Its way to publication.
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    origin = models.CharField(max_length=12, choices=Origin, default=Origin.TYPED)
    original = models.ForeignKey(Original, models.PROTECT, null=True, blank=True)
    doubts = models.JSONField(default=list, help_text="The reader's findings about the text.")
    read_as = models.TextField(blank=True, help_text="Its file's reading, if since read again.")
    site_text = models.TextField(blank=True, default="", help_text="What the site wrote of it.")
    facts = models.JSONField(default=dict, help_text="What was typed to compose it.")
    open_errors = models.PositiveIntegerField(default=0, help_text="As of the last check.")
    edit = models.PositiveIntegerField(default=0, help_text="Counts saves, to catch a stale form.")
    authors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+", blank=True)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    corrects = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    form_sha256 = models.CharField(max_length=64, blank=True, help_text="Of the form that made it.")
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    sent_back = models.TextField(blank=True, help_text="By whom and why, until it is submitted.")
    made_from = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    undo = models.CharField(max_length=10, choices=Undo, blank=True)
    undo_reason = models.TextField(blank=True)

    # Fixed at publication.
    ref = models.CharField(max_length=20, blank=True, db_index=True)
    local_ref = models.CharField(max_length=20, blank=True, db_index=True)
    version = models.PositiveIntegerField(default=1)
    published_at = models.DateTimeField(null=True, blank=True)
    effective_date = models.DateField(null=True, blank=True)
    sort_key = models.BigIntegerField(default=0, help_text="Orders by date, then number.")
    listing = models.TextField(blank=True, help_text="The JSON of its entry in a list.")
    document = models.TextField(blank=True, help_text="The JSON of the whole memo.")
    sha256 = models.CharField(max_length=64, blank=True, help_text="Of the document.")
    source = models.CharField(max_length=10, choices=Source, default=Source.TYPED)
    edits = models.TextField(default="[]", help_text="The JSON of what differs from the file.")

    # What history has since made of it. Both are empty while it has the last word on anything.
    overtaken = models.CharField(max_length=10, choices=Overtaken, blank=True)
    overtaken_by = models.CharField(max_length=20, blank=True)

    # When it stopped counting, through a correction or a withdrawal.
    ended_at = models.DateTimeField(null=True, blank=True)
    withdrawn_because = models.TextField(blank=True)
    renumbered_to = models.CharField(max_length=20, blank=True, help_text="Its number was wrong.")

    objects = MemoQuerySet.as_manager()

    class Meta:
        permissions = [
            ("publish_memo", "Can approve, publish and withdraw memos"),
            ("overrule_finding", "Can overrule an error"),
        ]
        indexes = [
            models.Index(fields=["sort_key"], name="memo_order"),
            models.Index(fields=["state", "id"], name="memo_state"),
            models.Index(fields=["overtaken", "id"], name="memo_overtaken"),
            models.Index(fields=["origin", "id"], name="memo_origin"),
            models.Index(fields=["effective_date", "sort_key"], name="memo_effective"),
            models.Index(fields=["sort_key"], condition=Q(generated=True), name="memo_generated"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["ref"],
                condition=Q(state__in=["published", "withdrawn"]),
                name="one_latest_version",
            ),
            models.UniqueConstraint(
                fields=["ref", "version"], condition=~Q(state="draft"), name="one_of_each_version"
            ),
            models.CheckConstraint(
                condition=Q(state="draft", ref="", published_at=None)
                | Q(date__isnull=False, published_at__isnull=False)
                & ~Q(state="draft")
                & ~Q(ref="")
                & ~Q(document=""),
                name="published_is_complete",
            ),
            models.CheckConstraint(
                condition=Q(state__in=["draft", "published"], ended_at=None)
                | Q(state="replaced", ended_at__isnull=False)
                | Q(state="withdrawn", ended_at__isnull=False) & ~Q(withdrawn_because=""),
                name="ended_has_a_time",
            ),
            models.CheckConstraint(
                condition=Q(revision__in=["", "update", "correction"]), name="known_revision"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.ref or self.number or 'Draft'}: {self.subject or 'no subject'}"

    @property
    def short_name(self) -> str:
        return str(self.ref or self.number or "Unnumbered")

    def document_data(self) -> Json:
        return document_data(self.document, self.directives, self.source, self.edits)

    def as_published(self) -> terms.Memo:
        """The values in its frozen document. A draft has none."""
        return memo_from(self.document_data())

    @property
    def whole_document(self) -> str:
        """`document_data` as text. A released name."""
        return whole(self.document, self.directives, self.source, self.edits)

    @property
    def first_version(self) -> "Memo":
        """The row as which this memo came in. A number does not tell that: it may be a slip."""
        row = self
        # Format 1 recorded only what a correction replaced.
        while earlier := row.made_from or (row.origin == row.Origin.CORRECTION and row.corrects):
            row = earlier
        return row

    @property
    def replaced_by(self) -> str | None:
        """The published memo that names this one as superseded."""
        return json.loads(self.listing).get("replaced_by") if self.listing else None

    @property
    def standing(self) -> str:
        """Its state in words, for lists."""
        if self.renumbered_to:
            return f"Renumbered as {self.renumbered_to}"
        if self.state == self.State.PUBLISHED and self.replaced_by:
            return f"Replaced by {self.replaced_by}"
        if self.state == self.State.PUBLISHED and self.overtaken:
            return f"{self.get_overtaken_display()} by {self.overtaken_by or 'a later memo'}"
        return self.get_state_display()

    @property
    def is_draft(self) -> bool:
        return self.state == self.State.DRAFT


class Overrule(models.Model):
    """A decision to publish despite an error. It lapses if the error's wording changes."""

    memo = models.ForeignKey(Memo, models.CASCADE, related_name="overrules")
    code = models.TextField()
    message = models.TextField()
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        constraints = [models.CheckConstraint(condition=~Q(reason=""), name="overrule_has_reason")]

    def __str__(self) -> str:
        return self.message
