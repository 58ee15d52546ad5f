"""A FLEX consolidation, which moves the series that it lists and no others."""

import datetime as dt
from collections.abc import Iterator, Sequence
from itertools import islice

from adjustments.symbols import base_root, flex_prefix, is_adjusted
from adjustments.terms import Directive, Kind
from memos.reading.parse.grammar.directives.flex_cells import Column, cells_of, flex_roots_in
from memos.reading.parse.grammar.directives.flex_rows import Row, Table
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.kinds import kinds_in_title
from memos.reading.parse.grammar.sentences import root_words
from memos.reading.parse.grammar.timing import date_in_prose
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact, rx

MOST_CELLS = 100_000
_OF_FLEX = rx(
    r"\bflex (?:position|series|option|consolidation)|consolidations? of flex\b",
    "Flex Position Consolidation",
)
_STATED_MOVE = exact(
    r"\b([1-4][A-Z]{1,6}\d?)\s+(?:(?:[a-z]+\s+){0,6}(?:in)?to|->)\s+(?:[a-z]+\s+){0,3}"
    r"([A-Z]{2,6}\d?)\b(?<!FLEX)",
    "4BRX to BRXW",
)
_LISTS_OTHERS = rx(
    r"\b(?:(?:following|these) (?:flex )?series|series (?:listed )?below) (?:(?:will|are|do) "
    r"(?:not|no longer) (?:be )?(?:move|consolidate)|(?:will )?(?:remain|stay)"
    r"|(?:are|were|have been) (?:removed|excluded|unaffected))"
    r"|\bexcept(?: for)?(?: the following| these| those|:)",
    "The following series will not be consolidated",
    "except the following",
)
_SUFFIXES = ("W", "P", "Q", "PM")


def is_flex_consolidation(header: Header) -> bool:
    olds = [move.old for move in header.moves]
    only_flex = olds and all(flex_prefix(root) and not is_adjusted(root) for root in olds)
    consolidates = Kind.CONSOLIDATION in kinds_in_title(header.title)
    return consolidates and bool(only_flex or _OF_FLEX.search(header.title))


def flex_moves(header: Header, body: Passage, ledger: Ledger) -> list[Directive]:
    """A directive for each series, and one with no series for each root whose list is in doubt."""
    successors = _successors(header, body.text)
    cells = cells_of(body, successors, {each for roots in successors.values() for each in roots})
    table = Table([*islice(cells, MOST_CELLS)], successors)
    rows = [] if _LISTS_OTHERS.search(body.text) else table.rows()
    day = _day(header, body, table, rows, ledger)
    only = {root: min(roots) for root, roots in successors.items() if len(roots) == 1}
    moves: dict[Directive, Passage] = {}
    unread: dict[str, Passage | None] = {}
    for contract, stated, places in rows:
        root, source = contract.root, _source(table, places, body)
        if day and (successor := stated or only.get(root)):
            move = Directive("move_series", root, day, successor, contract=contract.osi)
            moves.setdefault(move, source)
        else:
            unread.setdefault(root, source)
    for root, stray in _left_over(table, rows, body):
        unread.setdefault(root, stray)
    for index, source in enumerate(moves.values()):
        ledger.mark(f"directives.{index}", source)
    _report(unread, day, header, ledger)
    if not successors:
        message = "The memo consolidates FLEX series, but no FLEX symbol was found."
        ledger.doubt("no_terms", message, header.source, "directives")
    return [*moves, *(Directive("move_series", root, day, only.get(root)) for root in unread)]


def _successors(header: Header, text: str) -> dict[str, set[str]]:
    """Each FLEX root, with the roots named in the memo that it could move to."""
    named = {*header.symbols, *rx(r"(?<![\w&.])[A-Z]{1,6}(?:\d(?=\b|\d{6}[CP]))?").findall(text)}
    roots = [*filter(flex_prefix, (move.old for move in header.moves)), *flex_roots_in(text)]
    found = {
        root: named & {base_root(root) + suffix for suffix in ("", *_SUFFIXES)} for root in roots
    }
    stated = [(move.old, move.new) for move in header.moves if move.new != move.old]
    for old, new in [*stated, *_STATED_MOVE.findall(text)]:
        if old in found and new and root_words(new):
            found[old].add(new)
    return found


def _left_over(
    table: Table, rows: Sequence[Row], body: Passage
) -> Iterator[tuple[str, Passage | None]]:
    """The roots that may have series which were not read, each with the words that show it."""
    for place in table.strays(rows)[:1000]:
        near = range(max(0, place - 2), min(place + 4, len(table.cells)))
        before = table.cells[near.start : place + 1]
        own = [cell.source.text for cell in before if cell.column == Column.FLEX_ROOT]
        # A row that shows no root could be any root's.
        source = _source(table, near, body)
        yield from ((root, source) for root in own[-1:] or table.successors)
    complete = {row.contract.root for row in rows} if len(table.cells) < MOST_CELLS else set()
    yield from ((root, None) for root in table.successors if root not in complete)


def _source(table: Table, places: range, body: Passage) -> Passage:
    start, end = table.cells[places[0]].source.start, table.cells[places[-1]].source.end
    return body.cut(start - body.start, end - body.start)


def _day(
    header: Header, body: Passage, table: Table, rows: Sequence[Row], ledger: Ledger
) -> dt.date | None:
    """The subject's date, or else the only one that the words around the list give the move."""
    if rows:
        listed = _source(table, range(rows[0].places.start, rows[-1].places.stop), body)
        around = [body.cut(0, listed.start - body.start), body.cut(listed.end - body.start)]
    else:
        around = [body]
    prose = on_topic(around, [Kind.CONSOLIDATION])
    stated = date_in_prose(prose, ledger)
    in_subject = header.effective or next(iter(dates_in(header.title)), None)
    if in_subject and stated.day and stated.day != in_subject:
        message = f"The subject gives the date {in_subject}, but the body gives {stated.day}."
        ledger.doubt("subject_date", message, stated.source, "directives")
    expiries = {row.contract.expiration for row in rows}
    days = {day for each in prose for day in dates_in(each.text)} - {header.date, *expiries}
    only = days.pop() if len(days) == 1 and rows else None
    return in_subject or stated.day or only


def _report(
    unread: dict[str, Passage | None], day: dt.date | None, header: Header, ledger: Ledger
) -> None:
    for root, source in unread.items():
        where = f" at {source.quoted}" if source else ""
        fault = f"could not be read{where}" if day else "has no clear date"
        message = f"The list of {root} series {fault}. Positions in {root} will get a caution."
        ledger.caution("unread_list", message, source or header.source, "directives")
