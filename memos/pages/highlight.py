"""Marking the words of a search in a result."""

import re

from markupsafe import Markup

from memos.store.documents import PARTS_FOLLOW
from memos.store.search import phrases_in

_CONTEXT = 90


class Highlighter:
    """Works on text, not in the database, so that both databases show the same."""

    def __init__(self, q: str) -> None:
        words = [word for phrase in phrases_in(q) for word in phrase.split()]
        # The index matches by stem, so a long word may end in any way.
        stems = (
            re.escape(re.sub(r"(?<=\w{4})(ing|ed|es|s|e|y)$", "", word)) + r"\w{0,4}"
            if len(word) > 3 and word.isalpha()
            else re.escape(word)
            for word in words
        )
        parts = [re.escape(word) for word in words if len(word) > 2 and word.isalpha()]
        self._in_a_name = re.compile(f"({'|'.join(parts) or '(?!)'})", re.IGNORECASE)
        self.pattern = re.compile(rf"\b({'|'.join(stems) or '(?!)'})\b", re.IGNORECASE)

    def marked(self, text: str) -> Markup:
        parts = (self.pattern if self.pattern.search(text) else self._in_a_name).split(text)
        mark = Markup("<mark>{}</mark>")
        return Markup().join(mark.format(part) if at % 2 else part for at, part in enumerate(parts))

    def excerpt(self, text: str) -> Markup:
        """The words around the first match, or nothing."""
        text = text.partition(PARTS_FOLLOW)[0]
        found = self.pattern.search(text)
        if not found:
            return Markup()
        start = text.rfind(" ", 0, max(0, found.start() - _CONTEXT)) + 1
        end = text.find(" ", found.end() + _CONTEXT)
        inside = text[start:end] + " …" if end > 0 else text[start:]
        return self.marked("… " + inside if start else inside)
