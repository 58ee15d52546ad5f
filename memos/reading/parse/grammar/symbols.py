"""Lists of roots, and what becomes of each: `10/6/17 - DGI becomes MDA1`."""

import datetime as dt
from dataclasses import dataclass, replace

from adjustments.terms import Product
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import ROOT, UNCHANGED, UNDECIDED, rx
from memos.reading.text.shapes import MAX_ROOTS, ROOTS, STEP, product_of

# A list that wraps may lose the slash at the end of its line.
_LIST = rx(
    rf"{ROOTS}(?:/? (?-i:(?=\d[A-Z]|[A-Z]+\d)){ROOTS}(?=\n|$| (?:new|fut|adj|date|\*))){{0,5}}/?",
    "ACME/2ACME",
)
_ROOT = rx(ROOT)


@dataclass(frozen=True, slots=True)
class Move:
    """What becomes of one root. `new` is None where undecided.

    `since` is the first date on which the memo speaks of it, and `date` that of the new symbol.
    """

    old: str
    new: str | None
    product: Product
    source: Passage
    since: dt.date | None = None
    date: dt.date | None = None


def roots_in(text: str) -> list[str]:
    return [root.upper() for root in _ROOT.findall(rx(" and ").sub(" ", text))]


def read_list(value: Passage, label: str) -> tuple[list[Move], int]:
    """The roots that `value` opens with, as staying the same, and how far they reach."""
    found = _LIST.match(value.text)
    if not found:
        return [], 0
    source = value.part(found)
    return [Move(r, r, product_of(r, label), source) for r in roots_in(found[0])], found.end()


def read_steps(value: Passage, label: str, ledger: Ledger) -> tuple[list[Move], int]:
    """The changes that `value` opens with, and how far they reach."""
    moves: list[Move] = []
    position, day = 0, None
    while len(moves) < 2 * MAX_ROOTS and (step := STEP.match(value.text, position)):
        position, source = step.end(), value.part(step)
        # A date covers the steps after it, until the next one.
        day = ledger.date(value.part(step, "date")) if step["date"] else day
        when = ledger.date(value.part(step, "when")) if step["when"] else day
        olds = roots_in(step["old"])
        news = [None] * len(olds) if step["open"] else roots_in(step["new"] or step["old"])
        if len(olds) != len(news):
            ledger.unread("one new symbol for each old one", source)
        if step["aside"]:
            ledger.remark(value.part(step, "aside"))
        for old, new in zip(olds, news, strict=False):
            _extend(moves, Move(old, new, product_of(old, label), source, when, when))
    return moves, position


def _extend(moves: list[Move], step: Move) -> None:
    """A root that first remains and later changes makes one move."""
    for index, move in enumerate(moves):
        if move.old == move.new == step.old and step.date and move.date:
            moves[index] = move if step.new == step.old else replace(step, since=move.since)
            return
    moves.append(step)


def renamed(moves: list[Move], value: Passage, ledger: Ledger) -> tuple[list[Move], int]:
    """Pair roots with the list under a `New Symbol` label, and say how far that reaches."""
    if undecided := rx(rf"\(?{UNDECIDED}\)?").match(value.text):
        return [replace(move, new=None) for move in moves], undecided.end()
    if unchanged := rx(UNCHANGED).match(value.text):
        return moves, unchanged.end()
    news, end = read_list(value, "")
    if len(news) != len(moves):
        ledger.unread("one new symbol for each old one", value.cut(0, end or 40))
        return moves or news, end
    pairs = zip(moves, news, strict=True)
    return [replace(move, new=new.old, source=new.source) for move, new in pairs], end
