"""The backup: a zip with a file of JSON lines for each table, and a manifest of them."""

import hashlib
import io
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from memos.workflow.errors import ActionRefused

FORMAT = 1
MANIFEST = "manifest.json"
_BUFFER = 1 << 18
# Which of these zipfile raises depends on the byte that is wrong.
_DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Contents:
    columns: list[str]
    rows: int
    sha256: str
    last_id: int | None


@dataclass(frozen=True)
class Manifest:
    made_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Contents]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def may_replace(path: Path) -> bool:
    """Whether a backup may overwrite the path: it is an earlier backup, or an empty file."""
    if not path.is_file():
        return not path.exists()
    with suppress(BadZipFile), ZipFile(path) as earlier:
        return {MANIFEST, "memos_memo.jsonl"} <= {*earlier.namelist()}
    return path.stat().st_size == 0


@contextmanager
def creating(path: Path) -> Iterator[ZipFile]:
    """The path gets a whole backup, that only its owner can read, or is left as it was."""
    handle, draft = tempfile.mkstemp(prefix=f".{path.name}.", suffix=".part", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as zipped:
                yield zipped
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def write_lines(zipped: ZipFile, table: str, lines: Iterable[bytes]) -> tuple[int, str]:
    """Returns their count and checksum."""
    count, digest = 0, hashlib.sha256()
    entry: Any = zipped.open(f"{table}.jsonl", "w", force_zip64=True)
    with io.BufferedWriter(entry, _BUFFER) as out:
        for line in lines:
            count += 1
            digest.update(line)
            out.write(line)
    return count, digest.hexdigest()


def write_manifest(zipped: ZipFile, manifest: Manifest) -> None:
    zipped.writestr(MANIFEST, json.dumps({"format": FORMAT, **asdict(manifest)}, indent=1))


def read_lines(zipped: ZipFile, table: str) -> Iterator[bytes]:
    entry: Any = zipped.open(f"{table}.jsonl")
    with io.BufferedReader(entry, _BUFFER) as lines:
        yield from lines


@contextmanager
def opening(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Opens a backup, once every checksum in it has been found right."""
    with path.open("rb") as file:
        try:
            zipped = ZipFile(file)
            data = json.loads(zipped.read(MANIFEST))
            if data["format"] > FORMAT:
                raise ActionRefused(
                    f"{path} was made by a newer occsite. Upgrade, then restore it."
                )
            manifest = Manifest(
                data["made_at"],
                [(app, name) for app, name in data["migrations"]],
                {name: Contents(**contents) for name, contents in data["tables"].items()},
            )
        except (*_DAMAGE, AttributeError, TypeError) as problem:
            raise ActionRefused(
                f"{path} is cut short, damaged or not a backup: {problem}."
            ) from None
        for table, contents in manifest.tables.items():
            if fault := _fault(zipped, table, contents):
                raise ActionRefused(f"{path} is damaged, in the table {table}: {fault}.")
        yield zipped, manifest


def _fault(zipped: ZipFile, table: str, contents: Contents) -> str:
    digest = hashlib.sha256()
    try:
        with zipped.open(f"{table}.jsonl") as entry:
            while block := entry.read(_BUFFER):
                digest.update(block)
    except _DAMAGE as problem:
        return str(problem) or "it ends early"
    return "" if digest.hexdigest() == contents.sha256 else "its checksum does not match"
