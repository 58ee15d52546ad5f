"""The sheets of an .xlsx, at a cost that follows their content.

The parts are streamed here, since openpyxl fills in every empty row or cell up to the last, and
reads a formula with no saved value as an empty cell.
"""

import datetime as dt
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, reduce
from typing import IO, Any, NamedTuple

from memos.reading import zips
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE

MAX_COLUMNS = 1000
_MAX_UNPACKED = 500 * MEGABYTE
# An ordinary workbook unpacks to between 5 and 25 times its size.
_MOST_TIMES = 100
# These bound the memory that reading takes. XML takes up to forty times its size while it is held,
# and a row of Excel's full width, with every cell formatted, is under half a megabyte.
_MAX_ROW_XML = MEGABYTE
_MAX_LIST_XML = 16 * MEGABYTE
_MAX_SHARED_STRINGS = 100 * MEGABYTE
_MAX_TEXT = 100 * MEGABYTE
# Excel's longest cell, and a little for those beside it.
_MAX_ROW_TEXT = 35_000
# Excel repeats some tags in its extensions, four levels down.
_MAX_DEPTH = 6
# Rows, strings and styles together. A sheet may have a million rows that are only formatted.
_MAX_ELEMENTS = 4_000_000
_MAX_STYLES = 300_000
_SPARE_ROWS = 10_000
# As text, 3.125 may be thousands. A cell that is a number is not, and a fourth place says so.
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_SAVE_AS_CSV = "Save the sheet as CSV."
_TOO_MUCH_TEXT = "The workbook holds too much text."


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterator[list[str]]


def sheets(file: IO[bytes]) -> Iterator[Sheet]:
    """Raises `UnreadableFile`, here or on reaching the damage."""
    budget = min(_MAX_UNPACKED, MEGABYTE + _MOST_TIMES * file.seek(0, 2))
    package = zips.open_package(file)
    if package.kind(budget) != "excel":
        raise UnreadableFile("not_a_table", "The file is a zip or a document, not CSV or .xlsx.")
    with _damage():
        book = _Book(package, budget)
        found = [Sheet(name, visible, book.rows(name, part)) for name, visible, part in book.listed]
    return iter(found)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except UnreadableFile:
        raise
    # zipfile, zlib and lxml each have their own kinds, and a cell may hold anything.
    except Exception as problem:
        raise UnreadableFile("damaged", "The workbook is damaged.") from problem


def _too_large(cause: str) -> UnreadableFile:
    return UnreadableFile("too_large", f"{cause} {_SAVE_AS_CSV}")


class _Metered:
    """A part's bytes for the parser, which may hold only so many at once."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.held = stream, 0

    def read(self, size: int) -> bytes:
        if self.held > _MAX_ROW_XML:
            raise _too_large("A row of the workbook has far too many cells, or too much in them.")
        self.held += len(piece := self._stream.read(size))
        return piece


class _Book:
    def __init__(self, package: zips.Package, budget: int) -> None:
        self._package, self._budget, self._spare = package, min(budget, _MAX_TEXT), _SPARE_ROWS
        self._elements_read = 0
        parts = package.relations(package.main)
        if package.parts[package.main].file_size > _MAX_LIST_XML:
            raise _too_large("The workbook has too many sheets or names.")
        self._day_zero, self.listed = dt.datetime(1899, 12, 30, tzinfo=dt.UTC), []
        self._uncalculated = False
        for each in self._elements(package.main, "sheet", "workbookPr", "calcPr", "definedName"):
            if each.get("fullCalcOnLoad") in ("1", "true"):
                self._uncalculated = True
            elif each.get("date1904") in ("1", "true"):
                self._day_zero = dt.datetime(1904, 1, 1, tzinfo=dt.UTC)
            elif key := next((key for name, key in each.items() if name.endswith("}id")), None):
                visible = each.get("state", "visible") == "visible"
                self.listed.append((each.get("name", ""), visible, parts[key]))
        if len({part for *_, part in self.listed}) < len(self.listed):
            raise ValueError("Two sheets are one part.")
        self._strings = [*self._shared_strings(parts.get("sharedStrings"))]
        self._dated = [*self._date_styles(parts.get("styles"))]

    def _shared_strings(self, part: str | None) -> Iterator[str]:
        held = 0
        for text in map(_text, self._elements(part, "si")):
            held += sys.getsizeof(text)
            if held > _MAX_SHARED_STRINGS:
                raise _too_large(_TOO_MUCH_TEXT)
            yield text

    def _date_styles(self, part: str | None) -> Iterator[bool]:
        """For each style of a cell, whether it shows a number as a date."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        formats = {str(key): code for key, code in BUILTIN_FORMATS.items()}
        elements = self._elements(part, "numFmt", "font", "fill", "border", "xf", until="cellXfs")
        for count, each in enumerate(elements):
            if count > _MAX_STYLES:
                raise _too_large("The workbook has too many styles.")
            if code := each.get("formatCode"):
                formats[each.get("numFmtId")] = code[:255]
            elif each.getparent().tag.endswith("cellXfs"):
                yield is_date_format(formats.get(each.get("numFmtId")))

    def _elements(self, part: str | None, *tags: str, until: str = "") -> Iterator[Any]:
        """A part's elements with these tags, up to the end of the element `until`.

        Each is dropped once it is used, with all before it. So a long list must be among the tags,
        even if nothing needs it.
        """
        from lxml import etree

        if part is None or part not in self._package.parts:
            return
        with self._package.archive.open(self._package.parts[part]) as stream:
            metered: Any = _Metered(stream)
            wanted = [f"{{*}}{tag}" for tag in (*tags, until) if tag]
            for _, element in etree.iterparse(metered, tag=wanted, resolve_entities=False):
                if str(element.tag).rpartition("}")[2] == until:
                    break
                self._elements_read += 1
                if self._elements_read > _MAX_ELEMENTS:
                    raise _too_large("The workbook has too many rows.")
                yield element
                _drop(element)
                metered.held = 0
            # The zip's checksum is compared only at the end.
            while stream.read(MEGABYTE):
                pass

    def rows(self, name: str, part: str) -> Iterator[list[str]]:
        last = number = 0
        with _damage():
            if part not in self._package.parts:
                raise KeyError(part)
            for element in self._elements(part, "col", "row", until="sheetData"):
                if element.tag.endswith("col"):
                    continue
                number = int(element.get("r") or number + 1)
                if not (cells := self._cells(element)):
                    continue
                empty = max(0, number - last - 1)
                self._spare += 1 - empty
                length = len(cells) + sum(map(len, cells))
                self._budget -= length
                if self._spare < 0:
                    where = f'Row {number:,} of the sheet "{name[:40]}"'
                    raise UnreadableFile(
                        "too_large", f"{where} follows {empty:,} empty rows. Remove them."
                    )
                if self._budget < 0 or length > _MAX_ROW_TEXT:
                    raise _too_large(_TOO_MUCH_TEXT)
                yield from ([] for _ in range(empty))
                yield cells
                last = number

    def _cells(self, row: Any) -> list[str]:
        cells: list[str] = []
        column = 0
        for cell in row:
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            if len(cell) and (text := self._value(cell)):
                if column > MAX_COLUMNS:
                    raise UnreadableFile(
                        "too_large", f"A sheet is over {MAX_COLUMNS:,} columns wide."
                    )
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
        return cells

    def _value(self, cell: Any) -> str:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return _text(cell)
        value = next((part.text for part in cell if part.tag.endswith("}v")), None)
        # A program that cannot work formulas out may save 0, and ask for it to be done on opening.
        if not value or (value == "0" and self._uncalculated and cell.find("{*}f") is not None):
            formula = cell.find("{*}f")
            saved = formula is None or (kind == "str" and cell.find("{*}v") is not None)
            return "" if saved else f"={formula.text or ''}"
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return str(value == "1")
        if kind != "n":
            return str(value.removesuffix("T00:00:00") if kind == "d" else value)
        return self._number(value, int(cell.get("s") or 0))

    def _number(self, value: str, style: int) -> str:
        """A numeric cell's text, which its style may make a date."""
        if style < len(self._dated) and self._dated[style] and 1 <= float(value) < 1_000_000:
            moment = self._day_zero + dt.timedelta(seconds=round(float(value) * 86_400))
            return moment.replace(tzinfo=None).isoformat(" ").removesuffix(" 00:00:00")
        if value.lstrip("-").isdigit():
            return str(value)
        # Excel keeps 15 digits, and writes 17.
        number = f"{float(value):.15g}"
        return f"{number}0" if _LIKE_THOUSANDS.fullmatch(number) else number


def _drop(element: Any) -> None:
    """Frees an element's content, and all that came before it in its part."""
    element.clear()
    for depth, each in enumerate([element, *element.iterancestors()][:-1], 1):
        if depth > _MAX_DEPTH:
            raise ValueError("An element is nested too deeply.")
        while each.getprevious() is not None:
            del each.getparent()[0]


@lru_cache(2 * MAX_COLUMNS)
def _column(letters: str) -> int:
    return reduce(lambda total, letter: total * 26 + ord(letter) - 64, letters[:4].upper(), 0)


def _text(item: Any) -> str:
    """Without the phonetic guide that East Asian text may carry."""
    runs = (run for run in item.iter("{*}t") if not run.getparent().tag.endswith("rPh"))
    return "".join(run.text or "" for run in runs).replace("_x000D_", "")
