"""The pictures on a PDF page, and the lines drawn through its words."""

import ctypes
import math
from collections.abc import Iterable, Iterator
from typing import Any

import pypdfium2
from pypdfium2 import raw

Box = tuple[float, float, float, float]
# A band between the two, such as a wavy line, is a line only on top of taller letters.
_THIN_POINTS, _THICK_POINTS = 2.5, 8
# A path with more short strokes is a drawing, and only its long ones count.
_MOST_SHORT, _LONG_POINTS = 200, 10
_DASH_GAP_POINTS = 8
# A band is this many times as long as it is wide, unlike a bullet or a box to tick.
_OBLONG = 1.2
# How far apart, and how often at most, to look along a line for a letter under it.
_STEP_POINTS, _MOST_STEPS = 4, 500


def pictures_and_strikes(page: Any, letters: Any) -> tuple[list[Box], list[Box]]:
    pictures, lines, bands = [], [], []
    written: set[int] = set()
    for kind, box in _drawn(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, written):
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            pictures.append(box)
        elif _width(box) <= _THIN_POINTS:
            lines.append(box)
        elif _strikes(letters, box, written):
            bands.append(box)
    # Chromium draws each dot of a dotted line as an object of its own.
    struck = (box for box in _with_dashes_joined(lines) if _strikes(letters, box, written))
    return pictures, [*struck, *bands]


def _drawn(holder: Any, count: Any, get: Any, written: set[int]) -> Iterator[tuple[int, Box]]:
    """Pictures, paths and their strokes, where they land once any forms have moved them.

    `written` gains each text object as it is drawn.
    """
    for index in range(count(holder)):
        one = get(holder, index)
        kind = raw.FPDFPageObj_GetType(one)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            raw.FPDFPageObj_GetMatrix(one, matrix := raw.FS_MATRIX())
            move = pypdfium2.PdfMatrix.from_raw(matrix).on_rect
            inside = _drawn(one, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject, written)
            for inner, box in inside:
                yield inner, move(*box)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            boxes = [*_strokes(one)]
            long = [*filter(_is_long, boxes)]
            for box in long if len(boxes) - len(long) > _MOST_SHORT else boxes:
                yield kind, box
        elif kind == raw.FPDF_PAGEOBJ_TEXT:
            written.add(ctypes.addressof(one.contents))
        else:
            left, bottom, right, top = sides = [ctypes.c_float() for _ in range(4)]
            if raw.FPDFPageObj_GetBounds(one, *sides):
                yield kind, (left.value, bottom.value, right.value, top.value)


def _strokes(path: Any) -> Iterator[Box]:
    """Each straight line, with no width, and each filled or curved shape. pdfium has one box."""
    raw.FPDFPath_GetDrawMode(path, ctypes.c_int(), stroked := ctypes.c_int())
    raw.FPDFPageObj_GetMatrix(path, matrix := raw.FS_MATRIX())
    move, x, y = pypdfium2.PdfMatrix.from_raw(matrix).on_point, ctypes.c_float(), ctypes.c_float()
    shapes: list[list[tuple[float, float]]] = []
    curved = set()
    for index in range(raw.FPDFPath_CountSegments(path)):
        raw.FPDFPathSegment_GetPoint(segment := raw.FPDFPath_GetPathSegment(path, index), x, y)
        kind, end = raw.FPDFPathSegment_GetType(segment), move(x.value, y.value)
        if kind == raw.FPDF_SEGMENT_MOVETO or not shapes:
            shapes.append([])
        elif stroked.value and kind == raw.FPDF_SEGMENT_LINETO:
            yield around([shapes[-1][-1], end])
        elif kind == raw.FPDF_SEGMENT_BEZIERTO:
            curved.add(len(shapes) - 1)
        shapes[-1].append(end)
    whole = (shape for at, shape in enumerate(shapes) if not stroked.value or at in curved)
    yield from _with_dashes_joined(map(around, whole))


def _with_dashes_joined(boxes: Iterable[Box]) -> list[Box]:
    """A short shape that carries on from the one before, and is in line with it, is part of it."""
    lines: list[Box] = []
    for box in boxes:
        last = lines[-1] if lines else box
        both = around([last[:2], last[2:], box[:2], box[2:]])
        in_line = _width(both) <= _THIN_POINTS and _gap(box, last) <= _DASH_GAP_POINTS
        if lines and in_line and not _is_long(box):
            lines[-1] = both
        else:
            lines.append(box)
    return lines


def _gap(one: Box, other: Box) -> float:
    """Negative where they overlap."""
    return max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3])


def _width(box: Box) -> float:
    return min(box[2] - box[0], box[3] - box[1])


def _is_long(box: Box) -> bool:
    return max(box[2] - box[0], box[3] - box[1]) >= _LONG_POINTS


def around(points: list[tuple[float, float]]) -> Box:
    across, up = zip(*points, strict=True)
    return min(across), min(up), max(across), max(up)


def _strikes(letters: Any, box: Box, written: set[int]) -> bool:
    """Word processors save struck-out text as plain text with a thin line over it."""
    # On a page that is turned to be read, both run upwards. These are indexes: 0 is x, and 1 is y.
    across = int(box[3] - box[1] < box[2] - box[0])
    along = 1 - across
    length, width = box[along + 2] - box[along], _width(box)
    middle = box[across] + width / 2
    if width > _THICK_POINTS or length < (3 if width <= _THIN_POINTS else _OBLONG * width):
        return False
    # Most lines touch no letter, which one call tells. It takes the top before the bottom.
    if not raw.FPDFText_GetBoundedText(
        letters, box[0], box[3] + 0.1, box[2] + 0.1, box[1], None, 0
    ):
        return False
    steps = math.ceil(min(length / _STEP_POINTS, _MOST_STEPS))
    for step in range(steps):
        place = box[along] + length * (step + 0.5) / steps
        point = (place, middle, _STEP_POINTS, 0) if across else (middle, place, 0, _STEP_POINTS)
        index = raw.FPDFText_GetCharIndexAtPos(letters, *point)
        if index < 0 or not chr(raw.FPDFText_GetUnicode(letters, index)).isalnum():
            continue
        if round(abs(math.sin(raw.FPDFText_GetCharAngle(letters, index)))) == along:
            base = origin_of(letters, index)[across]
            tall = max((edge - base for edge in box_of(letters, index)[across::2]), key=abs)
            # Shading is drawn before its words, and a strike after them.
            words = ctypes.cast(raw.FPDFText_GetTextObject(letters, index), ctypes.c_void_p).value
            is_line = width <= _THIN_POINTS or (width <= 0.8 * abs(tall) and words in written)
            if tall and is_line and 0.2 < (middle - base) / tall < 0.8:
                return True
    return False


def box_of(letters: Any, index: int) -> Box:
    left, right, bottom, top = sides = [ctypes.c_double() for _ in range(4)]
    raw.FPDFText_GetCharBox(letters, index, *sides)
    return left.value, bottom.value, right.value, top.value


def origin_of(letters: Any, index: int) -> tuple[float, float]:
    raw.FPDFText_GetCharOrigin(letters, index, x := ctypes.c_double(), y := ctypes.c_double())
    return x.value, y.value
