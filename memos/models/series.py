"""The terms that a memo sets. A draft may hold wrong figures, but never malformed ones."""

from django.db import models
from django.db.models import Q

from adjustments.settlement.rules import VIAS
from adjustments.terms import SECURITY_TYPES
from memos.models.fields import FigureField, not_negative
from memos.models.memo import Memo


class Series(models.Model):
    memo = models.ForeignKey(Memo, models.CASCADE, related_name="series", db_index=False)
    position = models.PositiveIntegerField()
    product = models.CharField(max_length=6, default="option")
    old_symbol = models.TextField()
    symbol = models.TextField(blank=True)
    effective_date = models.DateField(null=True, blank=True)
    symbol_date = models.DateField(null=True, blank=True)
    multiplier = FigureField(null=True, blank=True)
    contract_multiplier = FigureField()
    strike_divisor = FigureField()
    strike_reduction = FigureField()
    accelerated_to = models.DateField(null=True, blank=True)
    formula = models.TextField(blank=True)
    example = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "series"
        ordering = ["memo_id", "position"]
        indexes = [
            models.Index(fields=["product", "id"], name="series_product"),
            models.Index(fields=["effective_date"], name="series_effective"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["memo", "position"], name="series_position"),
            models.CheckConstraint(
                condition=Q(product__in=["option", "future"]), name="known_product"
            ),
            not_negative(
                "series_figures",
                *("multiplier", "contract_multiplier", "strike_divisor", "strike_reduction"),
            ),
        ]

    def __str__(self) -> str:
        return self.symbol or self.old_symbol


class DeliverableLeg(models.Model):
    class Kind(models.TextChoices):
        SECURITY = "security"
        CASH_IN_LIEU = "cash_in_lieu", "Cash in lieu"
        CASH = "cash"

    series = models.ForeignKey(Series, models.CASCADE, related_name="legs", db_index=False)
    position = models.PositiveIntegerField()
    kind = models.CharField(max_length=12, choices=Kind)
    ticker = models.TextField(blank=True)
    name = models.TextField(blank=True)
    quantity = FigureField(null=True, blank=True)
    cusip = models.TextField("CUSIP", blank=True)
    amount = FigureField(null=True, blank=True)
    fee = FigureField(null=True, blank=True)
    approximate = models.BooleanField(default=False)
    working = models.TextField(blank=True)
    security_type = models.CharField(max_length=16, choices=[*SECURITY_TYPES.items()], blank=True)
    lapses_on = models.DateField(null=True, blank=True)
    via = models.CharField(
        max_length=16, choices=[*VIAS.items()], blank=True, help_text="Blank where the rules say."
    )
    delayed = models.BooleanField(null=True, blank=True, help_text="Null where the rules say.")

    class Meta:
        ordering = ["series_id", "position"]
        indexes = [models.Index(fields=["security_type", "id"], name="leg_security_type")]
        constraints = [
            models.UniqueConstraint(fields=["series", "position"], name="leg_position"),
            models.CheckConstraint(
                condition=Q(kind="security", amount=None, fee=None)
                | Q(kind="cash_in_lieu", amount=None, cusip="")
                | Q(kind="cash", ticker="", quantity=None, cusip="", fee=None),
                name="leg_fits_its_kind",
            ),
            models.CheckConstraint(
                condition=Q(kind="security", security_type__in=["", *SECURITY_TYPES])
                | Q(security_type="", lapses_on=None),
                name="only_a_security_has_a_type",
            ),
            not_negative("leg_figures", "quantity", "amount", "fee"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.ticker}".strip()


class SettlementAllocation(models.Model):
    series = models.ForeignKey(Series, models.CASCADE, related_name="allocations", db_index=False)
    position = models.PositiveIntegerField()
    ticker = models.TextField()
    percent = FigureField()

    class Meta:
        ordering = ["series_id", "position"]
        constraints = [
            models.UniqueConstraint(fields=["series", "ticker"], name="one_allocation_a_ticker"),
            not_negative("allocation_figures", "percent"),
        ]

    def __str__(self) -> str:
        return f"{self.ticker} {self.percent}%"


class Strike(models.Model):
    series = models.ForeignKey(Series, models.CASCADE, related_name="strikes", db_index=False)
    position = models.PositiveIntegerField()
    old = FigureField()
    new = FigureField()

    class Meta:
        default_permissions = ()
        ordering = ["series_id", "position"]
        constraints = [
            models.UniqueConstraint(fields=["series", "old"], name="one_row_a_strike"),
            not_negative("strike_figures", "old", "new"),
        ]

    def __str__(self) -> str:
        return f"{self.old} to {self.new}"


class FractionPrice(models.Model):
    memo = models.ForeignKey(Memo, models.CASCADE, related_name="prices", db_index=False)
    position = models.PositiveIntegerField()
    ticker = models.TextField()
    fraction = FigureField(null=True, blank=True)
    price = FigureField(null=True, blank=True)
    amount = FigureField(null=True, blank=True)
    fee = FigureField(null=True, blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["memo_id", "position"]
        constraints = [
            models.UniqueConstraint(fields=["memo", "position"], name="price_position"),
            not_negative("price_figures", "fraction", "price", "amount", "fee"),
        ]

    def __str__(self) -> str:
        return f"{self.fraction} {self.ticker} at {self.price}"
