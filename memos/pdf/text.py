"""Type for PDFs: the fonts, the styles, and text that stays text."""

import io
import unicodedata
from functools import cache
from xml.sax.saxutils import escape

import pymupdf_fonts
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

REGULAR, BOLD = "FiraGO", "FiraGO-Bold"
INK, SOFT, RULE, BRAND = map(HexColor, ["#1b2430", "#55606e", "#d9dde3", "#16324f"])

BODY = ParagraphStyle(
    "body", fontName=REGULAR, fontSize=10, leading=14.5, textColor=INK, spaceAfter=7
)
CELL = ParagraphStyle("cell", BODY, spaceAfter=0)
LABEL = ParagraphStyle("label", CELL, fontSize=9, textColor=SOFT)
SMALL = ParagraphStyle("small", BODY, fontSize=8.5, leading=12, textColor=SOFT, spaceBefore=4)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=17, leading=21, spaceAfter=10)
HEADING = ParagraphStyle(
    "heading", TITLE, fontSize=12, leading=16, spaceBefore=16, spaceAfter=5, keepWithNext=1
)
SUBHEADING = ParagraphStyle("subheading", HEADING, fontSize=10.5, spaceBefore=9, spaceAfter=3)
WARNING = ParagraphStyle(
    "warning", BODY, backColor=HexColor("#fdf2d5"), borderPadding=6, spaceBefore=9, spaceAfter=15
)


@cache
def characters() -> frozenset[int]:
    """Load the fonts, and give what both can draw."""
    codes = {REGULAR: "figo", BOLD: "figbo"}
    fonts = [TTFont(name, io.BytesIO(pymupdf_fonts.myfont(code))) for name, code in codes.items()]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def drawable(text: str) -> str:
    """A character that cannot be set is named, as in `[U+4E2D]`, and never dropped.

    That goes for scripts written from the right too, which would come out backwards.
    """
    known = characters()
    return "".join(
        char
        if char.isspace() or (ord(char) in known and _left_to_right(char))
        else f"[U+{ord(char):04X}]"
        for char in unicodedata.normalize("NFC", text)
    )


def _left_to_right(char: str) -> bool:
    return unicodedata.bidirectional(char) not in ("R", "AL") and unicodedata.category(char) != "Cc"


def paragraph(text: str, style: ParagraphStyle = BODY) -> Paragraph:
    # Unescaped, ReportLab would read tags in it, and fetch what an <img> names.
    return Paragraph("<br/>".join(escape(drawable(text)).splitlines()), style)
