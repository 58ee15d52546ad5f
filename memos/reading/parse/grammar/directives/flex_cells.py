"""The text of a FLEX consolidation as a run of cells, so that line ends do not matter."""

import datetime as dt
import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from adjustments.osi import parse_expiration, parse_strike
from adjustments.symbols import base_root, flex_prefix
from memos.reading.text.dates import ANY_DATE, date_of
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import NUMBER, exact, part, rx


class Column(StrEnum):
    """What a cell can be. Each is one letter, so that a pattern can match a row."""

    FLEX_ROOT = "f"
    SUCCESSOR = "s"
    RIGHT = "r"
    EXPIRY = "e"
    STRIKE = "k"
    # The C of Citigroup's root, or of a call.
    SUCCESSOR_OR_RIGHT = "c"
    WORD = "w"
    GARBLED = "x"


class Cell(NamedTuple):
    column: Column
    source: Passage
    day: dt.date | None = None
    strike: Decimal | None = None


_ENDS = r"(?=[\s,;:)\"]|\.(?!\w)|$)"
_CONTRACT = part(
    r"(?P<root>[1-4]?[A-Z]{1,6}\d??)[\s_]{0,6}(?P<expiry>\d{6}) ?(?P<right>[CP]) ?"
    r"(?P<strike>\d{1,8}(?:\.\d{1,3})?)",
    "2ACME 240517C00045000",
)
_FILLER = part(
    r"(?:in)?to|and|at|strike|expir(?:ing|es|y|ation)(?: on)?|american|european|[AP]M|[-=]{1,2}>"
    r"|[-@/]|\d{1,3}\)|(?<=\n)\d{1,3}\.(?=\x20)",
    "into",
    "1)",
)
_CELL = rx(
    rf"(?:{_CONTRACT}|(?P<date>{ANY_DATE})(?!:)|(?P<compact>(?:20)?\d{{6}})|(?P<filler>{_FILLER})"
    rf"|(?:\$ ?)?(?P<number>{NUMBER})|(?P<side>calls?|puts?|[CP])){_ENDS}"
    r"|[^\s,;:()\".]++(?:\.\w++)*+|\.",
    "May 17, 2024",
    "$1,250.50",
    "Call",
)
_ROOT = exact(r"[1-4]?[A-Z]{1,6}\d?", "2ACME1")
_NAME_LIKE = exact(r"[1-4](?:ST|ND|RD|TH|[AP]M|[DMQUX])", "3M", "2ND")
_FLEX_ROOT = exact(r"(?<![\w.$/-])[1-4][A-Z]{1,6}\d??(?=\b|\d{6}[CP])", "2ACME")


def flex_roots_in(text: str) -> list[str]:
    """The FLEX roots that a text names. "3M" is one only where "M" follows it."""
    return [
        *dict.fromkeys(
            found[0]
            for found in _FLEX_ROOT.finditer(text)
            if not _NAME_LIKE.fullmatch(found[0])
            or text[found.end() : found.end() + 9].split()[:1] == [base_root(found[0])]
        )
    ]


def cells_of(body: Passage, roots: Collection[str], successors: Collection[str]) -> Iterator[Cell]:
    for found in _CELL.finditer(body.text):
        source = body.part(found)
        if found["root"]:
            yield from _contract_cells(found, body)
        elif found["date"]:
            yield _expiry(source, date_of(found["date"]))
        elif found["compact"]:
            yield _expiry(source, parse_expiration(found["compact"][-6:]))
        elif found["number"]:
            yield _strike(source, found["number"])
        elif found["side"]:
            yield Cell(
                Column.SUCCESSOR_OR_RIGHT if found[0] in successors else Column.RIGHT, source
            )
        elif found[0] in roots:
            yield Cell(Column.FLEX_ROOT, source)
        elif found[0] in successors:
            yield Cell(Column.SUCCESSOR, source)
        elif not found["filler"]:
            yield Cell(Column.GARBLED if found[0][0].isdigit() else Column.WORD, source)


def _contract_cells(found: re.Match[str], body: Passage) -> Iterator[Cell]:
    column = Column.FLEX_ROOT if flex_prefix(found["root"]) else Column.SUCCESSOR
    is_root = _ROOT.fullmatch(found["root"])
    yield Cell(column if is_root else Column.WORD, body.part(found, "root"))
    yield _expiry(body.part(found, "expiry"), parse_expiration(found["expiry"]))
    yield Cell(Column.RIGHT, body.part(found, "right"))
    yield _strike(body.part(found, "strike"), found["strike"])


def _expiry(source: Passage, day: dt.date | None) -> Cell:
    return Cell(Column.EXPIRY if day else Column.GARBLED, source, day=day)


def _strike(source: Passage, digits: str) -> Cell:
    strike = parse_strike(digits.replace(",", ""))
    in_thousandths = strike and not strike * 1000 % 1
    return Cell(Column.STRIKE if in_thousandths else Column.GARBLED, source, strike=strike)
