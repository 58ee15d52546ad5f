"""What requests may hold. These both check it and describe it in the schema."""

import datetime as dt
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from adjustments.history.symbol_events.event import EVENT_TYPES, MAIN_TYPES
from adjustments.symbols import TICKER
from adjustments.terms import Kind
from memos.api.errors import NoDays, WrongPrice
from memos.store.queries.search import END, MAX_QUERY_LENGTH, STATUSES

MOST_SYMBOLS = 100
FIGURE = r"[0-9]{1,9}(\.[0-9]{1,10})?"
NAME = r"[^\x00-\x1f]{1,200}"
SYMBOL = r"[A-Za-z0-9]{1,8}"


class Input(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        """A misspelt filter must not pass for no filter."""
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - self.fields.keys())):
            known = f"Use {', '.join(self.fields)}." if self.fields else "None is taken here."
            message = f"Unknown parameter. {known}"
            raise serializers.ValidationError(dict.fromkeys(unknown, message), "unknown")
        return super().to_internal_value(data)


class Shaped(serializers.RegexField):
    """Text that matches `pattern` whole. `expected` says so in words."""

    def __init__(self, pattern: str, expected: str, **kwargs: Any) -> None:
        messages: Any = dict.fromkeys(["invalid", "blank"], f"Expected {expected}.")
        super().__init__(
            rf"\A{pattern}\Z", trim_whitespace=False, error_messages=messages, **kwargs
        )

    def to_internal_value(self, data: Any) -> str:
        # A JSON number has been through a float, and may no longer be what was meant.
        return data if isinstance(data, str) else self.fail("invalid")


class Figure(Shaped):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(FIGURE, 'a decimal as text, like "72.96"', **kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return Decimal(super().run_validation(data))


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> dt.date:
        if not (isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value, re.ASCII)):
            self.fail("invalid", format="YYYY-MM-DD")
        return super().to_internal_value(value)


@extend_schema_field({"type": "string", "format": "date-time"})
class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> dt.datetime:
        # The + of an offset arrives as a space where the client did not escape it.
        text = re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", value).upper()
        return super().to_internal_value(text)

    def enforce_timezone(self, value: dt.datetime) -> dt.datetime:
        # Nothing was published outside these years, where a change of zone can overflow.
        if not 1970 < value.year < 9000:
            return dt.datetime(min(max(value.year, 1970), 9000), 1, 1, tzinfo=dt.UTC)
        return value if timezone.is_aware(value) else timezone.make_aware(value)


class Prices(serializers.DictField):
    child = Figure()

    def to_internal_value(self, data: Any) -> dict[str, Decimal]:
        prices = {name.upper(): price for name, price in super().to_internal_value(data).items()}
        if len(prices) < len(data) or not all(map(TICKER.fullmatch, prices)):
            raise WrongPrice("Give each price once, under its ticker.")
        return prices


class Whole(serializers.IntegerField):
    """In JSON, where "1" is not 1."""

    def to_internal_value(self, data: Any) -> int:
        return self.fail("invalid") if isinstance(data, str) else super().to_internal_value(data)


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        return data if isinstance(data, bool) else self.fail("invalid")


class Upload(serializers.FileField):
    def __init__(self, **kwargs: Any) -> None:
        # The reader has its own words for an empty file.
        super().__init__(allow_empty_file=True, **kwargs)


class Words(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            max_length=MAX_QUERY_LENGTH, allow_blank=True, trim_whitespace=False, **kwargs
        )

    def to_internal_value(self, data: Any) -> str:
        # PostgreSQL raises on a NUL, which no stored text holds.
        return super().to_internal_value(data).replace("\0", " ")


class Older(Input):
    before = serializers.IntegerField(
        required=False, min_value=1, max_value=END, help_text="The cursor that `next` carries."
    )


class MemoQuery(Older):
    q = Words(required=False, help_text="Words, a phrase in double quotes, or a contract symbol.")
    symbol = Words(required=False, help_text="A root, ticker or CUSIP.")
    kind = serializers.ChoiceField([kind.value for kind in Kind], required=False)
    status = serializers.ChoiceField(list(STATUSES.items()), required=False)
    posted_from = Day(required=False)
    posted_to = Day(required=False)
    effective_from = Day(required=False)
    effective_to = Day(required=False)


class DayQuery(Input):
    as_of = Day(required=False, help_text="Today in New York by default.")


class MomentQuery(DayQuery):
    known_at = Moment(required=False, help_text="Use only what was published here by this time.")


class Roots(Shaped):
    def __init__(self, note: str) -> None:
        super().__init__(
            rf"{SYMBOL}(,{SYMBOL}){{0,{MOST_SYMBOLS - 1}}}",
            f"up to {MOST_SYMBOLS} roots with commas between",
            required=False,
            help_text=f"Up to {MOST_SYMBOLS} roots, as in `CVX1,NBL`. {note}",
        )


class ManyTermsQuery(MomentQuery):
    symbols = Roots("Give this, `delivers` or both.")
    delivers = Shaped(
        r"[A-Za-z0-9][A-Za-z0-9./ +-]{0,11}",
        "a ticker or CUSIP",
        required=False,
        help_text="A ticker or CUSIP: the roots that deliver it on `as_of`.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs.keys() & {"symbols", "delivers"}:
            raise serializers.ValidationError({"symbols": "Give this or delivers."}, "required")
        return attrs


class ContractQuery(MomentQuery):
    price = serializers.ListField(
        child=Shaped(f"{NAME}:{FIGURE}", "TICKER:PRICE, like CVX:73.40"),
        required=False,
        max_length=50,
        help_text="`TICKER:PRICE`, once for each security in the deliverable.",
    )
    premium = Figure(required=False, help_text="A quoted premium, to be given in dollars.")


class EventQuery(Input):
    to = Day(required=False, help_text="The last day. By default there is none.")
    symbols = Roots("Only events with one of these as their `symbol`.")
    types = Shaped(
        "(all|{0}(,{0}){{0,20}})".format(f"({'|'.join(EVENT_TYPES)})"),
        f"all, or some of {', '.join(EVENT_TYPES)} with commas between",
        required=False,
        help_text="`all`, or types with commas between. By default, all but `series_moved` and "
        "`cautions`.",
    )
    after = Shaped(
        rf"[1-9][0-9]{{0,6}}\.{SYMBOL}\.[0-9]{{1,6}}",
        "the cursor that `next` carries",
        required=False,
        help_text="The cursor that `next` carries.",
    )

    def get_fields(self) -> dict[str, Any]:
        # `from` is a keyword in Python.
        first = Day(required=False, help_text="The first day. Today in New York by default.")
        return {"from": first, **super().get_fields()}

    def validate_after(self, cursor: str) -> tuple[dt.date, str, int]:
        day, symbol, position = cursor.split(".")
        return dt.date.fromordinal(min(int(day), dt.date.max.toordinal())), symbol, int(position)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        first = attrs.get("from") or as_of({})
        if attrs.get("to", first) < first:
            raise NoDays(f"to is {attrs['to']}, which is before from, {first}.")
        types = attrs["types"].split(",") if "types" in attrs else MAIN_TYPES
        return attrs | {"from": first, "types": EVENT_TYPES if "all" in types else types}


class ChangeQuery(Input):
    after = serializers.IntegerField(
        required=False, min_value=0, max_value=END, help_text="The `cursor` of the last answer."
    )


def as_of(params: Mapping[str, Any]) -> dt.date:
    day: dt.date = params.get("as_of") or timezone.localdate(None, timezone.get_default_timezone())
    return day
