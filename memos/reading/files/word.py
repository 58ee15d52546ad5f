"""The text of a Word document."""

import io
from collections.abc import Iterator
from typing import Any

from memos.reading import zips
from memos.reading.result import Refused
from memos.reading.sizes import MAX_BYTES

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_CHARACTERS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "p": "\n", "tr": "\n"}
# Text that was moved away, and the second copy of a text box kept for old versions of Word.
_HIDDEN = ("}moveFrom", "}del", "}Fallback", "}pPr")


def text_of(data: bytes) -> str:
    if zips.is_zip(data):
        raise Refused("zip", "The file is a zip. Use bulk import to read the memos in it.")
    if zips.WORD_PART not in zips.office_parts(data, 3 * MAX_BYTES):
        raise Refused("not_a_memo", "The file is a spreadsheet, not a memo.")
    import docx

    try:
        document = docx.Document(io.BytesIO(data))
        # The memo's number often stands in the page header.
        headers = [
            header.part.element
            for section in list(document.sections)[:1]
            for header in (section.first_page_header, section.header)
            if not header.is_linked_to_previous
        ]
        return "".join(text for part in (*headers, document.element) for text in _texts(part))
    except Exception as problem:
        raise Refused("damaged", "The Word document is damaged.") from problem


def _texts(element: Any) -> Iterator[str]:
    """python-docx's own `text` leaves out text boxes, content controls and tracked insertions."""
    for child in element:
        tag = str(child.tag)
        if tag == f"{_W}t":
            yield child.text or ""
        elif not tag.endswith(_HIDDEN):
            yield from _texts(child)
            yield _CHARACTERS.get(tag.removeprefix(_W), "")
