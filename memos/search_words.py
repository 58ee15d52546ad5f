"""The words of a text or a query, as search compares them. No database has a say in this."""

import re
import sqlite3
import threading
import unicodedata
from functools import lru_cache

_ACCENTS = "\u0300-\u036f\u064b-\u065f\u1ab0-\u1aff\u1dc0-\u1dff\u3099\u309a\ufe20-\ufe2f"
_ACCENT = re.compile(f"[{_ACCENTS}]")
# Letters and digits. An accent may be a character of its own, after its letter.
WORD = re.compile(rf"[^\W_]++(?:[{_ACCENTS}]++[^\W_]*+)*+")
# Unicode does not take these apart, but people type them so.
_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})
_POSSESSIVE = re.compile(r"""(?i)("[^"]*")|(?<=\w)['’]s(?!\w)""")
# Longer than any query, and within what PostgreSQL can index.
_LONGEST = 210


def phrases_in(q: str) -> list[str]:
    """What stands in double quotes, and each other run without a space, such as AT&T or 1.5."""
    parts = (quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', q))
    return [phrase for part in parts if (phrase := " ".join(WORD.findall(part)))]


def wanted_by(q: str) -> list[list[str]]:
    """The stems of each phrase of a query. Outside quotes, a possessive's ending is dropped."""
    return [*filter(None, map(stems_in, phrases_in(_POSSESSIVE.sub(r"\1", q))))]


def folded(text: str) -> str:
    """Without case, accents or ligatures."""
    if text.isascii():
        return text.lower()
    # Or 1½ and 11² would both hold 11 and 2.
    text = "".join(f" {each} " if unicodedata.category(each) == "No" else each for each in text)
    text = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold())
    return _ACCENT.sub("", text).translate(_LETTERS)


def stems_in(text: str) -> list[str]:
    """Stored entries hold these, so a change to them needs a migration that asks for a rebuild."""
    return [stem for word in WORD.findall(text) for stem in stems_of(word)]


def stems_of(word: str) -> tuple[str, ...]:
    """Nearly always one, but ½ has two."""
    return _stems_of(word[:_LONGEST])


@lru_cache(maxsize=20_000)
def _stems_of(word: str) -> tuple[str, ...]:
    return tuple(map(_porter.stem, WORD.findall(folded(word))))


class _Porter(threading.local):
    """The stemmer in Python's own SQLite. Other Porter stemmers part some words that it joins."""

    database: sqlite3.Connection | None = None

    def stem(self, word: str) -> str:
        if not "a" <= word[-1] <= "z":
            return word
        if not self.database:
            self.database = sqlite3.connect(":memory:")
            # It counts in bytes, and can cut into a letter of several.
            self.database.text_factory = lambda data: data.decode(errors="replace")
            self.database.executescript(
                "CREATE VIRTUAL TABLE words USING fts5(word, tokenize = 'porter ascii');"
                "CREATE VIRTUAL TABLE stems USING fts5vocab(words, row)"
            )
        try:
            self.database.execute("INSERT INTO words VALUES (?)", [word])
            return str(self.database.execute("SELECT term FROM stems").fetchone()[0])
        finally:
            self.database.rollback()


_porter = _Porter()
