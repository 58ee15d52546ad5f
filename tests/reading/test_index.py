"""OCC's search export, and the tables that it is saved as."""

import csv
import datetime as dt
import io

import openpyxl
import pytest

from adjustments.terms import Kind
from memos.reading.index import IndexEntry, read_index
from memos.reading.result import UnreadableFile
from memos.reading.tables import read_rows
from tests.reading.corpus import SHARED, needs_shared

HEADINGS = ["number", "post date", "ex/eff date", " title"]
ENTRIES = (
    IndexEntry(
        90001,
        dt.date(2025, 6, 13),
        dt.date(2025, 7, 1),
        "Café, Inc. - Reverse Split and Name Change Option Symbols: AC/2AC New Symbols: B1/2B1",
        ("AC", "B1", "2AC", "2B1"),
        (Kind.REVERSE_SPLIT, Kind.NAME_CHANGE),
    ),
    IndexEntry(90002, dt.date(2025, 6, 2), None, "Holiday Hours", (), (Kind.NOTICE,)),
)


def export(spelling: str = "%b-%d-%Y", delimiter: str = ",", entries=ENTRIES) -> str:
    output = io.StringIO()
    rows = [
        [e.number, f"{e.posted:{spelling}}", e.effective and f"{e.effective:{spelling}}", e.title]
        for e in entries
    ]
    csv.writer(output, delimiter=delimiter).writerows([HEADINGS, *rows])
    return output.getvalue()


def workbook() -> bytes:
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in [
        ["Memos"],
        [],
        HEADINGS,
        *([e.number, e.posted, e.effective, e.title] for e in ENTRIES),
    ]:
        sheet.append(row)
    book.save(output)
    return output.getvalue()


SAVED = {
    "as exported": export().encode(),
    "american": export("%m/%d/%y 0:00").encode("utf-8-sig"),
    "german": export("%d.%m.%Y", ";").encode("cp1252"),
    "british": export("%d/%m/%Y").encode(),
    "unicode text": export("%d-%b-%y", "\t").encode("utf-16"),
    "declared delimiter": ("sep=|\n" + export("%Y-%m-%d", "|")).encode(),
    "title rows": ("Memos, June\n\n" + export() + ",,,\n").encode(),
    "workbook": workbook(),
}


@pytest.mark.parametrize("how", SAVED)
def test_the_export_reads_the_same_however_it_was_saved(how):
    reading = read_index(SAVED[how])
    assert (reading.entries, reading.problems) == (ENTRIES, ())


def test_a_bad_row_gets_a_message_and_stops_no_other():
    bad = "abc,Jun-01-2025,,A\n90003,Jun-31-2025,,B\n90002,Jun-03-2025,,C\n90004\n"
    reading = read_index((export() + bad).encode())
    assert reading.entries == ENTRIES
    assert reading.problems == (
        'Row 4: "abc" is not a memo number.',
        'Row 5: "Jun-31-2025" is not a date.',
        "Row 6: memo 90002 is listed earlier with other details.",
        "Row 7: memo 90004 has no post date.",
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (b"symbol,quantity\nA,1\n", "not OCC's search export"),
        (workbook()[:2000], "damaged"),
        (export("%m/%d/%Y", entries=ENTRIES[1:]).encode(), "day or the month first"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_index(data)


def test_rows_keep_their_places_and_their_decimal_commas():
    rows = read_rows(b"Positions\n\nsymbol;quantity\nAB 1;1,5\nCD;2,5\n")
    assert list(rows) == [["Positions"], [], ["symbol", "quantity"], ["AB 1", "1,5"], ["CD", "2,5"]]


@needs_shared
def test_every_real_title_that_lists_symbols_gives_them():
    reading = read_index((SHARED / "data/occ_index_export.csv").read_bytes())
    assert (len(reading.entries), reading.problems) == (1248, ())
    assert all(entry.symbols for entry in reading.entries if "SYMBOL:" in entry.title.upper())
