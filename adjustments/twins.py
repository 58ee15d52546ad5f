"""Series that differ only in their symbols, so that their terms can be shown once."""

from collections.abc import Iterable
from dataclasses import replace

from adjustments.terms import Series


def group_twins(series: Iterable[Series]) -> list[list[Series]]:
    groups: dict[Series, list[Series]] = {}
    for one in series:
        key = replace(one, old_symbol="", symbol="", formula="", example="")
        groups.setdefault(key, []).append(one)
    return list(groups.values())
