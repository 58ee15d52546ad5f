"""Delimited text: its encoding, its delimiter and its stray quotes."""

import codecs
import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from adjustments.findings import Finding, errors_in
from memos.reading.decoding import decode_checked, encoding_of, is_binary
from memos.reading.result import UnreadableFile
from memos.reading.sizes import MEGABYTE

Dialect = dict[str, Any]

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
# How the text formats begin in which brokers also export, and which are no tables.
_OTHER_FORMATS = {
    "OFX": re.compile(r"(?i)\s*(?:<\?xml[^>]*>\s*)?(?:OFXHEADER:|<\??OFX)"),
    "HTML": re.compile(r"(?i)\s*<(?:!doctype html|html|table)"),
    "XML": re.compile(r"\s*(?:<\?xml|<[\w:]+(?:\s[^<>]*)?>\s*<)"),
    "JSON": re.compile(r'\s*(?:\[\s*)?\{\s*"'),
}
_CHUNK_SIZE = MEGABYTE // 2
# How many lines a cell may have in a file with stray quotes, and how many of those it may have.
_MOST_LINES, _MOST_MENDED = 50, 5000


def dialect(delimiter: str, trimmed: bool = True) -> Dialect:
    return {"delimiter": delimiter, "skipinitialspace": trimmed}


def copy_text(file: IO[bytes], out: IO[str]) -> tuple[Dialect, Finding | None]:
    """Writes the file's text with plain line ends. Says how to split it, and any doubt of it."""
    found, filled, doubt = None, False, None
    for piece in _pieces(file):
        text, doubts = decode_checked(piece)
        if found is None:
            _refuse_other_formats(text)
        doubt = doubt or next(iter(errors_in(doubts)), None)
        if found is None and (declared := _DECLARED.match(text)):
            found, text = declared[1], text[declared.end() :]
        found = found or max(_DELIMITERS, key=lambda mark: _evenness(text[:20_000], mark))
        filled = filled or bool(text.strip())
        out.write(text.replace("\0", "").rstrip("\x1a"))
    if not (found and filled):
        raise UnreadableFile("empty", "The file is empty.")
    return dialect(found), doubt


def _refuse_other_formats(text: str) -> None:
    if is_binary(text) or text.startswith("%PDF-"):
        raise UnreadableFile("binary", "The file is binary data, not CSV or .xlsx.")
    for name, beginning in _OTHER_FORMATS.items():
        if beginning.match(text[:2000]):
            message = f"The file is {name}, which is not read. Export it as CSV or .xlsx."
            raise UnreadableFile("unsupported", message)


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Each ends with a line, so that it can be decoded alone."""
    piece, rest = file.read(_CHUNK_SIZE), b""
    # UTF-16 cannot be cut at a line end's byte, so it is first turned into UTF-8.
    encoding = encoding_of(piece[:4096]) or ""
    decoder = codecs.getincrementaldecoder(encoding)("replace") if "16" in encoding else None
    while piece:
        following = file.read(_CHUNK_SIZE)
        data = rest + (decoder.decode(piece, not following).encode() if decoder else piece)
        end = (data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1) if following else len(data)
        if end:
            yield data[:end]
        elif len(data) > 4 * _CHUNK_SIZE:
            raise UnreadableFile(
                "not_a_table", "The file is not a table: a line is over 2 MB long."
            )
        piece, rest = following, data[end:]


def _evenness(sample: str, delimiter: str) -> float:
    """How many cuts the delimiter makes in the rows that it cuts into one same number of cells."""
    lines = islice(io.StringIO(sample), 200)
    widths = Counter(len(next(csv.reader([line], **dialect(delimiter)))) for line in lines)
    cuts = (count * (width - 1) for width, count in widths.items() if width > 1)
    return max(cuts, default=0.5 * (delimiter == ","))


def is_plain(text: IO[str], found: Dialect) -> bool:
    """Whether each line is one row, with its quotes in order."""
    text.seek(0)
    if not any(map(_needs_care, iter(lambda: text.read(_CHUNK_SIZE) + text.readline(), ""))):
        return True
    text.seek(0)
    reader = csv.reader(text, strict=True, **found)
    try:
        return sum(1 for _ in reader) == reader.line_num
    except csv.Error:
        return False


def _needs_care(lines: str) -> bool:
    """A line that is too long for a cell covers a whole stretch of half that length."""
    half = csv.field_size_limit() // 2
    ends = range(half, len(lines) + 1, half)
    return '"' in lines or any(lines.find("\n", end - half, end) < 0 for end in ends)


def mended(text: IO[str], found: Dialect) -> Iterator[list[str]]:
    """The rows, where a quote that nothing closes is text, and does not swallow the next rows."""
    text.seek(0)
    ahead, number, faults = deque(islice(text, _MOST_LINES)), 1, 0
    while ahead:
        row, taken = _first_row(ahead, found)
        if row is None:
            if faults >= _MOST_MENDED or len(ahead[0]) > csv.field_size_limit():
                cause = "a quote is never closed, or a cell is far too long"
                raise UnreadableFile(
                    "damaged", f"The table is damaged near line {number}: {cause}."
                )
            row = next(csv.reader([ahead[0].rstrip("\n") + "\n"], **found))
            # Otherwise there was only something after a closing quote, such as a space.
            if row[-1].endswith("\n"):
                faults += 1
                row[-1:] = f'"{row[-1][:-1]}'.split(found["delimiter"])
        yield row
        number += taken
        for _ in range(taken):
            ahead.popleft()
        ahead.extend(islice(text, taken))


def _first_row(lines: deque[str], found: Dialect) -> tuple[list[str] | None, int]:
    """The row and how many lines it takes, or None where the first line has a stray quote."""
    reader = csv.reader(iter(lines), strict=True, **found)
    try:
        row = next(reader)
    except csv.Error:
        return None, 1
    # Two stray quotes make a sound cell of the rows between, which are each as wide as this one.
    first, *rest = (line.count(found["delimiter"]) + 1 for line in islice(lines, reader.line_num))
    return (None, 1) if 1 < len(row) == first and first in rest else (row, reader.line_num)
