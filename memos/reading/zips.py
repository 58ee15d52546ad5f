"""Zips of memos, opened without trusting what they say of themselves."""

import io
import zipfile
from dataclasses import dataclass
from typing import IO

from memos.reading.result import Refused
from memos.reading.sizes import MAX_BYTES, MAX_ENTRIES, MAX_UNPACKED, MEGABYTE, check_size

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
WORD_PART, EXCEL_PART = "word/document.xml", "xl/workbook.xml"
_OFFICE_FIRST_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"word/", b"xl/")
_FIRST_NAME_AT = 30
_ENCRYPTED = 0x1
# The other methods unpack a whole block at once, however large it turns out to be.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MAX_OFFICE_UNPACKED = 500 * MEGABYTE


@dataclass(frozen=True, slots=True)
class Entry:
    """A file in a zip. `index` is its place in the directory, since names can repeat."""

    name: str
    index: int
    size: int


def is_zip(source: bytes | IO[bytes]) -> bool:
    """Whether a file, or its first bytes, is a zip of files and not a Word or Excel document."""
    file = io.BytesIO(source) if isinstance(source, bytes) else source
    position = file.tell()
    try:
        file.seek(0)
        head = file.read(64)
        if not head.startswith(SIGNATURES):
            return False
        try:
            names = _open(file).namelist()
        except Refused:
            return not head[_FIRST_NAME_AT:].startswith(_OFFICE_FIRST_PARTS)
        return WORD_PART not in names and EXCEL_PART not in names
    finally:
        file.seek(position)


def list_entries(file: IO[bytes]) -> list[Entry]:
    """The files worth reading, in the zip's order."""
    entries = [
        Entry(info.filename, index, info.file_size)
        for index, info in enumerate(_open(file).infolist())
        if not _is_clutter(info.filename)
    ]
    if len(entries) > MAX_ENTRIES:
        raise Refused(
            "too_many_files",
            f"The zip holds {len(entries):,} files: the limit is {MAX_ENTRIES:,}.",
        )
    if sum(entry.size for entry in entries) > MAX_UNPACKED:
        raise Refused("too_large", "The zip is too large: the limit is 2 GB unpacked.")
    return entries


def read_entry(zip_file: zipfile.ZipFile | IO[bytes], member: Entry) -> bytes:
    """One file's bytes. Pass an open `ZipFile` to read many: its directory is then read once."""
    opened = zip_file if isinstance(zip_file, zipfile.ZipFile) else _open(zip_file)
    info = opened.infolist()[member.index]
    if info.flag_bits & _ENCRYPTED:
        raise Refused("encrypted", "The file is encrypted. Zip it again without a password.")
    if info.compress_type not in _BOUNDED_METHODS:
        raise Refused("unsupported", "The file is compressed in an unusual way. Use a plain zip.")
    check_size(info.file_size)
    try:
        with opened.open(info) as stream:
            data = stream.read(MAX_BYTES + 1)
    except Exception as problem:
        raise Refused("damaged", "The file is damaged inside the zip.") from problem
    if len(data) != info.file_size:
        raise Refused("damaged", "The file is damaged: it is not the size that the zip states.")
    if is_zip(data):
        raise Refused("nested_zip", "The file is a zip inside a zip. Upload it by itself.")
    return data


def office_parts(data: bytes, max_unpacked: int = _MAX_OFFICE_UNPACKED) -> list[str]:
    """The names inside a Word or Excel document, once it is known to be safe to unpack."""
    parts = _open(io.BytesIO(data)).infolist()
    if sum(part.file_size for part in parts) > max_unpacked:
        raise Refused("too_large", "The document is too large once unpacked.")
    if any(part.compress_type not in _BOUNDED_METHODS for part in parts):
        raise Refused("damaged", "The document is damaged.")
    return [part.filename for part in parts]


def _open(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    # zipfile meets a damaged directory with half a dozen kinds of exception.
    except Exception as problem:
        raise Refused("damaged", "The file is damaged or cut short.") from problem


def _is_clutter(name: str) -> bool:
    parts = name.replace("\\", "/").split("/")
    hidden = any(part.startswith(".") and part not in (".", "..") for part in parts)
    return hidden or "__MACOSX" in parts or parts[-1] in ("", "Thumbs.db", "desktop.ini")
