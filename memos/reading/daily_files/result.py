"""What reading a daily file gives."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from adjustments.daily_files.reported import Says
from memos.reading.result import UnreadableFile


@dataclass(frozen=True)
class Daily:
    """`sources` has the roots of the settlement report, or of each product group of a directory.

    Only a settlement report bears its `day`, and the time at which it was `printed`.
    """

    kind: Literal["settlements", "directory"]
    sources: Mapping[str, Mapping[str, Says]]
    day: dt.date | None = None
    printed: str = ""


class Line(NamedTuple):
    number: int
    text: str

    def refused(self, why: str, code: str = "bad_line") -> UnreadableFile:
        return UnreadableFile(code, f"Line {self.number} {why}. Nothing was taken from the file.")


def quoted(text: str) -> str:
    words = " ".join(text[:200].split())[:50]
    return '"' + "".join(char if char.isprintable() else "?" for char in words) + '"'
