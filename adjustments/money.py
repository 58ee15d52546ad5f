"""Rounding, and how figures are written."""

from decimal import ROUND_HALF_UP, Context, Decimal

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)

# The default context refuses to round a figure of more than 28 digits.
_WIDE = Context(prec=400)


def rounded(value: Decimal, places: int = 2) -> Decimal:
    """The one rounding rule: to the nearest, ties away from zero."""
    return value.quantize(ONE.scaleb(-places), ROUND_HALF_UP, _WIDE)


def places_of(value: Decimal) -> int:
    """How many decimals a figure was written with."""
    return max(0, -int(value.as_tuple().exponent))


def trimmed(value: Decimal, at_least: int = 0) -> Decimal:
    """The same figure without trailing zeros, keeping `at_least` decimals."""
    return rounded(value, max(at_least, places_of(value.normalize(_WIDE))))


def plain(value: Decimal) -> str:
    """Digits as they stand, never with an exponent."""
    return format(value, "f")


def dollars(value: Decimal) -> str:
    """`$1,133.00`, with more decimals where the figure has them."""
    return f"{'-' if value < 0 else ''}${trimmed(abs(value), 2):,f}"
