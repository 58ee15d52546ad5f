"""Tables of old and new strikes, in rows or in columns, across pages."""

import re
from collections.abc import Sequence
from decimal import Decimal

from adjustments.money import plain
from adjustments.printed import figure
from adjustments.strikes import computed_strike
from adjustments.terms import Series
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import NUMBER, part, rx

MAX_COLUMN = 400
_COLUMN_WORD = part(
    r"(?:old|new|current|adjusted|existing|original|strikes?|prices?|options?|symbols?|flex|root)",
    "Adjusted",
)
_HEADS = part(
    r"\b(?:(?:adjusted|new) strikes?(?: prices)?:? (?=(?:old|current|existing|original) \w+ \S)"
    rf"|(?=(?:old|current|existing|original) )(?:{_COLUMN_WORD}\b[\s:]{{0,3}}){{0,3}}?strikes?)",
    "Old Symbol Old Strike",
    "Adjusted Strikes\nCurrent Adjusted\n35.00",
)
_SIX_PRICES = part(
    r"(?<!\S)(?=(?:\$?\d{1,5}\.\d\d (?:(?-i:[A-Z]{1,6}\d?) )?){5}\$?\d{1,5}\.\d\d)",
    "40.00 20.00 45.00 22.50 50.00 25.00",
)
_START = rx(f"{_HEADS}|{_SIX_PRICES}")
_CELL = rx(
    rf"[\s:]{{0,3}}(?:{ANY_DATE}|\$?(?P<figures>\d[\d,.]{{0,2000}}+|\.\d{{1,4}})(?![\w%)/])"
    rf"|{_COLUMN_WORD}(?![a-z])|\(\$\)|->|-(?=\s)|#\d{{4,9}}\b|(?P<root>(?-i:\d?[A-Z]{{1,6}}\d?))"
    r"(?=\s))",
    " $27.50",
    " ACME1 ",
)
_GLUED = re.compile(r"[\d,]{1,9}\.\d\d")
_NUMBER = rx(NUMBER)


def find_tables(body: Passage) -> list[Passage]:
    tables = []
    position = 0
    while start := _START.search(body.text, position):
        position, end, count, idle = start.end(), 0, 0, 0
        while idle < 24 and (cell := _CELL.match(body.text, position)):
            position, idle = cell.end(), idle + 1
            if cell["figures"]:
                end, count, idle = position, count + max(1, cell["figures"].count(".")), 0
        if count >= 2:
            tables.append(body.cut(start.start(), end))
        position = max(end, start.end(), start.start() + 1)
    return tables


def _figures(table: Passage, ledger: Ledger) -> list[Decimal]:
    texts: list[str] = []
    position = 0
    while cell := _CELL.match(table.text, position):
        position = cell.end()
        if not (run := (cell["figures"] or "").rstrip(".,")):
            continue
        parts = [run] if _NUMBER.fullmatch(run) else _GLUED.findall(run)
        if "".join(parts) != run:
            ledger.unread("a strike", table.part(cell))
        texts += parts
    # In a table of dollars and cents, a whole number alone is the number of a page.
    pages = [figure(text) for text in texts if "." not in text]
    if (
        pages
        and len(pages) * 5 < len(texts)
        and pages[0] <= 3
        and pages[-1] < pages[0] + len(pages)
    ):
        texts = [text for text in texts if "." in text]
    return [figure(text) for text in texts]


def read_strikes(
    tables: Sequence[Passage], series: Series, ledger: Ledger
) -> tuple[tuple[Decimal, Decimal], ...]:
    """The pairs as printed. The series' rule only tells which figure goes with which."""
    figures = [value for table in tables for value in _figures(table, ledger)]
    expected = [computed_strike(series, value) for value in figures]
    pairs: dict[Decimal, Decimal] = {}
    position = misses = 0
    while position + 1 < len(figures):
        # Once the table has plainly gone wrong, searching it for columns only wastes time.
        height = _column_height(figures, expected, position) if misses < 20 else 1
        for index in range(position, position + height):
            old, new = figures[index], figures[index + height]
            misses += new != expected[index]
            if pairs.setdefault(old, new) != new:
                message = f"Strike {plain(old)} is listed as both {pairs[old]} and {plain(new)}."
                ledger.doubt("conflict", message, tables[0])
        position += 2 * height
    if position < len(figures):
        message = f"The strike table has a figure left over, {plain(figures[-1])}."
        ledger.doubt("unread", message, tables[-1])
    return tuple(pairs.items())


def _column_height(figures: list[Decimal], expected: list[Decimal], start: int) -> int:
    """How many old strikes are listed before their new ones: 1 where the table is in rows."""
    for height in range(1, min(MAX_COLUMN, (len(figures) - start) // 2) + 1):
        rows = range(start, start + height)
        if any(figures[row + height] == expected[row] for row in rows[:2]):
            fitting = sum(figures[row + height] == expected[row] for row in rows)
            if fitting > height / 2:
                return height
    return 1
