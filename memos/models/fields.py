"""A decimal column that is exact on every database."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.functions import Cast
from django.db.models.lookups import GreaterThanOrEqual


class FigureField(models.Field[Any, Any]):
    """Keeps a Decimal as written, trailing zeros too.

    Django's own DecimalField is a float on SQLite, so there this is text.
    """

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "numeric" if connection.vendor == "postgresql" else "text"

    def from_db_value(self, value: Any, *_: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        try:
            return None if value is None else Decimal(str(value))
        except ArithmeticError:
            raise ValidationError(f'"{value}" is not a number.') from None

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else format(self.to_python(value), "f")

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": forms.DecimalField, **kwargs})


def not_negative(name: str, *columns: str) -> models.CheckConstraint:
    signs: Any = (GreaterThanOrEqual(Cast(column, models.FloatField()), 0.0) for column in columns)
    return models.CheckConstraint(name=name, condition=models.Q(*signs))
