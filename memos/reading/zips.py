"""Zips and Office documents, opened without trusting what they say of themselves."""

import io
import posixpath
import zipfile
from dataclasses import dataclass
from typing import IO, Any, Literal
from urllib.parse import unquote

from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_BYTES, MAX_ENTRIES, MAX_UNPACKED, MEGABYTE, check_size

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_OFFICE_FIRST_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"word/", b"xl/")
_FIRST_NAME_AT = 30
_ENCRYPTED = 0x1
Kind = Literal["word", "excel", "other"]
_KINDS: dict[str, Kind] = {"document": "word", "workbook": "excel"}
_USUAL_MAIN_PARTS = ("word/document.xml", "xl/workbook.xml")
# The other methods unpack a whole block at once, however large it turns out to be.
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MAX_LISTING = MEGABYTE
_DIRECTORY_ENTRY = b"PK\x01\x02"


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
            return not Package(_open(file)).main
        except UnreadableFile:
            return not head[_FIRST_NAME_AT:].startswith(_OFFICE_FIRST_PARTS)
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
        raise UnreadableFile(
            "too_many_files",
            f"The zip holds {len(entries):,} files: the limit is {MAX_ENTRIES:,}.",
        )
    if sum(entry.size for entry in entries) > MAX_UNPACKED:
        raise UnreadableFile("too_large", "The zip is too large: the limit is 2 GB unpacked.")
    return entries


def read_entry(zip_file: zipfile.ZipFile | IO[bytes], member: Entry) -> bytes:
    """One file's bytes. Pass an open `ZipFile` to read many: its directory is then read once."""
    opened = zip_file if isinstance(zip_file, zipfile.ZipFile) else _open(zip_file)
    info = opened.infolist()[member.index]
    if info.flag_bits & _ENCRYPTED:
        raise UnreadableFile("encrypted", "The file is encrypted. Zip it again without a password.")
    if info.compress_type not in _BOUNDED_METHODS:
        raise UnreadableFile(
            "unsupported", "The file is compressed in an unusual way. Use a plain zip."
        )
    check_size(info.file_size)
    try:
        with opened.open(info) as stream:
            data = stream.read(MAX_BYTES + 1)
    except Exception as problem:
        raise UnreadableFile("damaged", "The file is damaged inside the zip.") from problem
    if len(data) != info.file_size:
        raise UnreadableFile(
            "damaged", "The file is damaged: it is not the size that the zip states."
        )
    if is_zip(data):
        raise UnreadableFile("nested_zip", "The file is a zip inside a zip. Upload it by itself.")
    return data


class Package:
    """The parts of an Office document, found by what it says of them and not by their names.

    `main` is empty where the zip is no such document.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        # Names in a package are alike in either case.
        self.parts = {_plain(part.filename): part for part in archive.infolist()}
        named = [self.relations("").get("officeDocument", "")] + [
            _plain(one.get("PartName", ""))
            for one in self._listing("[content_types].xml")
            if one.get("ContentType", "").endswith(".main+xml")
        ]
        self.main = next((name for name in (*named, *_USUAL_MAIN_PARTS) if name in self.parts), "")

    def kind(self, max_unpacked: int) -> Kind:
        """Raises `UnreadableFile` where the document is not safe to unpack."""
        from lxml import etree

        parts = self.archive.infolist()
        if not self.main:
            return "other"
        if sum(part.file_size for part in parts) > max_unpacked:
            raise UnreadableFile("too_large", "The document is too large once unpacked.")
        damaged = UnreadableFile("damaged", "The document is damaged.")
        if any(part.compress_type not in _BOUNDED_METHODS for part in parts):
            raise damaged
        try:
            with self.archive.open(self.parts[self.main]) as part:
                _, root = next(etree.iterparse(part, ("start",), resolve_entities=False))
        except Exception as problem:
            raise damaged from problem
        return _KINDS.get(etree.QName(root).localname, "other")

    def count_tags(self) -> int:
        """How many tags its XML has in all. Call `kind` first, which checks its size."""
        marked_up = (part for name, part in self.parts.items() if name.endswith((".xml", ".rels")))
        try:
            return sum(self.archive.read(part).count(b"<") for part in marked_up)
        except Exception as problem:
            raise UnreadableFile("damaged", "The document is damaged.") from problem

    def xml(self, name: str) -> Any:
        from lxml import etree

        part = self.parts[name]
        with self.archive.open(part) as stream:
            parser = etree.XMLParser(resolve_entities=False, remove_comments=True)
            return etree.fromstring(stream.read(part.file_size), parser)

    def relations(self, source: str) -> dict[str, str]:
        folder, name = posixpath.split(source)
        return {
            key: _plain(posixpath.join("/", folder, one.get("Target", "")))
            for one in self._listing(posixpath.join(folder, "_rels", f"{name}.rels"))
            for key in (one.get("Id"), one.get("Type", "").rpartition("/")[2])
        }

    def _listing(self, name: str) -> list[Any]:
        part = self.parts.get(name)
        if not part or part.file_size > _MAX_LISTING or part.compress_type not in _BOUNDED_METHODS:
            return []
        try:
            return list(self.xml(name))
        except Exception as problem:
            raise UnreadableFile("damaged", "The document is damaged.") from problem


def _plain(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()


def open_package(data: bytes | IO[bytes]) -> Package:
    file = io.BytesIO(data) if isinstance(data, bytes) else data
    # Counted first, since zipfile takes ten times a directory's size to hold it.
    file.seek(0)
    pieces = iter(lambda: file.read(MEGABYTE), b"")
    if sum(piece.count(_DIRECTORY_ENTRY) for piece in pieces) > MAX_ENTRIES:
        raise UnreadableFile("too_many_files", f"The document has over {MAX_ENTRIES:,} parts.")
    return Package(_open(file))


def _open(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    # zipfile meets a damaged directory with half a dozen kinds of exception.
    except Exception as problem:
        raise UnreadableFile("damaged", "The file is damaged or cut short.") from problem


def _is_clutter(name: str) -> bool:
    parts = name.replace("\\", "/").split("/")
    hidden = any(part.startswith(".") and part not in (".", "..") for part in parts)
    return hidden or "__MACOSX" in parts or parts[-1] in ("", "Thumbs.db", "desktop.ini")
