"""How much the reader takes on."""

from memos.reading.result import UnreadableFile

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_PAGES = 200
MAX_ENTRIES = 10_000
MAX_UNPACKED = 2048 * MEGABYTE


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableFile(
            "too_large", f"The file is too large: the limit is {MAX_BYTES // MEGABYTE} MB."
        )
