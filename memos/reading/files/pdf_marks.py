"""What changes the look of a PDF page without being in its text. Only `pdf_child` uses this."""

import ctypes
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pypdfium2 import raw

if TYPE_CHECKING or __package__:
    from memos.reading.files.pdf_shapes import Box, around, box_of, origin_of, pictures_and_strikes
else:  # `pdf_child` runs as a script.
    from pdf_shapes import Box, around, box_of, origin_of, pictures_and_strikes

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_HARMLESS = (
    raw.FPDF_ANNOT_LINK,
    raw.FPDF_ANNOT_POPUP,
    raw.FPDF_ANNOT_HIGHLIGHT,
    raw.FPDF_ANNOT_UNDERLINE,
    raw.FPDF_ANNOT_SQUIGGLY,
)
_TYPED = {raw.FPDF_ANNOT_WIDGET: "a filled form field", raw.FPDF_ANNOT_FREETEXT: "typed-on text"}
_FIGURE = re.compile(r"\d[\d.,]*\d")
# pdfium may start a new line or word at a raised mark.
_SET_APART = re.compile(r"(?:\r\n(?<=\S\r\n)| (?<=\d ))(\d{1,2})\b")


@dataclass
class Marks:
    """`added` are words with their height and left edge; `doubts` say what the page has."""

    text: str
    added: list[tuple[float, float, str]] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def marks_of(page: Any, letters: Any, stored: str) -> Marks:
    """Its `text` is `stored` with characters replaced one for one, so that their places hold."""
    pictures, strikes = pictures_and_strikes(page.raw, letters.raw)
    marks = Marks(stored, pictures=pictures)
    for box in strikes:
        words = letters.get_text_bounded(*box[:2], box[2] + 0.1, box[3] + 0.1).strip()[:60]
        marks.doubts.append(f'a line drawn through "{words}"')
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        if not raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            _annotate(marks, annotation, page, letters)
        raw.FPDFPage_CloseAnnot(annotation)
    _part_raised_digits(marks, letters.raw)
    return marks


def _part_raised_digits(marks: Marks, letters: Any) -> None:
    """A footnote's mark is stored as one more digit of the figure before it."""
    # Places differ only where the text lacks a character of the page, or pairs two into one.
    same = raw.FPDFText_CountChars(letters) == len(marks.text)

    def index(at: int) -> int:
        return at if same else int(raw.FPDFText_GetCharIndexFromTextIndex(letters, at))

    def upright(at: int, point: tuple[float, float]) -> tuple[float, float]:
        """As if the page were turned until this character's line was level."""
        raw.FPDFText_GetMatrix(letters, index(at), matrix := raw.FS_MATRIX())
        along = complex(matrix.a, matrix.b) * raw.FPDFText_GetFontSize(letters, index(at)) or 1
        turned = complex(*point) * abs(along) / along
        return turned.real, turned.imag

    def origin(at: int) -> tuple[float, float]:
        return upright(at, origin_of(letters, index(at)))

    def right_edge(at: int) -> float:
        box = box_of(letters, index(at))
        return max(upright(at, corner)[0] for corner in (box[:2], box[2:]))

    def parted(figure: re.Match[str]) -> str:
        ends = figure.start(), figure.end() - 1
        if len({origin_of(letters, index(at))[1] for at in ends}) == 1:
            return figure[0]  # As nearly all are, and turning them would slow every PDF.
        (left, line), (right, last) = map(origin, ends)
        if last - line < 1 or right - left < 1:
            return figure[0]
        level = [origin(at)[1] - line < 1 for at in range(*figure.span())].index(False)
        if figure.string[figure.start() - 1] == "$" and len(figure[0]) - level == 2:
            marks.doubts.append(f'raised digits in "${figure[0]}", which may be cents')
        return f"{figure[0][:level]}*".ljust(len(figure[0]))

    def rejoined(mark: re.Match[str]) -> str:
        (_, line), (left, height) = origin(mark.start() - 1), origin(mark.start(1))
        if 1 <= height - line < 9 and -1 < left - right_edge(mark.start() - 1) < 5:
            return "*".ljust(len(mark[0]))
        return mark[0]

    marks.text = _SET_APART.sub(rejoined, _FIGURE.sub(parted, marks.text))


def _annotate(marks: Marks, annotation: Any, page: Any, letters: Any) -> None:
    kind = raw.FPDFAnnot_GetSubtype(annotation)
    if kind in _HARMLESS:
        return
    raw.FPDFAnnot_GetRect(annotation, rect := raw.FS_RECTF())
    left, right = sorted((rect.left, rect.right))
    bottom, top = sorted((rect.bottom, rect.top))
    if kind == raw.FPDF_ANNOT_STRIKEOUT:
        boxes = list(_quads(annotation)) or [(left, bottom, right, top)]
        marks.doubts.append(f'a strike-out annotation over "{_erase(marks, letters, boxes)[:60]}"')
        return
    if kind == raw.FPDF_ANNOT_WIDGET:
        # The value may belong to a parent field, which only the form knows.
        words = _string(raw.FPDFAnnot_GetFormFieldValue, page.formenv, annotation)
        words = words or _string(raw.FPDFAnnot_GetStringValue, annotation, b"V")
        if words in ("", "Off"):
            return
    else:
        words = _string(raw.FPDFAnnot_GetStringValue, annotation, b"Contents")
    if kind in _TYPED:
        marks.added.append((max(bottom + 3, top - 12), left, words))
    what = _TYPED.get(kind, "a note, stamp or drawing")
    marks.doubts.append(f'{what} ("{words[:60]}")' if words else what)


def _string(getter: Any, *arguments: Any) -> str:
    size = getter(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    getter(*arguments, buffer, size)
    return " ".join(bytes(buffer)[:-2].decode("utf-16-le", "replace").split())


def _quads(annotation: Any) -> Iterator[Box]:
    for index in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
        raw.FPDFAnnot_GetAttachmentPoints(annotation, index, quad := raw.FS_QUADPOINTSF())
        yield around([(getattr(quad, f"x{at}"), getattr(quad, f"y{at}")) for at in "1234"])


def _erase(marks: Marks, letters: Any, boxes: list[Box]) -> str:
    """Blanks the characters whose middles lie in a box, and returns them."""
    text, erased = list(marks.text), ""
    for at, character in enumerate(text):
        index = raw.FPDFText_GetCharIndexFromTextIndex(letters, at)
        left, bottom, right, top = box_of(letters, index)
        x, y = (left + right) / 2, (bottom + top) / 2
        if character not in "\r\n" and any(a <= x <= c and b <= y <= d for a, b, c, d in boxes):
            text[at], erased = " ", erased + character
    marks.text = "".join(text)
    return erased.strip()
