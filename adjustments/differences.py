"""Two versions of a memo, field by field."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from adjustments.serial import Json
from adjustments.settlement.rules import VIAS
from adjustments.terms import Kind

# Worked out from other fields, or about the record and not its content.
_DERIVED = {"pricing", "ref", "local_ref", "generated"}
_ITEM_NAMES = {
    "directives": "directive",
    "series": "series",
    "legs": "leg",
    "prices": "price",
    "workings": "working",
}
# The parts of a label that would read badly as their keys are spelt.
_SPOKEN = {
    "cusip": "CUSIP",
    ", via": ", settles",
    "printed, working": "arithmetic of leg",
    "printed, ": "printed ",
}


@dataclass(frozen=True, slots=True)
class Difference:
    path: str
    before: Any
    after: Any

    @property
    def label(self) -> str:
        """`series.0.legs.1.quantity` as `Series 1, leg 2, quantity`."""
        words: list[str] = []
        for part in self.path.split("."):
            if part.isdigit() and words[-1] in _ITEM_NAMES:
                words[-1] = f"{_ITEM_NAMES[words[-1]]} {int(part) + 1}"
            else:
                words.append(part.replace("_", " ").replace("·", "."))
        text = ", ".join(words)
        for stored, spoken in _SPOKEN.items():
            text = text.replace(stored, spoken)
        # These days are also those of a cash distribution settlement.
        text = re.sub(r"^cash in lieu, (?=delayed|shares)", "settlement, ", text)
        return text[0].upper() + text[1:]

    @property
    def was(self) -> str:
        return in_plain_words(self.label, self.before)

    @property
    def now(self) -> str:
        return in_plain_words(self.label, self.after)


def in_plain_words(label: str, value: Any) -> str:
    """A stored value as a person would say it. `label` is that of its `Difference`."""
    if value is None or isinstance(value, bool):
        return {None: "", True: "Yes", False: "No"}[value]
    if label.endswith(", settles"):
        return VIAS[value]
    if label == "Kinds":
        names = {kind.value: kind.label for kind in Kind}
        return ", ".join(names.get(each, each) for each in str(value).split(", "))
    return str(value).replace("_", " ") if label.endswith((", kind", " type")) else str(value)


def differences(before: Json, after: Json) -> list[Difference]:
    old, new = dict(_flat(before, "")), dict(_flat(after, ""))
    return [
        Difference(path, old.get(path), new.get(path))
        for path in {**old, **new}
        if (old.get(path) or None) != (new.get(path) or None)
    ]


def _flat(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            if key not in _DERIVED:
                # A strike or a ticker may hold the dot that separates the parts of a path.
                yield from _flat(item, f"{path}.{key.replace('.', '·')}".lstrip("."))
    elif isinstance(value, list) and path.rpartition(".")[2] in _ITEM_NAMES:
        for index, item in enumerate(value):
            yield from _flat(item, f"{path}.{index}")
    else:
        yield path, ", ".join(map(str, value)) if isinstance(value, list) else value
