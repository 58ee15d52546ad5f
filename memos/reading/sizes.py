"""How much the reader takes on."""

from memos.reading.result import UnreadableFile

MEGABYTE = 1024 * 1024
MAX_BYTES = 20 * MEGABYTE
MAX_PAGES = 200
# Of a memo's text: 5,000 for each of those pages.
MAX_CHARACTERS = 1_000_000
# Of a web page or a Word document, whose elements are all held at once.
MAX_TAGS = 200_000
MAX_ENTRIES = 10_000
MAX_UNPACKED = 2048 * MEGABYTE


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableFile(
            "too_large", f"The file is too large: the limit is {MAX_BYTES // MEGABYTE} MB."
        )


def check_text(text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise UnreadableFile(
            "too_large",
            f"The text is too long for a memo: the limit is {MAX_CHARACTERS:,} characters.",
        )


def check_tags(count: int) -> None:
    if count > MAX_TAGS:
        raise UnreadableFile(
            "too_large", f"The document is too long for a memo: the limit is {MAX_TAGS:,} tags."
        )
