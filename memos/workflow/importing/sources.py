"""Uploads, folders and zips, taken apart into single files."""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from memos.reading.files import MAX_BYTES, unpack
from memos.reading.result import UnreadableFile
from memos.reading.zips import is_zip, list_entries, read_entry

Source = tuple[str, bytes | UnreadableFile]


def files_in(name: str, file: IO[bytes]) -> Iterator[Source]:
    """Each file with its content or, in place of that, why it is refused."""
    try:
        zipped = is_zip(file)
        file.seek(0)
        if not zipped:
            # One byte over is enough for the reader to refuse it.
            yield from unpack(file.read(MAX_BYTES + 1), name)
            return
        entries = list_entries(file)
    except UnreadableFile as refusal:
        yield name, refusal
        return
    if not entries:
        yield name, UnreadableFile("empty", "The zip holds no files.")
    with zipfile.ZipFile(file) as opened:
        for entry in entries:
            try:
                yield from unpack(read_entry(opened, entry), f"{name}/{entry.name}")
            except UnreadableFile as refusal:
                yield f"{name}/{entry.name}", refusal


def files_under(paths: Iterable[Path]) -> Iterator[Source]:
    for path in paths:
        if path.is_dir():
            yield from files_under(sorted(p for p in path.iterdir() if not p.name.startswith(".")))
            continue
        try:
            with path.open("rb") as file:
                yield from files_in(str(path), file)
        except OSError as problem:
            yield (
                str(path),
                UnreadableFile("unreadable", f"It cannot be opened: {problem.strerror}."),
            )
