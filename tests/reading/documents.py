"""Puts a memo's text into each kind of file."""

import io
import re
import zipfile
from collections.abc import Mapping
from email.message import EmailMessage

import docx
import pypdfium2
from reportlab.lib.pagesizes import letter
from reportlab.pdfgen.canvas import Canvas

LINES_PER_PAGE = 46


def _cells(line: str) -> tuple[str, str]:
    found = re.match(r"([A-Za-z -]{3,30}:) (.*)", line)
    return (found[1], found[2]) if found else (line, "")


def pdf(text: str, labels_first: bool = False, password: str | None = None) -> bytes:
    """Labels and values in two columns. `labels_first` stores one whole column before the other."""
    output = io.BytesIO()
    canvas = Canvas(output, letter, encrypt=password)
    lines = text.split("\n")
    for first in range(0, len(lines), LINES_PER_PAGE):
        canvas.setFont("Helvetica", 10)
        cells = [
            (x, 740 - 15 * row, cell)
            for row, line in enumerate(lines[first : first + LINES_PER_PAGE])
            for x, cell in zip((40, 210), _cells(line), strict=True)
        ]
        for x, y, cell in sorted(cells, key=lambda cell: cell[0]) if labels_first else cells:
            canvas.drawString(x, y, cell)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def scan(text: str, file_format: str) -> bytes:
    output = io.BytesIO()
    page = pypdfium2.PdfDocument(pdf(text))[0]
    page.render(scale=3, grayscale=True).to_pil().save(output, file_format, resolution=216)
    return output.getvalue()


def word(text: str) -> bytes:
    """The number in the page header, labelled lines in tables, and the legs left unnumbered."""
    document = docx.Document()
    number, *lines = text.split("\n")
    document.sections[0].header.paragraphs[0].text = number
    for line in lines:
        label, value = _cells(re.sub(r"(?<!\S)\d\) ", "", line))
        if value:
            left, right = document.add_table(1, 2).rows[0].cells
            left.text, right.text = label, value
        else:
            document.add_paragraph(label)
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def mail(body: str, attachments: Mapping[str, bytes] | None = None) -> bytes:
    message = EmailMessage()
    message["From"], message["Subject"] = "desk@example.com", "FW: option symbols"
    message.set_content(body)
    for name, content in (attachments or {}).items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()


def zipped(files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def renamed(package: bytes, old: str, new: str) -> bytes:
    """An Office document with one of its parts under another name."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(
        {
            name.replace(old, new): content.replace(old.encode(), new.encode())
            for name, content in parts.items()
        }
    )
