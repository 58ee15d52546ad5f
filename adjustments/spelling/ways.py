"""The ways to read one date or strike, and what decides between them."""

from collections.abc import Collection, Sequence
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")

# What a vendor does throughout a file, and so what one clear row says of the others.
HABITS = {
    "dollars": "Strikes are in dollars",
    "thousandths": "Strikes are in thousandths",
    "decimal-point": "Decimals follow a point",
    "decimal-comma": "Decimals follow a comma",
    "month-first": "Dates have the month first",
    "day-first": "Dates have the day first",
    "year-first": "Dates have the year first",
}
# That a file's small strikes are in dollars is too little to believe a strike of 85,000.
LARGE = "large dollars"


class Way(NamedTuple, Generic[Value]):
    """One possible reading of something written.

    `habit` is what the writer must have for this reading. A `usual` one needs no evidence.
    """

    value: Value
    habit: str = ""
    usual: bool = False


def left(ways: Sequence[Way[Value]], habits: Collection[str]) -> list[Value]:
    """The values that remain, given the writer's habits. More than one is a doubt."""
    if len(ways) == 1:
        return [ways[0].value]
    fitting = [way for way in ways if way.habit in habits]
    chosen = fitting or [way for way in ways if way.usual] or ways
    return [*dict.fromkeys(way.value for way in chosen)]
