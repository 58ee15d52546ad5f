"""What the commands that turn one file into another share."""

import codecs
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.management.base import CommandError, OutputWrapper

from memos.positions.conversion import MAX_BYTES
from memos.positions.results import finished
from memos.progress import with_progress
from memos.reading.result import UnreadableFile


@contextmanager
def opened(path: Path) -> Iterator[bytes | IO[bytes]]:
    """The file's content. A file that is refused inside the block becomes the command's error."""
    try:
        with path.open("rb") as file:
            # A pipe cannot be read twice.
            yield file if file.seekable() else file.read(MAX_BYTES + 1)
    except UnreadableFile as refusal:
        raise CommandError(str(refusal)) from None
    except OSError as problem:
        raise CommandError(f"{problem.filename or 'Output'}: {problem.strerror}.") from None


def print_whole(pieces: Iterable[str], stdout: OutputWrapper) -> None:
    """Prints all of it or nothing, as UTF-8: the terminal's encoding may lack some letters."""
    if reconfigure := getattr(stdout, "reconfigure", None):
        reconfigure(encoding="utf-8")
    with finished(with_progress(pieces, "Working", "batches")) as result:
        for text in codecs.iterdecode(iter(lambda: result.read(65536), b""), "utf-8"):
            stdout.write(text, ending="")
