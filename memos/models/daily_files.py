"""OCC's daily files, and what is derived from them."""

from django.db import models

from adjustments.calendar import long_date


class Report(models.Model):
    """One file, as it came. It counts from `counted_at` until it is set aside."""

    class Kind(models.TextChoices):
        SETTLEMENTS = "settlements", "Settlement report"
        DIRECTORY = "directory", "Directory"

    kind = models.CharField(max_length=12, choices=Kind)
    day = models.DateField()
    name = models.TextField("file")
    sha256 = models.CharField(max_length=64)
    reading_sha256 = models.CharField(max_length=64, help_text="The same in any encoding.")
    printed = models.CharField(max_length=19, blank=True)
    sizes = models.JSONField(help_text="How many roots it has, by source.")
    doubt = models.TextField(blank=True, help_text="Why it had to wait for a person.")
    loaded_at = models.DateTimeField()
    counted_at = models.DateTimeField(null=True, blank=True)
    set_aside_at = models.DateTimeField(null=True, blank=True)
    # Last, since SQLite reads through a row to reach a later column.
    content = models.BinaryField(help_text="Compressed with gzip.")

    class Meta:
        verbose_name = "daily file"
        default_permissions = ()
        indexes = [
            models.Index(fields=["kind", "day"], name="report_day"),
            models.Index(fields=["counted_at"], name="report_counted"),
            models.Index(fields=["set_aside_at"], name="report_set_aside"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {long_date(self.day)}"

    @property
    def label(self) -> str:
        """For the middle of a sentence."""
        return f"{self.get_kind_display().lower()} of {long_date(self.day)}"

    @property
    def state(self) -> str:
        return "set_aside" if self.set_aside_at else "counted" if self.counted_at else "waiting"

    @property
    def roots(self) -> int:
        return sum(self.sizes.values())


class Reprieve(models.Model):
    """Staff's word that a root has not ended, though the directory of this day does not list it."""

    symbol = models.TextField(db_index=True)
    day = models.DateField()
    reason = models.TextField()
    recorded_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.symbol} from {long_date(self.day)}"


class Listing(models.Model):
    """Derived: a run of days over which one source's files say the same of a root."""

    source = models.CharField(max_length=12)
    root = models.TextField(db_index=True)
    first = models.DateField()
    until = models.DateField()
    says = models.TextField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["source", "until"], name="listing_until")]

    def __str__(self) -> str:
        return f"{self.root} in {self.source} from {self.first}"


class ReportDays(models.Model):
    """Derived: every day for which a source has a file, short enough to fetch with a timeline."""

    source = models.CharField(max_length=12, primary_key=True)
    days = models.TextField(help_text="The first day, then a bit for each day from it on.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.source
