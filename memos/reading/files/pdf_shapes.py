"""The pictures on a PDF page, and the straight lines drawn through its words."""

import ctypes
from collections.abc import Iterator
from typing import Any

import pypdfium2
from pypdfium2 import raw

Box = tuple[float, float, float, float]
# In points: how thick and how short a strike can be, and how often to look for a letter under it.
_THICKEST, _SHORTEST, _STEP = 4.5, 3, 4
_MAX_STEPS = 500


def pictures_and_strikes(page: Any, letters: Any) -> tuple[list[Box], list[Box]]:
    drawn = [*_drawn(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject)]
    pictures = [box for kind, box in drawn if kind == raw.FPDF_PAGEOBJ_IMAGE]
    paths = (box for kind, box in drawn if kind == raw.FPDF_PAGEOBJ_PATH)
    return pictures, [box for box in paths if _strikes(letters, box)]


def _drawn(holder: Any, count: Any, get: Any) -> Iterator[tuple[int, Box]]:
    """The kind and box of all but text, where it lands once any forms have moved it."""
    for index in range(count(holder)):
        one = get(holder, index)
        kind = raw.FPDFPageObj_GetType(one)
        if kind == raw.FPDF_PAGEOBJ_FORM:
            raw.FPDFPageObj_GetMatrix(one, matrix := raw.FS_MATRIX())
            move = pypdfium2.PdfMatrix.from_raw(matrix).on_rect
            for inner, box in _drawn(one, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject):
                yield inner, move(*box)
        elif kind != raw.FPDF_PAGEOBJ_TEXT:
            left, bottom, right, top = sides = [ctypes.c_float() for _ in range(4)]
            if raw.FPDFPageObj_GetBounds(one, *sides):
                yield kind, (left.value, bottom.value, right.value, top.value)


def _strikes(letters: Any, box: Box) -> bool:
    """Whether it is a thin level line through the middle of a letter, as Word prints a strike."""
    left, bottom, right, top = box
    if top - bottom > _THICKEST or right - left < _SHORTEST:
        return False
    # Most lines touch no letter, which one call tells.
    if not raw.FPDFText_GetBoundedText(letters, left, top + 0.1, right + 0.1, bottom, None, 0):
        return False
    middle, steps = (bottom + top) / 2, int(min((right - left) / _STEP + 1, _MAX_STEPS))
    for step in range(steps):
        across = left + (right - left) * (step + 0.5) / steps
        index = raw.FPDFText_GetCharIndexAtPos(letters, across, middle, _STEP, 0)
        if index >= 0 and chr(raw.FPDFText_GetUnicode(letters, index)).isalnum():
            baseline, letter_top = origin_of(letters, index)[1], box_of(letters, index)[3]
            height = letter_top - baseline
            if baseline + 0.2 * height < middle < baseline + 0.8 * height:
                return True
    return False


def around(points: list[tuple[float, float]]) -> Box:
    across, up = zip(*points, strict=True)
    return min(across), min(up), max(across), max(up)


def box_of(letters: Any, index: int) -> Box:
    left, right, bottom, top = sides = [ctypes.c_double() for _ in range(4)]
    raw.FPDFText_GetCharBox(letters, index, *sides)
    return left.value, bottom.value, right.value, top.value


def origin_of(letters: Any, index: int) -> tuple[float, float]:
    raw.FPDFText_GetCharOrigin(letters, index, x := ctypes.c_double(), y := ctypes.c_double())
    return x.value, y.value
