"""A value that differs by root or by date: `ABC1: ...`, `11-15-18 - ...`."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from adjustments.symbols import base_root
from memos.reading.parse.grammar.symbols import Move, roots_in
from memos.reading.parse.layout.sections import Section
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import ITEM, NUMBER, TICKER, rx
from memos.reading.text.shapes import LEG_START, ROOTS

T = TypeVar("T")
MAX_SCOPES = 60


def _head(followed_by: str) -> re.Pattern[str]:
    return rx(
        rf"(?<!\S)(?:(?:effective |on |as of |beginning )?\(?(?P<date>{ANY_DATE})\)?"
        r"(?: and (?:there)?after)?"
        rf"|(?:for )?\(?(?P<roots>{ROOTS})\)?(?: (?:options?|futures?|deliverable))?)"
        rf"(?= ?[-:,]? ?(?:{followed_by})) ?[-:,]?"
    )


_HEADS = {
    "deliverable": _head(rf"(?:1[).]|\(1\)|(?!{ITEM}))(?<![\w.]) ?{LEG_START}|{ANY_DATE}"),
    "allocation": _head(rf"{TICKER} ?: ?{NUMBER} ?%"),
}
_FACTOR_HEAD = _head(
    r"(?:(?<=[-:])|(?<=[-:,]\s)|(?<=\n))(?:\d|strike|settlement|no ch|unch|reduced)"
)
_MID_SENTENCE = rx(r"\b(?:of|on|by|the|to|expiring|expire|fractional|due|than)\s$")


@dataclass(frozen=True, slots=True)
class Scoped(Generic[T]):
    """With no `roots` it holds for all of them, and with no `date` from the start."""

    value: T
    source: Passage
    roots: frozenset[str] = frozenset()
    date: dt.date | None = None


def split_scopes(section: Section, moves: Sequence[Move], ledger: Ledger) -> list[Scoped[None]]:
    value = section.value
    known = {root for move in moves for root in (move.old, move.new)}
    roots = frozenset(root for root in roots_in(section.label.text) if root in known) - {"NEW"}
    scopes: list[Scoped[None]] = []
    day, start = None, 0
    # Tickers listed before all their percentages only look like roots that head a list.
    if section.kind == "allocation" and value.text.count(":") <= value.text.count("%"):
        return [Scoped(None, value, roots)]
    for head in _HEADS.get(section.kind, _FACTOR_HEAD).finditer(value.text):
        named = frozenset(roots_in(head["roots"] or ""))
        before = value.text[max(0, head.start() - 12) : head.start()]
        if not named <= known or _MID_SENTENCE.search(before) or len(scopes) > MAX_SCOPES:
            continue
        if (part := value.cut(start, head.start())).text:
            scopes.append(Scoped(None, part, roots, day))
        roots, start = named or roots, head.end()
        day = ledger.date(value.part(head, "date")) if head["date"] else day
    return [*scopes, Scoped(None, value.cut(start), roots, day)]


def for_root(scopes: Sequence[Scoped[T]], move: Move, moves: Sequence[Move]) -> list[Scoped[T]]:
    """The values that name this root, else those that name its FLEX twin, else the general ones."""
    named = {root for scope in scopes for root in scope.roots}
    # One root's new symbol may be another's old one, so the names are read all one way.
    names = [move.new] if named <= {one.new for one in moves} else [move.old]
    if not named <= {one.new for one in moves} and not named <= {one.old for one in moves}:
        names = [move.new, move.old]
    wanted = [name for name in names if name]
    for candidates in (wanted, [base_root(name) for name in wanted]):
        if found := [scope for scope in scopes if scope.roots.intersection(candidates)]:
            return found
    return [scope for scope in scopes if not scope.roots]
