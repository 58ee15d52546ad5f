"""OCC's search export: the list of memos known to exist."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from adjustments.terms import Kind
from memos.reading.parse.grammar.header import read_title
from memos.reading.parse.grammar.kinds import kinds_in_title
from memos.reading.parse.layout.markup import plain_characters
from memos.reading.result import UnreadableFile
from memos.reading.sizes import check_size
from memos.reading.tables import read_rows
from memos.reading.text.dates import DATE, date_of

_HEADINGS = {
    "number": re.compile(r"(info(rmation)?)?(memo)?(number|no|num|#)|memo"),
    "posted": re.compile(r"(post(ed|ing)?)(date|on)?|date(posted)?"),
    "effective": re.compile(r"(ex|eff|effective|exeff|exeffective)(date)?"),
    "title": re.compile(r"(memo)?(title|subject)"),
}
_NUMBER = re.compile(r"#?([0-9]{1,3}(?:[,. '][0-9]{3}){1,2}|[0-9]{1,9})(?:[.,]00?)?")
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})\b")
_TIME = re.compile(r"[ T][0-9]{1,2}:[0-9]{2}.*")
_NO_DATE = {"", "-", "n/a", "#n/a", "na", "null", "none", "tbd", "???"}
_EXCEL_DAY_ZERO = dt.date(1899, 12, 30)
_MAX_TITLE = 2000


@dataclass(frozen=True, slots=True)
class IndexEntry:
    number: int
    posted: dt.date
    effective: dt.date | None
    title: str
    symbols: tuple[str, ...]
    kinds: tuple[Kind, ...]


@dataclass(frozen=True, slots=True)
class IndexReading:
    """`problems` has one message for each row that is not among the `entries`."""

    entries: tuple[IndexEntry, ...]
    problems: tuple[str, ...]


class _BadRow(ValueError):
    pass


def is_index(data: bytes) -> bool:
    """By its headings alone, so that a damaged one is refused as an index."""
    try:
        check_size(len(data))
        return bool(_find_columns(enumerate(read_rows(data), 1)))
    except UnreadableFile:
        return False


def read_index(data: bytes) -> IndexReading:
    check_size(len(data))
    rows = enumerate(read_rows(data), 1)
    columns, width = _find_columns(rows)
    records = [
        (line, record)
        for line, row in rows
        if any((record := _record(row, columns, width)).values()) and not _columns_of(row)
    ]
    day_first = _is_day_first([r[key] for _, r in records for key in ("posted", "effective")])
    entries: dict[int, IndexEntry] = {}
    problems = []
    for line, record in records:
        try:
            entry = _entry(record, day_first)
            if entries.setdefault(entry.number, entry) != entry:
                raise _BadRow(f"memo {entry.number} is listed earlier with other details")
        except _BadRow as problem:
            problems.append(f"Row {line}: {problem}.")
    return IndexReading(tuple(entries.values()), tuple(problems))


def _columns_of(row: list[str]) -> dict[str, int] | None:
    names = [re.sub(r"[^a-z#]", "", cell[:40].lower()) for cell in row]
    columns = {
        key: place
        for key, heading in _HEADINGS.items()
        for place, name in reversed(list(enumerate(names)))
        if heading.fullmatch(name)
    }
    return columns if columns.keys() >= {"number", "posted", "title"} else None


def _find_columns(rows: Iterator[tuple[int, list[str]]]) -> tuple[dict[str, int], int]:
    for _, row in islice(rows, 50):
        if columns := _columns_of(row):
            return columns, len(row)
    raise UnreadableFile(
        "not_an_index",
        "The file is not OCC's search export: no row names the columns number, post date and "
        "title.",
    )


def _record(row: list[str], columns: dict[str, int], width: int) -> dict[str, str]:
    if len(row) > width == columns["title"] + 1:
        # A title saved without its quotes falls apart at its commas.
        row = [*row[: width - 1], ", ".join(filter(None, row[width - 1 :]))]
    cells = {key: row[place] for key, place in columns.items() if place < len(row)}
    return {key: " ".join(plain_characters(cells.get(key, "")).split()) for key in _HEADINGS}


def _is_day_first(cells: list[str]) -> bool:
    """Whether 03/04/2025 is in April. The whole file decides, as one program wrote it."""
    found = [match for cell in cells if (match := _NUMERIC_DATE.match(cell))]
    day_first: int = sum(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = sum(int(match[3]) > 12 for match in found)
    unclear = next((match[0] for match in found if int(match[1]) != int(match[3])), None)
    if unclear and day_first == month_first:
        raise UnreadableFile(
            "ambiguous_dates",
            f"The file does not show whether {unclear} has the day or the month first. Save its "
            "dates as 2025-06-11 or Jun-11-2025.",
        )
    return day_first > month_first


def _entry(record: dict[str, str], day_first: bool) -> IndexEntry:
    found = _NUMBER.fullmatch(record["number"])
    number = int(re.sub(r"\D", "", found[1])) if found else 0
    if not number:
        raise _BadRow(f'"{record["number"][:40]}" is not a memo number')
    posted = _date(record["posted"], day_first)
    if posted is None or not record["title"]:
        raise _BadRow(f"memo {number} has no {'title' if posted else 'post date'}")
    if len(record["title"]) > _MAX_TITLE:
        raise _BadRow(f"the title of memo {number} runs on: a quote may be missing")
    header = read_title(record["title"])
    kinds = kinds_in_title(header.event) or (Kind.NOTICE,)
    effective = _date(record["effective"], day_first)
    return IndexEntry(number, posted, effective, record["title"], header.symbols, kinds)


def _date(cell: str, day_first: bool) -> dt.date | None:
    if cell.lower() in _NO_DATE:
        return None
    text = _TIME.sub("", cell)
    if re.fullmatch(r"[2-9][0-9]{4}(\.0+)?", text):
        return _EXCEL_DAY_ZERO + dt.timedelta(days=int(text[:5]))
    if numeric := _NUMERIC_DATE.fullmatch(text):
        text = numeric.expand(r"\3/\1/\4" if day_first else r"\1/\3/\4")
    text = re.sub(r"^([0-9]{4})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)
    if DATE.fullmatch(text) and (day := date_of(text)):
        return day
    raise _BadRow(f'"{cell[:40]}" is not a date')
