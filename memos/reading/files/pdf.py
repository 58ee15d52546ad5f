"""PDFs and scans, read in a child process so that one that hangs or crashes harms nothing."""

import atexit
import base64
import contextlib
import json
import os
import signal
import socket
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

from memos.reading.result import UnreadableFile
from memos.reading.sizes import MAX_PAGES

TEXT_SECONDS = 20.0
SCANNED_PAGE_SECONDS = 90.0
KEPT_WARM = 2
CHILD = Path(__file__).with_name("pdf_child.py")


class _Child:
    def __init__(self) -> None:
        self.socket, theirs = socket.socketpair()
        with theirs:
            # A session of its own, so that one signal also ends a tesseract that it started.
            self.process = subprocess.Popen(
                [sys.executable, CHILD, str(os.getpid()), str(MAX_PAGES)],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        self.replies = self.socket.makefile("rb")

    def ask(self, data: bytes, is_image: bool, page: int) -> dict[str, Any]:
        self.socket.settimeout(TEXT_SECONDS)
        self.socket.sendall(struct.pack("!?hI", is_image, page, len(data)))
        self.socket.sendall(data)
        while "scanning" in (reply := dict(json.loads(self.replies.readline()))):
            self.socket.settimeout(SCANNED_PAGE_SECONDS)
        return reply

    def stop(self) -> None:
        if self.process.poll() is None:
            with contextlib.suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.replies.close()
        self.socket.close()


# A thread takes a child out of the list while it uses it, so no two ever share one.
_idle: list[_Child] = []
os.register_at_fork(after_in_child=_idle.clear)


@atexit.register
def stop_children() -> None:
    while _idle:
        _idle.pop().stop()


def _take() -> _Child:
    with contextlib.suppress(IndexError):
        while (child := _idle.pop()).process.poll() is not None:
            child.stop()
        return child
    return _Child()


def extract(data: bytes, is_image: bool = False) -> tuple[list[str], bool, list[str]]:
    """The text by position and in stored order, whether any came from a scan, and any doubts."""
    reply = _ask(data, is_image, -1)
    return reply["texts"], reply["scanned"], reply["doubts"]


def draw(data: bytes, is_image: bool, page: int = 0) -> tuple[int, bytes]:
    """The count of pages, and that one as a PNG. It is empty where there is no such page."""
    reply = _ask(data, is_image, min(page, MAX_PAGES + 1))
    return reply["pages"], base64.b64decode(reply["picture"])


def _ask(data: bytes, is_image: bool, page: int) -> dict[str, Any]:
    child, reply = _take(), None
    try:
        reply = child.ask(data, is_image, page)
    except TimeoutError as problem:
        raise UnreadableFile(
            "reader_hung", "The PDF reader hung on this file and was stopped. It may be damaged."
        ) from problem
    except (OSError, ValueError) as problem:
        raise UnreadableFile(
            "reader_crashed", "The PDF reader crashed on this file. It may be damaged."
        ) from problem
    finally:
        if reply is None or len(_idle) >= KEPT_WARM:
            child.stop()
        else:
            _idle.append(child)
    if "refused" in reply:
        raise UnreadableFile(*reply["refused"])
    return reply
