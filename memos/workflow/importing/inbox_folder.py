"""The inbox's folder. A file moves by two renames, so at every moment it is in just one place.

    NAME  ->  .taking/CLAIM/NAME  ->  taken/CLAIM/NAME, or refused/CLAIM/NAME

Every path is one step from a folder that is already open, and no step follows a link.
"""

import fcntl
import os
import secrets
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from django.utils import timezone

from memos.reading.result import UnreadableFile

# Seconds for which a file must be left alone before it is taken to be whole.
QUIET = 20
TAKING, TAKEN, REFUSED = ".taking", "taken", "refused"
# Through no link, and without waiting on a pipe.
_PLAINLY = os.O_NOFOLLOW | os.O_NONBLOCK
_CREATE = os.O_CREAT | _PLAINLY
# Never open for writing, so its lease shows whether the file system gives any.
_PROBE = ".probe"
_UNFINISHED = (".part", ".partial", ".crdownload", ".download", ".opdownload", ".filepart", ".tmp")
_CLUTTER = ("thumbs.db", "desktop.ini")


@contextmanager
def _opened(name: str | Path, within: int | None = None) -> Iterator[int]:
    """The inbox itself may be a link, since the operator named it."""
    flags = os.O_RDONLY | os.O_DIRECTORY | (0 if within is None else os.O_NOFOLLOW)
    folder = os.open(name, flags, dir_fd=within)
    try:
        yield folder
    finally:
        os.close(folder)


@contextmanager
def _made(name: str, within: int) -> Iterator[int]:
    """Open to the same people as the folder that it is in, whatever the worker's umask."""
    new = False
    with suppress(FileExistsError):
        os.mkdir(name, dir_fd=within)
        new = True
    with _opened(name, within) as folder:
        # Some shares have no modes.
        with suppress(OSError):
            if new:
                os.fchmod(folder, stat.S_IMODE(os.fstat(within).st_mode))
        yield folder


def _file(name: str, within: int) -> IO[bytes]:
    """Raises `UnreadableFile` for anything but a plain file that has no other name."""
    found = os.lstat(name, dir_fd=within)
    if stat.S_ISLNK(found.st_mode) or found.st_nlink > 1:
        raise UnreadableFile("link", "It is a link, and links are not followed. Put in a copy.")
    if not stat.S_ISREG(found.st_mode):
        raise UnreadableFile("unreadable", "It is not a plain file.")
    try:
        return os.fdopen(os.open(name, os.O_RDONLY | _PLAINLY, dir_fd=within), "rb")
    except PermissionError as problem:
        raise UnreadableFile("unreadable", f"It cannot be opened: {problem.strerror}.") from None


def _lease_denied(name: str, within: int) -> bool:
    """Linux denies a lease on a file that is open for writing, but answers only its owner."""
    with suppress(OSError, UnreadableFile), _file(name, within) as file:
        if sys.platform == "linux":
            # Otherwise a writer that opened it just now would end this process with SIGIO.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            try:
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
            except BlockingIOError:
                return True
    return False


@dataclass(frozen=True)
class Claim:
    """A file that has left the inbox, in a `folder` of its own that is called `key`."""

    key: str
    name: str
    folder: int
    found: os.stat_result

    def open(self) -> IO[bytes]:
        return _file(self.name, self.folder)


class Inbox:
    """Any number of these may be at work on one folder, so whatever is listed may be gone."""

    def __init__(self, top: int, taking: int) -> None:
        self._top, self._taking = top, taking
        os.close(os.open(_PROBE, os.O_RDONLY | _CREATE, 0o600, dir_fd=taking))
        # A share's clock may not be this host's.
        os.utime(taking)
        self._now = os.fstat(taking).st_ctime

    def _recent(self, moment: float) -> bool:
        return self._now - moment < QUIET

    def waiting(self) -> list[str]:
        return _names_in(self._top)

    def claim(self, name: str) -> None:
        """Leaves a folder, and a file that may not be whole yet."""
        found = os.lstat(name, dir_fd=self._top)
        # A copy may keep its old mtime, but nothing can set the ctime back.
        if stat.S_ISDIR(found.st_mode) or self._recent(found.st_ctime) or self._unfinished(name):
            return
        key = f"{timezone.localtime():%Y-%m-%d-%H%M%S}-{secrets.token_hex(4)}"
        with _made(key, self._taking) as folder:
            os.rename(name, name, src_dir_fd=self._top, dst_dir_fd=folder)

    def _unfinished(self, name: str) -> bool:
        # A browser keeps an empty file under the real name while it writes the other.
        for ending in _UNFINISHED:
            with suppress(OSError):
                if self._recent(os.lstat(name + ending, dir_fd=self._top).st_ctime):
                    return True
        # NFS denies every lease, and then a denial says nothing.
        return _lease_denied(name, self._top) and not _lease_denied(_PROBE, self._taking)

    def claimed(self) -> list[str]:
        return _names_in(self._taking)

    @contextmanager
    def holding(self, key: str) -> Iterator[Claim | None]:
        """None where a claim came to nothing, or a writer has come back to its file."""
        with _opened(key, self._taking) as folder:
            names = [name for name in _names_in(folder) if name != _note(key)]
            if not names:
                # Whoever is about to fill it finds it gone, and tries again at the next look.
                with suppress(OSError):
                    os.rmdir(key, dir_fd=self._taking)
                yield None
                return
            found = os.lstat(names[0], dir_fd=folder)
            # The claim itself changed the ctime. An mtime far ahead is only a wrong clock.
            written = abs(self._now - found.st_mtime) < QUIET
            yield None if written else Claim(key, names[0], folder, found)

    def put_away(self, claim: Claim, taken: bool, reason: str) -> None:
        now = os.lstat(claim.name, dir_fd=claim.folder)
        if (now.st_size, now.st_mtime_ns) != (claim.found.st_size, claim.found.st_mtime_ns):
            return
        # Not emptied first: another server may have written the same, and moved it already.
        made = os.open(_note(claim.key), os.O_WRONLY | _CREATE, 0o600, dir_fd=claim.folder)
        with os.fdopen(made, "wb") as note:
            with suppress(OSError):
                os.fchmod(note.fileno(), os.fstat(self._top).st_mode & 0o666)
            note.write(reason.encode())
            note.truncate()
            os.fsync(note.fileno())
        with _made(TAKEN if taken else REFUSED, self._top) as place:
            os.rename(claim.key, claim.key, src_dir_fd=self._taking, dst_dir_fd=place)


@contextmanager
def inbox_at(path: Path) -> Iterator[Inbox]:
    """The inbox in that folder.

    A missing one is not made: it may be a share that is not mounted.
    """
    with _opened(path) as top, _made(TAKING, top) as taking:
        yield Inbox(top, taking)


def _note(key: str) -> str:
    """With the claim's random part, so that no file can have the same name."""
    return f"reason-{key[-8:]}.txt"


def _names_in(folder: int) -> list[str]:
    with os.scandir(folder) as entries:
        return sorted(each.name for each in entries if not _passed_over(each.name))


def _passed_over(name: str) -> bool:
    name = name.lower()
    return name.startswith((".", "~$")) or name.endswith(_UNFINISHED) or name in _CLUTTER
