"""Form fields for what people type or paste from a memo."""

import datetime as dt
import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

_FIGURE = re.compile(r"(\d{1,3}(,\d{3}){1,4}|\d{0,15})(\.\d{1,15})?", re.ASCII)


def parse_figure(text: str) -> Decimal:
    """`$1,750.00` is read; `1,75` is refused, since it may mean either 1.75 or 175."""
    digits = text.strip().removeprefix("$").removesuffix("%").strip()
    if not digits or not _FIGURE.fullmatch(digits) or digits.startswith("0,"):
        raise forms.ValidationError(
            f'"{text}" is not a figure. Write it like 1750.25: no sign, and a point for decimals.'
        )
    return Decimal(digits.replace(",", ""))


class FigureInput(forms.Field):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Decimal | None:
        return parse_figure(str(value)) if str("" if value is None else value).strip() else None

    def prepare_value(self, value: Any) -> Any:
        return format(value, "f") if isinstance(value, Decimal) else value


class SymbolInput(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=40, **kwargs)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


class DayInput(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    # Other days are worked out from it, and the calendar has ends.
    default_validators = [
        MinValueValidator(dt.date(1900, 1, 1), "Check the year."),
        MaxValueValidator(dt.date(2999, 12, 31), "Check the year."),
    ]


class ListInput(forms.CharField):
    """Symbols or references, separated by spaces or commas."""

    def clean(self, value: Any) -> tuple[str, ...]:
        words = re.findall(r"[^\s,;#]+", super().clean(value).upper())
        if any(len(word) > 40 for word in words):
            raise forms.ValidationError("An item is longer than 40 characters.")
        return tuple(dict.fromkeys(words))

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
