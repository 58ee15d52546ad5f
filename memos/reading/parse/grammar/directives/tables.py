"""A table of roots in a notice."""

import re
from collections.abc import Iterator, Sequence

from memos.reading.parse.grammar.sentences import root_words
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact, part, rx

_COLUMN = part(
    r"(?:(?:option|adjusted|root|flex|cash|new|info\w*|accelerated|occ|halt|effective) ){0,2}"
    r"(?:symbols?|roots?|class|company|issuer|underlying|security|name|cash|deliverable|amount"
    r"|per (?:contract|share)|memo|number|no\.|#|expir(?:ation|y)|date)",
    "Option Symbol",
    "Cash Deliverable",
)
_HEADING = rx(rf"\b{_COLUMN}(?:[\s|,/]{{1,40}}{_COLUMN}){{1,11}}(?![\w:])", "Symbol Company Cash")
PROSE = exact(r"(?:\b[a-z]{2,}\b,?\s+){4}", "as the table below shows ")
# What gives prose away where it is all in capitals.
_SMALL_WORD = rx(r"\b(?:the|to|is|are|will|be|for|on|all)\b", "WILL BE")
_LONGEST_ROW = 140


def tables_in(told: Sequence[Passage]) -> Iterator[tuple[str, Passage]]:
    """The headings of each table that has a column of roots, and the text after them."""
    for passage in told:
        headings = (each for each in _HEADING.finditer(passage.text) if each[0][0].isupper())
        heading = next((each for each in headings if rx("symbol|root|class").search(each[0])), None)
        if heading:
            yield heading[0].lower(), passage.cut(heading.end())


def roots_listed(told: Sequence[Passage], ledger: Ledger) -> list[str]:
    """The roots of a table that has a row, or a cell, on each line."""
    roots = []
    for heading, table in tables_in(told):
        for found in re.finditer(r".+", table.text):
            line = found[0]
            if PROSE.search(line) or len(_SMALL_WORD.findall(line)) > 1:
                break
            if len(dates_in(line)) > max(1, heading.count("date")) or len(line) > _LONGEST_ROW:
                ledger.unread("one row of the list", table.part(found))
            roots += roots_of_row(line, heading)
    return roots


def roots_of_row(row: str, heading: str) -> list[str]:
    """The first or the last run of roots, such as `ABC/2ABC`. A name may have capitals too."""
    first = not rx(r"(?:company|issuer|name).*(?:symbol|root|class)").search(heading)
    runs: list[list[re.Match[str]]] = []
    for word in root_words(row):
        if runs and row[runs[-1][-1].end() : word.start()].strip() in ("/", ",", "and", "&"):
            runs[-1].append(word)
        else:
            runs.append([word])
    return [word[0] for word in runs[0 if first else -1]] if runs else []
