"""CSV and workbooks that a spreadsheet opens as text and numbers, never as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from types import SimpleNamespace
from typing import IO, Any

# A signed number is no formula, and nor are the dashes that stand for an empty cell.
_FORMULA = re.compile(r"[\t\r\n]|\s*+(?:[=@＝＋－＠]|[+-](?!\$?[\d.,]*+%?\Z|-++\Z))")
# No longer, or a spreadsheet would shorten it, and with no leading zero to lose.
_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,10})(?:\.\d{1,4})?", re.ASCII)
_NOT_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BATCH_SIZE = 100
# `writerow` returns whatever its file's `write` does.
_ECHO = SimpleNamespace(write=str)


def csv_pieces(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """The rows as CSV, some at a time."""
    rows = iter(rows)
    while batch := [*islice(rows, _BATCH_SIZE)]:
        text = io.StringIO()
        csv.writer(text).writerows(map(_guarded, batch))
        yield text.getvalue()


def csv_line(row: Sequence[str]) -> str:
    """Some cells as CSV, with no line end, so that those which many rows share are written once."""
    line: str = csv.writer(_ECHO).writerow(_guarded(row))
    return line.removesuffix("\r\n")


def _guarded(row: Sequence[str]) -> list[str]:
    return [f"'{cell}" if _FORMULA.match(cell) else cell for cell in row]


def write_workbook(rows: Iterable[Sequence[str]], file: IO[bytes], title: str) -> None:
    """The first row names the columns, and stays in view."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"

    def cell(text: str) -> Any:
        if _NUMBER.fullmatch(text):
            return float(text) if "." in text else int(text)
        text = _NOT_XML.sub("\ufffd", text)
        if not text.startswith(("=", "#")):
            return text or None
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"
        return made

    rows = iter(rows)
    top = [*islice(rows, 100)]
    for at, column in enumerate(zip(*top, strict=False), 1):
        width = min(40, max(map(len, column)) + 4)
        sheet.column_dimensions[get_column_letter(at)].width = width
    try:
        for row in chain(top, rows):
            sheet.append([*map(cell, row)])
    finally:
        # Saving is also what removes the library's temporary file.
        book.save(file)
