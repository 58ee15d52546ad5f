"""Bytes to text, whatever saved them."""

import codecs
import re
from contextlib import suppress

import webencodings

from adjustments.findings import Finding, error, warning

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_ADVICE = "Save the original as UTF-8 and upload it again."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")
_UTF8_SEQUENCE = re.compile(rb"\xe2\x80[\x80-\xbf]|\xc2\xa0")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_COMMENT = re.compile(rb"(?s)<!--.*?-->")
_DECLARED = re.compile(
    rb"(?i)<(?:meta\b[^<>]{0,200}?charset|\?xml[^<>]{0,80}?encoding)\s*=\s*[\"']?\s*([\w:.-]+)"
)
# Browsers take these labels for the wider page that Windows has under the same name.
_WIDER = {"gbk": "gb18030", "shift_jis": "cp932", "euc-kr": "cp949", "big5": "big5hkscs"}
# Windows's punctuation, after a tool has converted it as Latin-1. U+0085 is also a line end.
_WINDOWS_CONTROL = re.compile(r"[\x80\x82-\x84\x86-\x8c\x8e\x91-\x9c\x9e\x9f]")
_LOST = re.compile(r"(?<=[\w$])\ufffd+(?=\w)|(?<=\d)\ufffd|\ufffd(?=\d)")
# Windows's Western page comes first: its other pages write punctuation the same way.
_LIKELY = ("cp1252", "mac-roman", "cp850", "cp437", "cp932", "gbk", "cp949", "big5", "euc-jp")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp866", "koi8-r")
_SMALL, _CAPITAL = "ß-ïñ-öø-üœšž", "À-ÏÑÓÔÖØ-ÜŒŠŽ"
_LETTER = f"A-Za-z{_SMALL}{_CAPITAL}"
_IN_PLACE = re.compile(
    "|".join(
        (
            "[–—―‐−－’\xa0\u3000\xad×→]",
            "[•·§¶†‡®™©°±÷…“”‘](?<![a-z].(?=[a-z]))(?<![A-Za-z][•·])",
            r"[£€¥](?=\s?\d)|[¢¼½¾](?<=[\d ].)(?![A-Za-z])|[¹²³](?![A-Za-z])",
            f"[{_SMALL}](?<![A-Z]{{2}}.)(?:(?<=[A-Za-z].)(?!\\d)|(?<![\\d{_SMALL}].)(?=[a-z]))",
            f"[{_CAPITAL}](?:(?<=[A-Z].)(?![a-z\\d])|(?<![{_LETTER}\\d.,:].)(?=[A-Za-z]))",
            # The second of two accents together, as in "ção".
            f"[{_SMALL}](?<=[a-z][{_SMALL}].)",
        )
    )
)
# These would be other letters on a neighbouring page.
_ACCENTED = re.compile(f"[{_SMALL}{_CAPITAL}]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")


def decode(data: bytes) -> str:
    """The text, with every line end as `\\n`. Bytes that make no character become U+FFFD."""
    return decode_checked(data)[0]


def decode_checked(data: bytes, label: str | None = None) -> tuple[str, tuple[Finding, ...]]:
    """The text, and any doubt of it. `label` is the charset that a mail gives for it."""
    text, doubts = _characters(data, label)
    if not text.isascii():
        text = _WINDOWS_CONTROL.sub(_as_windows, text.lstrip("\ufeff"))
        if not doubts and "\ufffd" in text and (lost := _LOST.search(text)):
            doubts = (error("encoding", f"A character is lost in {_around(lost)}. {_ADVICE}"),)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), doubts


def is_binary(text: str) -> bool:
    """Whether decoded bytes were never text. Extraction tools leave a few control characters."""
    sample = text[:_SAMPLE].rstrip("\0") or text[:_SAMPLE]
    return len(_CONTROL.findall(sample)) > len(sample) / 25


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero beside nearly every Latin letter.
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) * 0.7 and low.count(0) < len(low) * 0.1:
            return encoding
    return None


def _characters(data: bytes, label: str | None) -> tuple[str, tuple[Finding, ...]]:
    if marked := marked_encoding(data):
        return data.decode(marked, "replace"), ()
    declared = _DECLARED.search(_COMMENT.sub(b"", data[:_SAMPLE]))
    # A page whose own label could be read as ASCII is not in UTF-16, whatever it says.
    own = declared[1].decode() if declared and b"16" not in declared[1][3:6] else None
    # Text in an old page is next to never valid UTF-8, while editors often leave an old label.
    first = [] if data.isascii() else ["utf-8"]
    seven_bit = "iso-2022-jp" if b"\x1b$B" in data else None
    for name in filter(None, (*first, label, own, seven_bit, "ascii")):
        with suppress(LookupError, ValueError):
            return _as_labelled(data, name) if name in (label, own) else data.decode(name), ()
    return _undeclared(data)


def _as_labelled(data: bytes, label: str) -> str:
    known = webencodings.lookup(label)
    if not known or known.name == "replacement":
        # Mail programs know a few that browsers do not, such as UTF-7 and the DOS pages.
        return data.decode(label)
    return data.decode(_WIDER.get(known.name, known.codec_info.name))


def _undeclared(data: bytes) -> tuple[str, tuple[Finding, ...]]:
    as_utf8 = data.decode("utf-8", "replace")
    wide = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if _UTF8_SEQUENCE.search(data) or wide > 3 * as_utf8.count("\ufffd"):
        # UTF-8 with a few bytes pasted in from Windows keeps both.
        text = _STRAY_BYTE.sub(_as_windows, data.decode("utf-8", "surrogateescape"))
        sure = not _out_of_place(text)
    else:
        text, sure = _guess(data)
    unknown = "The file does not say which code page (character encoding) it is in"
    if not sure:
        odd = _out_of_place(text) or re.search(r"[^\x00-\x7f]|$", text)
        return text, (error("encoding", f"{unknown}, and {_around(odd)} may be wrong. {_ADVICE}"),)
    if letter := _ACCENTED.search(text):
        return text, (warning("encoding", f"{unknown}. Check the accents in {_around(letter)}."),)
    return text, ()


def _out_of_place(text: str) -> re.Match[str] | None:
    """The first character that suggests the wrong code page."""
    found = _NOT_ASCII.finditer(text)
    return next((one for one in found if not _IN_PLACE.match(text, one.start())), None)


def _guess(data: bytes) -> tuple[str, bool]:
    """The text, and whether it is the only likely one.

    Statistical detection misjudges English with a few dashes in it. So each page is tried, and
    kept only if every character that it gives stands where English would put it.
    """
    fitting: dict[str, None] = {}
    for page in _LIKELY:
        text = data.decode(page, "replace")
        if not _out_of_place(text):
            if page == _LIKELY[0]:
                return text, True
            fitting.setdefault(text)
    if fitting:
        alike = {re.sub("[–—―‐−－]", "-", text) for text in fitting}
        return next(iter(fitting)), len(alike) == 1
    page, sample = _LIKELY[0], data[:4096]
    if sum(byte > 127 for byte in sample) > len(sample) / 5:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=[page, *_OTHERS, "cp932", "gbk", "cp949"]).best()
        page = best.encoding if best else page
    return data.decode(page, "replace"), False


def _as_windows(found: re.Match[str]) -> str:
    return bytes([ord(found[0]) & 0xFF]).decode("cp1252", "replace")


def _around(found: re.Match[str] | None) -> str:
    near = found.string[max(0, found.start() - 15) : found.end() + 15] if found else ""
    return '"' + " ".join(_CONTROL.sub("?", near).split()) + '"'
