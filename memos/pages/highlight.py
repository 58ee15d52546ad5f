"""Marking the words of a search in a result."""

import re
from collections.abc import Iterator
from html import escape

from markupsafe import Markup

from memos.search_words import WORD, folded, stems_of, wanted_by
from memos.store.records.documents import PARTS_FOLLOW

_CONTEXT = 90


class Highlighter:
    """Goes by the index's own stems, so that it marks what was found."""

    def __init__(self, q: str) -> None:
        self._stems = {stem for phrase in wanted_by(q) for stem in phrase}
        # A stem begins as its word does, which spares looking most words up.
        initials = "|".join([*sorted({stem[0] for stem in self._stems}), r"[^\0-\x7f]"])
        self._likely = re.compile(rf"(?<![^\W_])(?=(?i:{initials})){WORD.pattern}")
        words = map(folded, WORD.findall(q))
        parts = [word for word in words if len(word) > 2 and word.isalpha()]
        self._part = re.compile("|".join(parts) or "(?!)")

    def finds(self, text: str) -> bool:
        return any(self._words(text))

    def marked(self, text: str) -> Markup:
        shown, done = "", 0
        for start, end in [*self._words(text)] or self._parts(text):
            shown += f"{escape(text[done:start])}<mark>{escape(text[start:end])}</mark>"
            done = end
        return Markup(shown + escape(text[done:]))

    def excerpt(self, text: str) -> Markup:
        """The words around the first match, or nothing."""
        text = text.partition(PARTS_FOLLOW)[0]
        found = next(self._words(text), None)
        if not found:
            return Markup()
        start = text.rfind(" ", 0, max(0, found[0] - _CONTEXT)) + 1
        end = text.find(" ", found[1] + _CONTEXT)
        inside = text[start:end] + " …" if end > 0 else text[start:]
        return self.marked("… " + inside if start else inside)

    def _words(self, text: str) -> Iterator[tuple[int, int]]:
        words = self._likely.finditer(text)
        return (word.span() for word in words if not self._stems.isdisjoint(stems_of(word[0])))

    def _parts(self, text: str) -> Iterator[tuple[int, int]]:
        for word in WORD.finditer(text):
            plain, at = folded(word[0]), word.start()
            if part := self._part.search(plain):
                in_step = len(plain) == len(word[0])
                yield (at + part.start(), at + part.end()) if in_step else word.span()
