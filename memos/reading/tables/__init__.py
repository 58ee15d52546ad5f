"""Rows of text from a table, as people save them: CSV of any dialect, or Excel."""

import csv
import io
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from tempfile import TemporaryFile
from typing import IO

from adjustments.findings import Finding
from memos.reading import zips
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE
from memos.reading.tables import delimited, workbook

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_CHARACTERS_IN_A_BATCH = 500_000


class Table:
    """Every row of a file, to be read more than once. All but a small one waits on disk.

    A workbook's sheets follow each other: `sheets` gives the index of each one's first row.
    `doubt` says where letters may be wrong. Raises `UnreadableFile` where the file is no table.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self.sheets: dict[int, str] = {}
        self.doubt: Finding | None = None
        self._longest_row = 1
        self._small = file.seek(0, io.SEEK_END) < MEGABYTE // 16
        self._text, self._dialect = self._spool(), delimited.dialect(",", trimmed=False)
        file.seek(0)
        head = file.read(len(OLD_OFFICE))
        file.seek(0)
        try:
            if head.startswith(zips.SIGNATURES):
                self._take_sheets(file)
            elif head == OLD_OFFICE:
                raise UnreadableFile(
                    "unsupported",
                    "The workbook is encrypted or an old .xls. Save it as CSV or .xlsx.",
                )
            else:
                self._take_text(file)
        except BaseException:
            self.close()
            raise

    def __iter__(self) -> Iterator[list[str]]:
        """Blank rows too, so that a row's place is its number. One reading at a time."""
        self._text.seek(0)
        return csv.reader(self._text, **self._dialect)

    def batch_size(self, most: int) -> int:
        """How many rows to hold at once: fewer than `most` where they are long."""
        return max(1, min(most, _CHARACTERS_IN_A_BATCH // self._longest_row))

    def close(self) -> None:
        self._text.close()

    __del__ = close

    def _take_sheets(self, file: IO[bytes]) -> None:
        count = 0
        for sheet in workbook.sheets(file):
            self.sheets[count] = sheet.name
            count += self._write(sheet.rows)

    def _take_text(self, file: IO[bytes]) -> None:
        dialect, self.doubt = delimited.copy_text(file, self._text)
        if delimited.is_plain(self._text, dialect):
            self._dialect = dialect
            self._text.seek(0)
            self._longest_row = max(map(len, self._text), default=1)
            return
        with self._text as damaged:
            self._text = self._spool()
            self._write(delimited.mended(damaged, dialect))

    def _write(self, rows: Iterator[list[str]]) -> int:
        """Adds the rows, and counts them."""
        writer, count = csv.writer(self._text), 0
        for row in rows:
            self._longest_row = max(self._longest_row, writer.writerow(row))
            count += 1
        return count

    def _spool(self) -> IO[str]:
        file = io.BytesIO() if self._small else TemporaryFile()  # noqa: SIM115
        return io.TextIOWrapper(file, "utf-8", "replace", newline="")


def open_table(data: bytes | IO[bytes], max_bytes: int) -> Table:
    """The table in a file that a member gives. One that is too large is refused unread."""
    file = io.BytesIO(data) if isinstance(data, bytes) else data
    if file.seek(0, io.SEEK_END) > max_bytes:
        raise over_limit(f"{max_bytes // MEGABYTE} MB")
    return Table(file)


def over_limit(limit: str) -> UnreadableFile:
    return UnreadableFile("too_large", f"The file is over the limit of {limit}.")


def read_rows(data: bytes) -> Iterator[list[str]]:
    """Every row, blank ones too; of a workbook, those of the first visible sheet with a table.

    Raises `UnreadableFile` where the file is no table: at once, or on reaching the damage.
    """
    if not data.startswith(zips.SIGNATURES):
        table = Table(io.BytesIO(data))
        if table.doubt:
            raise UnreadableFile(table.doubt.code, table.doubt.message)
        return _rows_of(table)
    first = None
    for sheet in workbook.sheets(io.BytesIO(data)):
        if sheet.visible:
            top = [*islice(sheet.rows, 50)]
            first = top if first is None else first
            if any(len({*row} - {""}) > 1 for row in top):
                return chain(top, sheet.rows)
    return iter(first or ())


def _rows_of(table: Table) -> Iterator[list[str]]:
    with closing(table):
        yield from table
