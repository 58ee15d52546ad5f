"""Bytes to text, whatever saved them."""

import codecs
import re

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_ASCII = bytes(range(128))
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")
_UTF8_SEQUENCE = re.compile(rb"\xe2\x80[\x80-\xbf]|\xc2\xa0")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_DECLARED = re.compile(
    rb"(?i)charset=[\"']?((?:windows-|cp)125[0-8]|gbk|gb2312|shift_jis|euc-kr|cp9(?:32|49))\b"
)
# A Macintosh dash or apostrophe, where Windows would have a lone capital with an accent.
_MAC_PUNCTUATION = re.compile(rb" [\xd0\xd1] |[a-z]\xd5[s ]")


def decode(data: bytes) -> str:
    """The text, with every line end as `\\n`. Bytes that make no character become U+FFFD."""
    marked = _marked_encoding(data)
    text = data.decode(marked or "utf-8", "replace")
    if not marked and "\ufffd" in text:
        text = _legacy(data, text)
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_binary(text: str) -> bool:
    """Whether decoded bytes were never text. Extraction tools leave a few control characters."""
    sample = text[:_SAMPLE].rstrip("\0") or text[:_SAMPLE]
    return len(_CONTROL.findall(sample)) > len(sample) / 25


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero beside nearly every Latin letter.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) * 0.7 and low.count(0) < len(low) * 0.1:
            return encoding
    return None


def _legacy(data: bytes, as_utf8: str) -> str:
    # UTF-8 with a few bytes pasted in from Windows keeps both.
    bad = as_utf8.count("\ufffd")
    if (
        _UTF8_SEQUENCE.search(data)
        or len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 3 * bad
    ):
        escaped = data.decode("utf-8", "surrogateescape")
        return _STRAY_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), escaped
        )
    return data.decode(_code_page(data), "replace")


def _code_page(data: bytes) -> str:
    if declared := _DECLARED.search(data, 0, _SAMPLE):
        return declared[1].decode()
    if b" \xa8C " in data:
        # The Chinese page's dash, which takes two bytes.
        return "gbk"
    if _MAC_PUNCTUATION.search(data):
        return "mac-roman"
    # Detection misjudges English with a few dashes in it, which Windows pages all write alike.
    sample = data[:_SAMPLE]
    if len(sample.translate(None, _ASCII)) < len(sample) / 5:
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"
