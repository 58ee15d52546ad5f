"""Memos' JSON as earlier versions stored it.

A stored document is never rewritten, so an old one lacks the keys that came later. Nothing here
needs to change when a leg gains a field.
"""

import re
from collections.abc import Container, Iterable
from dataclasses import fields
from typing import Any

from adjustments.terms import KEY_DATES, LEG_FIELDS, Kind, Leg

Json = dict[str, Any]

_LEG_DEFAULTS = {
    kind: {field.name: field.default for field in fields(Leg) if field.name in names}
    for kind, names in LEG_FIELDS.items()
}

# The keys of the first format. Stored digests cover these, so the lists must never change.
_FIRST_MEMO_KEYS = {
    *("number", "date", "issuer", "subject", "anticipated", "revision", "kinds", "symbols"),
    *("references", "series", "cash_in_lieu", "background"),
}
_FIRST_SERIES_KEYS = {
    *("product", "old_symbol", "symbol", "effective_date", "symbol_date", "multiplier"),
    *("contract_multiplier", "strike_divisor", "strike_reduction", "strikes", "accelerated_to"),
    *("legs", "allocations", "pricing", "printed"),
}
_FIRST_LEG_KEYS = {
    "security": {"kind", "ticker", "name", "quantity", "cusip", "approximate"},
    "cash_in_lieu": {"kind", "ticker", "quantity", "fee", "approximate"},
    "cash": {"kind", "amount", "approximate"},
}
_FIRST_DIRECTIVE_KEYS = {"kind", "root", "date", "successor", "cash"}
_LATER_DIRECTIVE_KEYS = ("ticker", "contract")
# These came later, and always hold a value, so no digest can cover them.
_NEVER_DIGESTED = {"via", "delayed", "key_dates"}


def upgrade(data: Json, directives: Iterable[Json] = ()) -> Json:
    """A copy of a stored document or reading, of any age, with every key of today's.

    The first format had no directives, and the second no lists of FLEX series. So they are kept
    beside it, and are given here.
    """
    series = [each | {"legs": [*map(_upgrade_leg, each["legs"])]} for each in data["series"]]
    upgraded = data | {"series": series}
    if "directives" in data:
        moves = (each for each in directives if each["kind"] == "move_series")
        directives = data["directives"] or moves
    upgraded["directives"] = [
        each | {key: each.get(key) for key in _LATER_DIRECTIVE_KEYS} for each in directives
    ]
    if "key_dates" not in data:
        upgraded["key_dates"] = dict.fromkeys(KEY_DATES)
    if "generated" in data and "cash_entered" not in data:
        upgraded["cash_entered"] = _cash_entered(data)
    return upgraded


def _upgrade_leg(leg: Json) -> Json:
    defaults = _LEG_DEFAULTS[leg["kind"]]
    return leg | {key: default for key, default in defaults.items() if key not in leg}


def _cash_entered(document: Json) -> str | None:
    """An older notice kept the amount only as the last term of its cash's sum."""
    if not (document["generated"] and Kind.DETERMINATION in document["kinds"]):
        return None
    for series in document["series"]:
        for leg, working in zip(series["legs"], series["printed"]["workings"], strict=True):
            if leg["kind"] == "cash":
                last_term = re.search(r"\+ \$(\d[\d,]*\.\d+)$", working or "")
                amount: str | None = last_term[1].replace(",", "") if last_term else leg["amount"]
                return amount
    return None


def too_old_for(data: Json, path: str) -> bool:
    """Whether the JSON was stored before it could hold a field, such as `series.0.legs.1.fee`."""
    match path.split("."):
        case ["series", at, "legs", place, key]:
            legs = data["series"][int(at)]["legs"] if int(at) < len(data["series"]) else []
            return int(place) < len(legs) and key not in legs[int(place)]
        case ["series", at, key, *_]:
            return int(at) < len(data["series"]) and key not in data["series"][int(at)]
        case _:
            return path.partition(".")[0] not in data


def for_digest(data: Json, only: Container[str] | None = None) -> Json:
    """A memo's JSON in a form whose digest stays the same when a key is added to the format.

    A key that came after the first format counts only where it holds a value. With `only`, the
    other later keys never count.
    """

    def counts(key: str) -> bool:
        return key not in _NEVER_DIGESTED if only is None else key in only

    def trimmed(part: Json, first_keys: Container[str]) -> Json:
        return {
            key: value
            for key, value in part.items()
            if key in first_keys or (value and counts(key))
        }

    def trimmed_series(series: Json) -> Json:
        legs = [trimmed(leg, _FIRST_LEG_KEYS[leg["kind"]]) for leg in series["legs"]]
        return trimmed(series, _FIRST_SERIES_KEYS) | {"legs": legs}

    found = trimmed(data, _FIRST_MEMO_KEYS) | {"series": [*map(trimmed_series, data["series"])]}
    if "directives" in found:
        found["directives"] = [trimmed(each, _FIRST_DIRECTIVE_KEYS) for each in data["directives"]]
    return found
