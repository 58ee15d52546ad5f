"""Rows of text from a table, as people save them: CSV of any dialect, or Excel."""

import csv
import datetime as dt
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from adjustments.findings import errors_in
from memos.reading import zips
from memos.reading.decoding import decode_checked, is_binary
from memos.reading.result import Refused
from memos.reading.sizes import MEGABYTE

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 500 * MEGABYTE
_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


def read_rows(data: bytes) -> Iterator[list[str]]:
    """Every row, blank ones too, so that a row's place is its number. Cells are not trimmed.

    Raises `Refused` where the file is no table: at once, or on reaching the damage.
    """
    if data.startswith(zips.SIGNATURES):
        if zips.open_package(data).kind(_MAX_UNPACKED) != "excel":
            raise Refused("not_a_table", "The file is a zip or a document, not CSV or .xlsx.")
        return _sheet_rows(data)
    if data.startswith(OLD_OFFICE):
        raise Refused(
            "unsupported", "The workbook is encrypted or an old .xls. Save it as CSV or .xlsx."
        )
    text, doubts = decode_checked(data)
    if not text or text.isspace():
        raise Refused("empty", "The file is empty.")
    if is_binary(text) or text.startswith("%PDF-"):
        raise Refused("binary", "The file is binary data, not CSV or .xlsx.")
    if unsure := errors_in(doubts):
        raise Refused(unsure[0].code, unsure[0].message)
    return _csv_rows(text.replace("\0", "").rstrip("\x1a"))


def _csv_rows(text: str) -> Iterator[list[str]]:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _evenness(text[:20_000], mark))
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from rows
    except csv.Error as problem:
        raise Refused(
            "damaged", f"The table is damaged near line {rows.line_num}: a quote is never closed."
        ) from problem


def _evenness(sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows the delimiter cuts into one same number of cells, and that number."""
    rows = islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), 50)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, delimiter == ","))


def _sheet_rows(data: bytes) -> Iterator[list[str]]:
    """The rows of the first visible sheet that holds a table, or else of the first sheet."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            # Some programs state a wrong size, which would cut the rows short.
            sheet.reset_dimensions()
        tables = (
            sheet
            for sheet in sheets
            if any(len(set(row) - {None}) > 1 for row in islice(sheet.values, 50))
        )
        for row in next(tables, sheets[0]).values:
            yield [_cell_text(value) for value in row]
    except Exception as problem:
        raise Refused("damaged", "The workbook is damaged.") from problem


def _cell_text(value: object) -> str:
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
