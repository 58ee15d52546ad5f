"""Any file to a reading. What a file is comes from its content, never from its name."""

import logging
from contextlib import suppress
from dataclasses import replace

import puremagic

from adjustments.findings import error, errors_in
from memos.reading import zips
from memos.reading.decoding import decode_checked, is_binary
from memos.reading.display import plain
from memos.reading.display.shown import Shown, unread
from memos.reading.files import mail, pdf, word
from memos.reading.result import Reading, UnreadableFile
from memos.reading.sizes import MAX_BYTES, check_size
from memos.reading.tables import OLD_OFFICE

__all__ = ["MAX_BYTES", "read_file", "unpack"]

logger = logging.getLogger(__name__)

_IMAGES = {f"image/{kind}" for kind in ("png", "jpeg", "tiff", "gif", "webp", "bmp", "x-ms-bmp")}
_SCANNED = error(
    "scanned",
    "The text was recognised from a scan, which can mistake one digit for another. Compare every "
    "figure and date with the original.",
)


def read_file(data: bytes, name: str = "") -> Reading:
    """Raises `UnreadableFile`, and nothing else, where the file cannot be read as one memo."""
    try:
        check_size(len(data))
        return _read_mail(data, name) if mail.is_mail(data) else _read_document(data)
    except UnreadableFile:
        raise
    except Exception as problem:
        logger.exception("The reader failed on %r", name)
        raise UnreadableFile(
            "reader_failed", "The reader failed on this file. Type the memo in by hand."
        ) from problem


def unpack(data: bytes, name: str) -> list[tuple[str, bytes]]:
    """The memos attached to a mail, by name. Any other file, or a mail with none, is itself."""
    if len(data) > MAX_BYTES or not mail.is_mail(data):
        return [(name, data)]
    try:
        return _attached_memos(mail.open_mail(data)) or [(name, data)]
    except UnreadableFile:
        return [(name, data)]


def _read_text(shown: Shown) -> Reading:
    # Imported here: compiling its patterns would slow the start of every process of the site.
    from memos.reading.parse import read_text

    reading = read_text(shown.text)
    return replace(reading, doubts=(*shown.doubts, *reading.doubts))


def _attached_memos(message: mail.Mail) -> list[tuple[str, bytes]]:
    """Attachments that cannot be opened count too, so that their refusal is seen."""
    memos = []
    for name, content in message.attachments:
        try:
            _read_document(content)
        except UnreadableFile as refusal:
            if refusal.code in ("not_a_memo", "binary", "empty"):
                continue
        memos.append((name, content))
    return memos


def _read_mail(data: bytes, name: str) -> Reading:
    message = mail.open_mail(data)
    memos = message.attachments
    if len(memos) > 1 or message.body.text:
        memos = _attached_memos(message)
    if len(memos) > 1:
        raise UnreadableFile(
            "several_memos", f"The mail holds {len(memos)} memos. Use bulk import to read them all."
        )
    reading = _read_document(memos[0][1]) if memos else _read_text(message.body)
    return replace(reading, media_type="message/rfc822")


def _paged_type(data: bytes) -> str | None:
    if b"%PDF-" in data[:1024] and not data.startswith(zips.SIGNATURES):
        return "application/pdf"
    # Every picture has a zero early on. Text may open as one does: "BMY" as a bitmap.
    if b"\0" not in data[:64]:
        return None
    with suppress(puremagic.PureError):
        matches = puremagic.magic_string(data)
        return next((one.mime_type for one in matches if one.mime_type in _IMAGES), None)
    return None


def draw_page(data: bytes, number: int = 0) -> tuple[int, bytes]:
    """The count of pages in a PDF or scan, even one in a mail, and that page as a PNG.

    Any other file, or one that cannot be drawn, has no pages.
    """
    [(_, data), *_] = unpack(data, "")
    with suppress(UnreadableFile):
        if media_type := _paged_type(data):
            return pdf.draw(data, media_type.startswith("image/"), number)
    return 0, b""


def _read_document(data: bytes) -> Reading:
    if media_type := _paged_type(data):
        return _read_pages(data, media_type)
    if data.startswith(zips.SIGNATURES):
        return _read_word(data)
    if data.startswith(OLD_OFFICE):
        raise UnreadableFile(
            "encrypted" if "EncryptedPackage".encode("utf-16-le") in data else "unsupported",
            "The file is an encrypted or old Office document (.doc, .xls, .msg). Save it as PDF, "
            ".docx or .eml, without a password.",
        )
    text, doubts = decode_checked(data)
    if not text.strip():
        raise UnreadableFile("empty", "The file is empty.")
    if is_binary(text):
        raise UnreadableFile("binary", "The file is binary data, not a PDF, a document or text.")
    if text.startswith("{\\rtf"):
        raise UnreadableFile("unsupported", "The file is RTF. Save it as PDF, .docx or plain text.")
    reading = _read_text(Shown(text, doubts))
    return replace(reading, media_type=plain.media_type(text))


def _read_word(data: bytes) -> Reading:
    if zips.is_zip(data):
        raise UnreadableFile("zip", "The file is a zip. Use bulk import to read the memos in it.")
    package = zips.open_package(data)
    if package.kind(3 * MAX_BYTES) != "word":
        raise UnreadableFile("not_a_memo", "The file is a spreadsheet or slides, not a memo.")
    return replace(_read_text(word.show(package)), media_type=word.MEDIA_TYPE)


def _read_pages(data: bytes, media_type: str) -> Reading:
    texts, scanned, marks = pdf.extract(data, is_image=media_type.startswith("image/"))
    reading = _best_reading(texts)
    doubts = (*[_SCANNED] * scanned, *map(unread, marks), *reading.doubts)
    return replace(reading, doubts=doubts, media_type=media_type)


def _best_reading(texts: list[str]) -> Reading:
    """Of several renderings of one memo, the first with no error, or else the first that reads."""
    readings = []
    refusal = UnreadableFile("not_a_memo", "The file is not a memo: it holds no text.")
    lines = ([*filter(None, map(str.strip, text.splitlines()))] for text in texts)
    if len(set(map(tuple, lines))) == 1 and texts[0].strip():
        return _read_text(Shown(texts[0]))
    for text in texts:
        try:
            readings.append(_read_text(Shown(text)))
        except UnreadableFile as problem:
            refusal = problem
            continue
        # A rendering that loses the terms altogether has no errors either.
        if not errors_in(readings[-1].findings) and (readings[-1].memo.series or not readings[:-1]):
            return readings[-1]
    if not readings:
        raise refusal
    return readings[0]
