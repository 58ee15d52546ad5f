"""What changes the look of a PDF page without being in its text. Only `pdf_child` uses this."""

import ctypes
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2
from pypdfium2 import raw

Box = tuple[float, float, float, float]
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
_THIN_POINTS = 2.5
# A path with more short strokes is a drawing, and only its long ones count.
_MOST_SHORT, _LONG_POINTS = 200, 10
_DASH_GAP_POINTS = 6
# Where along a line to look for a letter under it.
_SHARES = [tenths / 10 for tenths in range(1, 10)]


@dataclass
class Marks:
    """`added` are words with their height and left edge; `doubts` say what the page has."""

    text: str
    added: list[tuple[float, float, str]] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def marks_of(page: Any, letters: Any, stored: str) -> Marks:
    """Its `text` is `stored` with characters replaced one for one, so that their places hold."""
    marks = Marks(stored)
    for kind, box in _drawn(page.raw, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject):
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            marks.pictures.append(box)
        elif _strikes(letters.raw, box):
            words = letters.get_text_bounded(*box[:2], box[2] + 0.1, box[3] + 0.1).strip()[:60]
            marks.doubts.append(f'a line drawn through "{words}"')
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        if not raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN:
            _annotate(marks, annotation, page, letters)
        raw.FPDFPage_CloseAnnot(annotation)
    _part_raised_digits(marks, letters.raw)
    return marks


def _drawn(holder: Any, count: Any, get: Any) -> Iterator[tuple[int, Box]]:
    """Pictures, paths and their strokes, where they land once any forms have moved them."""
    for index in range(count(holder)):
        one = get(holder, index)
        kind = raw.FPDFPageObj_GetType(one)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            raw.FPDFPageObj_GetMatrix(one, matrix := raw.FS_MATRIX())
            move = pypdfium2.PdfMatrix.from_raw(matrix).on_rect
            for inner, box in _drawn(one, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject):
                yield inner, move(*box)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            boxes = [*_strokes(one)]
            long = [b for b in boxes if max(b[2] - b[0], b[3] - b[1]) >= _LONG_POINTS]
            yield from (
                (kind, b) for b in (long if len(boxes) - len(long) > _MOST_SHORT else boxes)
            )
        elif kind != raw.FPDF_PAGEOBJ_TEXT:
            left, bottom, right, top = sides = [ctypes.c_float() for _ in range(4)]
            if raw.FPDFPageObj_GetBounds(one, *sides):
                yield kind, (left.value, bottom.value, right.value, top.value)


def _strokes(path: Any) -> Iterator[Box]:
    """Each straight line, with no width, and each filled shape. pdfium has one box for them all."""
    raw.FPDFPath_GetDrawMode(path, ctypes.c_int(), stroked := ctypes.c_int())
    raw.FPDFPageObj_GetMatrix(path, matrix := raw.FS_MATRIX())
    move, x, y = pypdfium2.PdfMatrix.from_raw(matrix).on_point, ctypes.c_float(), ctypes.c_float()
    shapes: list[list[tuple[float, float]]] = []
    for index in range(raw.FPDFPath_CountSegments(path)):
        raw.FPDFPathSegment_GetPoint(segment := raw.FPDFPath_GetPathSegment(path, index), x, y)
        kind, end = raw.FPDFPathSegment_GetType(segment), move(x.value, y.value)
        if kind == raw.FPDF_SEGMENT_MOVETO or not shapes:
            shapes.append([])
        elif stroked.value and kind == raw.FPDF_SEGMENT_LINETO:
            yield _around([shapes[-1][-1], end])
        shapes[-1].append(end)
    if not stroked.value:
        yield from _with_dashes_joined(map(_around, shapes))


def _with_dashes_joined(boxes: Iterable[Box]) -> list[Box]:
    """A shape that carries on from the one before, and is in line with it, is part of it."""
    lines: list[Box] = []
    for box in boxes:
        last = lines[-1] if lines else box
        gap = max(box[0] - last[2], last[0] - box[2], box[1] - last[3], last[1] - box[3])
        both = _around([last[:2], last[2:], box[:2], box[2:]])
        thin = min(both[2] - both[0], both[3] - both[1]) <= _THIN_POINTS
        if lines and thin and gap <= _DASH_GAP_POINTS:
            lines[-1] = both
        else:
            lines.append(box)
    return lines


def _around(points: list[tuple[float, float]]) -> Box:
    across, up = zip(*points, strict=True)
    return min(across), min(up), max(across), max(up)


def _strikes(letters: Any, box: Box) -> bool:
    """Word processors save struck-out text as plain text with a thin line over it."""
    # On a page that is turned to be read, both run upwards. These are indexes: 0 is x, and 1 is y.
    across = int(box[3] - box[1] < box[2] - box[0])
    along = 1 - across
    length, middle = box[along + 2] - box[along], (box[across] + box[across + 2]) / 2
    if box[across + 2] - box[across] > _THIN_POINTS or length < 3:
        return False
    for share in _SHARES:
        place = box[along] + length * share
        point = (place, middle, 4, 0) if across else (middle, place, 0, 4)
        index = raw.FPDFText_GetCharIndexAtPos(letters, *point)
        if index < 0 or not chr(raw.FPDFText_GetUnicode(letters, index)).isalnum():
            continue
        if round(abs(math.sin(raw.FPDFText_GetCharAngle(letters, index)))) == along:
            base = _origin(letters, index)[across]
            tall = max((edge - base for edge in _box(letters, index)[across::2]), key=abs)
            if tall and 0.2 < (middle - base) / tall < 0.8:
                return True
    return False


def _box(letters: Any, index: int) -> Box:
    left, right, bottom, top = sides = [ctypes.c_double() for _ in range(4)]
    raw.FPDFText_GetCharBox(letters, index, *sides)
    return left.value, bottom.value, right.value, top.value


def _origin(letters: Any, index: int) -> tuple[float, float]:
    raw.FPDFText_GetCharOrigin(letters, index, x := ctypes.c_double(), y := ctypes.c_double())
    return x.value, y.value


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
        return upright(at, _origin(letters, index(at)))

    def right_edge(at: int) -> float:
        box = _box(letters, index(at))
        return max(upright(at, corner)[0] for corner in (box[:2], box[2:]))

    def parted(figure: re.Match[str]) -> str:
        ends = figure.start(), figure.end() - 1
        if len({_origin(letters, index(at))[1] for at in ends}) == 1:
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
        yield _around([(getattr(quad, f"x{at}"), getattr(quad, f"y{at}")) for at in "1234"])


def _erase(marks: Marks, letters: Any, boxes: list[Box]) -> str:
    """Blanks the characters whose middles lie in a box, and returns them."""
    text, erased = list(marks.text), ""
    for at, character in enumerate(text):
        index = raw.FPDFText_GetCharIndexFromTextIndex(letters, at)
        left, bottom, right, top = _box(letters, index)
        x, y = (left + right) / 2, (bottom + top) / 2
        if character not in "\r\n" and any(a <= x <= c and b <= y <= d for a, b, c, d in boxes):
            text[at], erased = " ", erased + character
    marks.text = "".join(text)
    return erased.strip()
