"""Reads one block's labelled values."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from adjustments.money import ONE
from adjustments.symbols import base_root, flex_prefix
from memos.reading.parse.grammar.deliverable import Legs, read_deliverable
from memos.reading.parse.grammar.factors import (
    StrikeChange,
    read_factor,
    read_multiplier,
    read_strike_change,
)
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.keyed import Entry, read_allocation, read_cusips
from memos.reading.parse.grammar.scopes import Scoped, split_scopes
from memos.reading.parse.grammar.symbols import Move, read_list, read_steps, renamed, roots_in
from memos.reading.parse.grammar.timing import Dated, stated_date
from memos.reading.parse.layout.blocks import Block
from memos.reading.parse.layout.sections import Section
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import UNCHANGED, rx
from memos.reading.text.shapes import product_of

T = TypeVar("T")


@dataclass
class Terms:
    """What a block says, before it is shared out among its roots and stages."""

    moves: list[Move]
    date: Dated | None = None
    legs: list[Scoped[Legs]] = field(default_factory=list)
    multiplier: list[Scoped[Decimal | None]] = field(default_factory=list)
    contracts: list[Scoped[Decimal]] = field(default_factory=list)
    divisor: list[Scoped[Decimal]] = field(default_factory=list)
    strikes: list[Scoped[StrikeChange]] = field(default_factory=list)
    allocations: list[Scoped[list[Entry]]] = field(default_factory=list)
    cusips: list[Entry] = field(default_factory=list)


def read_terms(block: Block, header: Header, ledger: Ledger) -> Terms:
    moves = _moves(block, header, ledger)

    def scoped(read: Callable[[Passage], T], *kinds: str) -> list[Scoped[T]]:
        return [
            Scoped(read(scope.source), scope.source, scope.roots, scope.date)
            for section in block.all(*kinds)
            if section.value.text
            for scope in split_scopes(section, moves, ledger)
        ]

    for section in block.fields:
        if not section.value.text and section.kind != "underlying":
            report = ledger.caution if section.kind == "cusip" else ledger.doubt
            report("no_value", f"{section.label.quoted} has no value.", section.label)
    for section in block.all("underlying"):
        ledger.remark(section.value.cut(read_steps(section.value, "", Ledger())[1]))
    date = block.first("date")
    return Terms(
        moves,
        stated_date(date.value, header, ledger) if date else None,
        scoped(lambda value: read_deliverable(value, ledger), "deliverable"),
        scoped(lambda value: read_multiplier(value, ledger), "multiplier"),
        scoped(lambda value: read_factor(value, ONE, "number of contracts", ledger), "contracts"),
        scoped(lambda value: read_factor(value, ONE, "strike divisor", ledger), "divisor"),
        scoped(lambda value: read_strike_change(value, ledger), "strikes", "prices"),
        scoped(lambda value: read_allocation(value, ledger), "allocation"),
        [entry for section in block.all("cusip") for entry in read_cusips(section.value, ledger)],
    )


def _moves_in(
    section: Section, moves: list[Move], latest: int, header: Header, ledger: Ledger
) -> list[Move]:
    """The moves in one labelled line. "New symbol" takes over the earlier `moves` from `latest`."""
    label, value = section.label.text.lower(), section.value
    found, end = read_steps(value, label, ledger)
    if same := rx(UNCHANGED).match(value.text):
        found, end = [] if moves and "new" in label else _from_header(header, label), same.end()
        found = [Move(move.old, move.old, move.product, value.cut(0, end)) for move in found]
    elif not found and label.startswith("new"):
        found, end = renamed(moves[latest:] or _from_header(header, label), value, ledger)
        del moves[latest:]
    elif not found:
        found, end = read_list(value, label)
        # A bare list may hold the new symbols as well as the old.
        named = {root: move for move in header.moves for root in (move.new, move.old)}
        found = [named.get(move.old, move) for move in found]
    # What follows must not be one more symbol that the grammar failed to place.
    stray = rx(r"\W{0,4}(?-i:(\d[A-Z]+\d?|[A-Z]+\d[A-Z]?))\b").match(value.text, end)
    if not (found or same) or (stray and stray[1] not in [move.new for move in found]):
        ledger.unread("symbols", value)
    ledger.remark(value.cut(end))
    return found


def _moves(block: Block, header: Header, ledger: Ledger) -> list[Move]:
    moves: list[Move] = []
    latest = 0
    for section in block.all("symbols"):
        found = _moves_in(section, moves, latest, header, ledger)
        latest = len(moves)
        moves += [move for move in found if move not in moves]
    if not block.first("symbols"):
        return _from_heading(block, header)
    # The subject alone may say that the symbol follows a day after the deliverable.
    staged = {(move.old, move.new): move for move in header.moves if move.since != move.date}
    return [move if move.date else staged.get((move.old, move.new), move) for move in moves]


def _from_heading(block: Block, header: Header) -> list[Move]:
    if block.heading is None:
        return header.moves
    label = block.heading.label
    if block.heading.kind != "terms":
        return _from_header(header, label.text.lower())
    listed = rx(
        r"terms of (?:the )?|\b(?:adjusted|options?|futures?|contracts?|and"
        r"|(?:are|will|remain)\b.*)\b"
    )
    named = {root: move for move in header.moves for root in (move.old, move.new)}
    roots = roots_in(listed.sub("", label.text))
    moves = [named.get(root) or Move(root, root, product_of(root, ""), label) for root in roots]
    # The heading may name the root alone, and the subject its FLEX twins too.
    twins = [
        move for move in header.moves if flex_prefix(move.old) and base_root(move.old) in roots
    ]
    return moves if any(map(flex_prefix, roots)) else moves + twins


def _from_header(header: Header, label: str) -> list[Move]:
    products = [product for product in ("option", "future") if product in label]
    return [move for move in header.moves if move.product in products or not products]
