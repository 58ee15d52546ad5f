"""What a PDF shows beyond its text is read, or is an error."""

import io
import shutil

import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFString
from reportlab.pdfgen.canvas import Canvas

from memos.reading.files import read_file
from memos.reading.files.pdf_marks import marks_of
from tests.reading import documents
from tests.reading.corpus import ROOT, errors_of
from tests.support.browser import chromium

TEXT = (ROOT / "examples/memos/noble-adjustment.txt").read_text()
SHARES = "11 Chevron Corporation (CVX) Common Shares"
LINE = 800 - 15 * TEXT.split("\n").index(f"1) {SHARES}")


def read(draw, text=TEXT):
    output = io.BytesIO()
    canvas = Canvas(output)
    canvas.setFont("Helvetica", 10)
    for row, line in enumerate(text.split("\n")):
        if line:
            canvas.drawString(40, 800 - 15 * row, line)
    draw(canvas)
    canvas.save()
    return read_file(output.getvalue())


def annotation(kind, box, **more):
    entries = {"Type": PDFName("Annot"), "Subtype": PDFName(kind), "Rect": PDFArray(box), **more}
    return lambda canvas: canvas._addAnnotation(PDFDictionary(entries))


GAP = [55, LINE - 3, 300, LINE + 10]
TYPED = {
    "typed-on text": annotation("FreeText", GAP, Contents=PDFString(SHARES)),
    "filled form field": lambda canvas: canvas.acroForm.textfield(
        value=SHARES, x=55, y=LINE - 3, width=250, height=13
    ),
}


@pytest.mark.parametrize("cause", TYPED)
def test_typed_words_are_read_in_their_place_with_an_error(cause):
    reading = read(TYPED[cause], TEXT.replace(SHARES, ""))
    [message] = errors_of(reading)
    assert (cause in message, reading.memo.series[0].legs[0].quantity) == (True, 11)


def test_words_under_a_strike_out_annotation_are_left_out_with_an_error():
    strike = annotation("StrikeOut", [51, LINE - 3, 63, LINE + 10])
    reading = read(strike, TEXT.replace(SHARES, f"99 {SHARES}"))
    [message] = errors_of(reading)
    assert 'strike-out annotation over "99"' in message
    assert reading.memo.series[0].legs[0].quantity == 11


@pytest.mark.parametrize("width", [0.5, 2])
def test_a_line_through_words_is_an_error(width):
    def draw(canvas):
        canvas.setLineWidth(width)
        canvas.line(52, LINE + 3, 200, LINE + 3)

    [message] = errors_of(read(draw))
    assert "a line drawn through" in message
    assert "Chevron" in message


def marks(draw, turn=0):
    canvas = Canvas(file := io.BytesIO(), pagesize=(800, 800))
    canvas.setPageRotation(turn - turn % 90)
    canvas.translate(400, 400)
    canvas.rotate(turn)
    draw(canvas)
    canvas.save()
    page = pypdfium2.PdfDocument(file.getvalue())[0]
    letters = page.get_textpage()
    return marks_of(page, letters, letters.get_text_range())


@pytest.mark.parametrize("left", [-300, -150, 0])
def test_a_long_line_over_a_short_figure_is_a_strike(left):
    def draw(canvas):
        canvas.drawString(0, 0, "9")
        canvas.rect(left, 3, 310, 0.6, stroke=0, fill=1)

    assert marks(draw).doubts == ['a line drawn through "9"']


def test_a_band_behind_words_is_shading():
    def draw(canvas):
        canvas.rect(0, -1, 70, 10, stroke=0, fill=1)
        canvas.drawString(0, 0, "11 Chevron")

    assert marks(draw).doubts == []


def test_a_strike_that_chromium_prints_is_seen_and_its_other_lines_are_not():
    strike = "text-decoration: line-through"
    others = ["text-decoration: underline overline", "background: yellow", "border: 1px solid"]
    with chromium() as browser:
        page = browser.new_page()
        for style in (strike, *others):
            for size, words in ((11, "99"), (16, "99"), (24, "99"), (16, "0")):
                line = f'<li style="font-size:{size}px">1 <a style="{style}">{words}</a> gyp'
                page.set_content(f"<ul>{line}")
                printed = pypdfium2.PdfDocument(page.pdf(print_background=True))[0]
                letters = printed.get_textpage()
                doubts = marks_of(printed, letters, letters.get_text_range()).doubts
                assert bool(doubts) == (style == strike), (style, size, words)


@pytest.mark.parametrize("turn", [2, 92])
def test_a_figure_on_a_skewed_page_is_whole(turn):
    assert marks(lambda canvas: canvas.drawString(0, 0, "1234.5678"), turn).text == "1234.5678"


def test_underlines_links_and_empty_or_hidden_marks_change_nothing():
    def draw(canvas):
        canvas.line(40, LINE - 1, 300, LINE - 1)
        canvas.linkURL("https://example.com", GAP)
        canvas.acroForm.textfield(x=400, y=20)
        annotation("FreeText", GAP, Contents=PDFString("9"), F=2)(canvas)

    assert errors_of(read(draw)) == []


def with_a_mark(canvas, rise, x=0, y=0):
    text = canvas.beginText(x, y)
    for words, size, up in (("1) 11", 10, 0), ("1", 6, rise), (SHARES[2:], 10, 0)):
        text.setFont("Helvetica", size)
        text.setRise(up)
        text.textOut(words)
    canvas.drawText(text)


@pytest.mark.parametrize("rise", [2, 3.5, 5, 7])
def test_a_raised_mark_joins_no_figure(rise):
    reading = read(lambda c: with_a_mark(c, rise, 40, LINE), TEXT.replace(f"1) {SHARES}", ""))
    assert "1) 11* Chevron" in reading.text


@pytest.mark.parametrize("turn", [2, 90, 92, 180, 270])
@pytest.mark.parametrize(("rise", "shown"), [(0, "111"), (3.5, "11*"), (7, "11*")])
def test_on_a_turned_page_too(turn, rise, shown):
    assert shown in marks(lambda canvas: with_a_mark(canvas, rise), turn).text.split()


@pytest.mark.skipif(not shutil.which("tesseract"), reason="tesseract is not installed")
def test_a_scan_inside_scaled_and_nested_forms_is_read():
    def draw(canvas):
        canvas.showPage()
        canvas.beginForm("inner")
        picture = Image.open(io.BytesIO(documents.scan("Trading is halted", "PNG")))
        canvas.drawImage(ImageReader(picture), 0, 0, 6, 8)
        canvas.endForm()
        canvas.beginForm("outer")
        canvas.scale(10, 10)
        canvas.doForm("inner")
        canvas.endForm()
        canvas.scale(9, 9)
        canvas.doForm("outer")

    reading = read(draw)
    assert (reading.doubts[0].code, "Trading is halted" in reading.text) == ("scanned", True)
