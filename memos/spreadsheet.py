"""CSV and workbooks that a spreadsheet opens as text and numbers, never as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO, Any

# Between NULs, so that many cells can be searched at once. A signed number is no formula, and
# nor are the dashes that stand for an empty cell.
_FORMULA = re.compile(r"\0(?=[\t\r\n]|\s*+(?:[=@＝＋－＠]|[+-](?!\$?[\d.,]*+%?\0|-++\0)))")
# No longer, or a spreadsheet would shorten it, and with no leading zero to lose.
_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,10})(?:\.\d{1,4})?", re.ASCII)
_NOT_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_A_PIECE = 200


def csv_pieces(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    rows = iter(rows)
    while batch := [*islice(rows, _A_PIECE)]:
        cells = "\0".join(["", *map("\0".join, batch), ""])
        if _FORMULA.search(cells):
            batch = [*map(_guarded, batch)]
        if any(mark in cells for mark in '"\r\n') or min(map(len, batch)) < 2:
            csv.writer(text := io.StringIO()).writerows(batch)
            yield text.getvalue()
        else:
            yield "\r\n".join([*map(_line, batch), ""])


def _line(row: Sequence[str]) -> str:
    """What `csv` would write, in a third of the time, where only commas call for quotes."""
    if (line := ",".join(row)).count(",") < len(row):
        return line
    return ",".join([f'"{cell}"' if "," in cell else cell for cell in row])


def _guarded(row: Sequence[str]) -> Sequence[str]:
    cells = _FORMULA.sub("\0'", "\0".join(["", *row, ""])).split("\0")[1:-1]
    return cells if len(cells) == len(row) else _guarded([cell.replace("\0", "") for cell in row])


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
