"""What reading a file gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from adjustments.checks import check
from adjustments.findings import Finding
from adjustments.serial import Json, finding_json, memo_json
from adjustments.terms import Memo


class UnreadableFile(Exception):
    """The file is not something that can be read as a memo. The message names the cause."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


Refused = UnreadableFile  # Its released name.


@dataclass(frozen=True)
class Reading:
    """A memo's values, and how they came from the text.

    `text` is the source as the reviewer sees it. `spans` maps a field's path, as in
    `Finding.field`, to the part of `text` that it was read from. `doubts` are the findings that
    only the text can show; those that follow from the values are worked out again on every edit.
    `parts` says what else each stretch of `text` was taken for, and `furniture` is no longer in it.
    """

    memo: Memo
    text: str = ""
    spans: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    doubts: tuple[Finding, ...] = ()
    media_type: str = "text/plain"
    parts: Mapping[str, Sequence[tuple[int, int]]] = field(default_factory=dict)
    furniture: Sequence[str] = ()

    @property
    def findings(self) -> list[Finding]:
        return [*self.doubts, *check(self.memo)]

    def as_json(self) -> Json:
        return {**memo_json(self.memo), "findings": [finding_json(f) for f in self.findings]}
