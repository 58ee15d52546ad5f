"""A list of roots whose later series are made to expire early."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from adjustments.printed import figure
from adjustments.terms import Directive
from memos.reading.parse.grammar.directives.tables import PROSE, roots_of_row, tables_in
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.narrative import symbols_in_notice
from memos.reading.parse.grammar.sentences import root_words
from memos.reading.parse.grammar.topics import about_contracts
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, DATE, date_of, dates_in
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import NUMBER, exact, rx

# As many rows as the editor shows.
MOST_ROOTS = 200
_EXPIRES_ON = rx(
    r"\b(?:(?:advanced|accelerated|(?:brought|moved|pulled) (?:forward|up)|moved) to"
    r"|(?:expire|mature)s? (?:early |instead |now )?,? ?on|(?:new|accelerated) expir\w+(?: date)?"
    rf"(?: ?:| is| of| will be)) ?(?:expire on )?(?P<date>{ANY_DATE})",
    "brought forward to May 17, 2024",
)
_CASH = rx(
    rf"\$ ?(?P<cash>{NUMBER})(?: cash)?|\b(?:none|nothing|worthless|TBD)\b",
    "$1,200.00 Cash",
    "worthless",
)
_ROW_END = rx(
    rf"(?:{_CASH.pattern})(?:[\s|,]{{1,40}}(?:#? ?\d{{5,6}}\b|{ANY_DATE})){{0,2}}",
    "$1,200.00 #90301",
)
_MEMO_NUMBER = exact(r"(?<![\d$,./])\d{5,6}(?![\d,./])", "90301")
_ROOT_OPENS_LINE = re.compile(r"^[1-4]?[A-Z]{2,6}\d? +[A-Z][a-z]", re.MULTILINE)


def early_expiry_list(
    header: Header, told: Sequence[Passage], ledger: Ledger
) -> tuple[list[Directive], list[int]]:
    """The directives, and the memos that the rows cite."""
    said = about_contracts(told)
    days = {date_of(each["date"]) for part in said for each in _EXPIRES_ON.finditer(part.text)}
    usual = next(iter(days)) if len(days) == 1 else None if days else header.effective
    found: dict[str, Directive] = {}
    cited: list[int] = []
    for roots, row, cash in [*_rows(told, ledger)] or [*_in_sentences(header, told, said)]:
        own = set(dates_in(row)) if usual is None else set()
        day: dt.date | None = own.pop() if len(own) == 1 else usual
        found |= {root: Directive("expire", root, day, cash=cash) for root in roots}
        cited += map(int, _MEMO_NUMBER.findall(row))
    if len(found) > MOST_ROOTS:
        ledger.doubt("too_long", f"The list has more than {MOST_ROOTS} roots.", None)
        return [], []
    if days and not found:
        message = "The memo brings expiries forward, but the roots that it lists were not found."
        ledger.doubt("no_terms", message, header.source, "directives")
    return list(found.values()), cited


Row = tuple[list[str], str, Decimal | None]


def _rows(told: Sequence[Passage], ledger: Ledger) -> Iterator[Row]:
    """The rows of every table of roots in the text."""
    for heading, table in tables_in(told):
        yield from _rows_under(heading, table, ledger)


def _rows_under(heading: str, table: Passage, ledger: Ledger) -> Iterator[Row]:
    """A row ends with its cash, where the table has that, or else with its date or its line."""
    ends = (
        [*_ROW_END.finditer(table.text)]
        or [*DATE.finditer(table.text)]
        or [*re.finditer(r"\n|$", table.text)]
    )
    start = 0
    for end in [*ends[: MOST_ROOTS + 1], None]:
        row = table.cut(start, end.end() if end else None)
        start = end.end() if end else start
        # What follows the last row's cash is one more row only if it looks like one.
        if PROSE.search(row.text) or not (end or _ROOT_OPENS_LINE.match(row.text)):
            break
        roots = roots_of_row(row.text, heading)
        cash = end.groupdict().get("cash") if end and "share" not in heading else None
        if len(_ROOT_OPENS_LINE.findall(row.text)) > 1 or (cash and not roots):
            ledger.unread("one row of the list", row)
        if roots:
            yield roots, row.text, figure(cash) if cash else None


def _in_sentences(
    header: Header, told: Sequence[Passage], said: Sequence[Passage]
) -> Iterator[Row]:
    """With no table, the roots are those of the subject, or those that the prose names."""
    if header.moves:
        labelled = [root for part in told for root in symbols_in_notice(part, consolidation=False)]
        yield [*(move.old for move in header.moves), *labelled], "", None
    elif any(_EXPIRES_ON.search(part.text) for part in said):
        for each in said:
            if not each.text.isupper():
                yield [word[0] for word in root_words(each.text) if len(word[0]) > 1], "", None
