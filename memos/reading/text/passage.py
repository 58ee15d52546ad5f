"""A stretch of the text that knows where it stands."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from memos.reading.text.patterns import words

Span = tuple[int, int]
_QUOTED_LENGTH = 160
_MAX_FOUND = 30


class Passage(NamedTuple):
    text: str
    start: int = 0

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def span(self) -> Span:
        return self.start, self.end

    @property
    def quoted(self) -> str:
        text = words(self.text[: 2 * _QUOTED_LENGTH])
        return f'"{text[:_QUOTED_LENGTH]}..."' if len(text) > _QUOTED_LENGTH else f'"{text}"'

    def cut(self, start: int, end: int | None = None) -> "Passage":
        """A part, without the white space around it. Offsets count from this passage's start."""
        text = self.text[start:end]
        stripped = text.lstrip()
        return Passage(stripped.rstrip(), self.start + start + len(text) - len(stripped))

    def part(self, match: re.Match[str], group: int | str = 0) -> "Passage":
        return self.cut(*match.span(group))


Found = tuple[Passage, re.Match[str]]


def find_all(pattern: re.Pattern[str], passages: Iterable[Passage]) -> list[Found]:
    """The first matches. Callers compare them with each other, so their number is bounded."""
    found = ((one.part(match), match) for one in passages for match in pattern.finditer(one.text))
    return list(islice(found, _MAX_FOUND))
