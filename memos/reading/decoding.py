"""Bytes to text, in the encodings that people save English in."""

import math
import re

from adjustments.findings import Finding, error

# With more to choose from, the library misjudges English that has a few dashes in it.
ENCODINGS = ["utf_8", "cp1252"]
# Nearly any bytes are valid in these, but English in them has a zero beside every letter.
WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be"]
# Mail programs give these labels to text that is really in Windows-1252.
_LOOSE_LABELS = (None, "us-ascii", "iso-8859-1", "utf-8", "unknown-8bit")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")
_UNKNOWN = error(
    "encoding",
    "The file is not in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8, or as PDF.",
)


def encoding_of(data: bytes, label: str | None = None) -> str | None:
    """The encoding that fits the bytes, if any does. `label` is the one that a mail names."""
    # Imported here: every process of the site loads this module, and most read no file.
    from charset_normalizer import from_bytes

    usual = ENCODINGS + WIDE_ENCODINGS if b"\0" in data else ENCODINGS
    choices = usual if label in _LOOSE_LABELS else [str(label)]
    fits = from_bytes(data, cp_isolation=choices, threshold=math.inf, preemptive_behaviour=False)
    # The library's own ranking would read UTF-8's "½" as two Windows characters.
    utf8 = (fit for fit in fits if fit.encoding == "utf_8" and not is_binary(str(fit)))
    best = next(utf8, fits.best())
    return best.encoding if best else None


def decode_checked(data: bytes, label: str | None = None) -> tuple[str, tuple[Finding, ...]]:
    """The text with every line end as `\\n`, and an error where no encoding fits."""
    encoding = encoding_of(data, label)
    text = data.decode(encoding or "utf_8", "replace").lstrip("\ufeff")
    return re.sub(r"\r\r?\n|\r", "\n", text), () if encoding else (_UNKNOWN,)


def decode(data: bytes) -> str:
    """The text alone. Bytes that make no character become U+FFFD."""
    return decode_checked(data)[0]


def is_binary(text: str) -> bool:
    """Whether decoded bytes were never text. Extraction tools leave a few control characters."""
    sample = text[:4096].rstrip("\0") or text[:4096]
    return len(_CONTROL.findall(sample)) > len(sample) / 25
