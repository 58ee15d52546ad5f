"""OCC's two daily files. Which one a file is comes from its content."""

import re

from memos.reading.daily_files import directory, settlements
from memos.reading.daily_files.result import Daily, Line
from memos.reading.decoding import decode, is_binary
from memos.reading.result import UnreadableFile
from memos.reading.sizes import check_size

__all__ = ["Daily", "is_report", "read_report"]

_ENOUGH_TO_TELL = 8192
_NO_DATA = re.compile(r"\W*NO DATA EXISTS\W*")


def is_report(data: bytes) -> bool:
    """True also of a damaged one or an empty download, so that it is refused as a report."""
    lines = _lines(data[:_ENOUGH_TO_TELL])
    return _is_empty_download(lines) or settlements.looks_like(lines) or directory.looks_like(lines)


def read_report(data: bytes) -> Daily:
    """The whole file, or `UnreadableFile`."""
    check_size(len(data))
    start = _lines(data[:_ENOUGH_TO_TELL])
    if settlements.looks_like(start):
        return settlements.read(_lines(data))
    if directory.looks_like(start):
        return directory.read(_lines(data))
    if _is_empty_download(start):
        raise UnreadableFile("empty", 'Line 1 reads "No data exists": the download is empty.')
    if not decode(data).strip():
        raise UnreadableFile("empty", "The file is empty.")
    raise UnreadableFile(
        "not_a_report",
        "The file is neither OCC's Equity Special Settlements report nor its directory of listed "
        "products. Load the text as it was downloaded.",
    )


def _lines(data: bytes) -> list[Line]:
    """Those that are not blank. No figure or symbol depends on case or on a code page."""
    text = decode(data)
    if is_binary(text) or text.startswith("%PDF-"):
        return []
    numbered = enumerate(text.rstrip("\0\x1a \n").upper().split("\n"), 1)
    return [Line(number, line.strip()) for number, line in numbered if line.strip()]


def _is_empty_download(lines: list[Line]) -> bool:
    return len(lines) == 1 and bool(_NO_DATA.fullmatch(lines[0].text))
