"""The process that opens PDFs and images. It runs as a script, without our packages.

Standard input is a socket. A request is a flag, a page to draw (0 to count them, -1 to read the
text), a length and the file; a reply is a line of JSON.
"""

import base64
import contextlib
import ctypes
import io
import json
import os
import resource
import shutil
import signal
import struct
import subprocess
import sys
import threading
import time
from typing import TYPE_CHECKING, Any

import pypdfium2
from pypdfium2 import raw

if TYPE_CHECKING:
    from memos.reading.files import pdf_marks
else:
    import pdf_marks

MAX_MEMORY = 2 * 1024**3
MAX_CHARACTERS = 20_000_000
SCAN_DPI, MAX_SCAN_SIDE = 300, 5000
DRAWN_SIDE = 1700
SAME_LINE_POINTS = 4
# Fewer characters than this are a stamp or a page number on a picture of the page.
MIN_TEXT = 40
# More shapes than this, on a page with no text, are letters saved as outlines.
MAX_SHAPES = 50
MAX_DOUBTS = 20
Pages = tuple[list[tuple[str, str]], bool, list[str]]


class UnreadableFile(Exception):
    """Carries the code and the message."""


def send(**reply: object) -> None:
    with open(0, "wb", closefd=False) as parent:
        parent.write(json.dumps(reply).encode() + b"\n")


def check_pages(count: int) -> None:
    if count > (limit := int(sys.argv[2])):
        raise UnreadableFile("too_many_pages", f"The file has {count} pages: the limit is {limit}.")


def read_pdf(data: bytes) -> Pages:
    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as problem:
        if problem.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            message = "The PDF is encrypted. Save a copy without the password."
            raise UnreadableFile("encrypted", message) from problem
        raise
    with contextlib.closing(document):
        check_pages(len(document))
        document.init_forms()
        doubts: list[str] = []
        pages: list[tuple[str, str]] = []
        scanned = False
        for page in document:
            letters = page.get_textpage()
            marks = pdf_marks.marks_of(page, letters, letters.get_text_range())
            doubts += [f"Page {len(pages) + 1} of the PDF has {what}" for what in marks.doubts]
            if is_picture(page, letters, marks, first=not pages):
                scale = min(SCAN_DPI / 72, MAX_SCAN_SIDE / max(page.get_size()))
                text = recognise(page.render(scale=scale, grayscale=True).to_pil())
                pages.append((text, text))
                scanned = True
            else:
                stored = "\n".join([marks.text, *(words for *_, words in marks.added)])
                pages.append((by_position(letters.raw, marks), stored))
                scanned = scanned or is_recognised(letters)
            page.close()
    return pages, scanned, doubts[:MAX_DOUBTS]


def is_picture(page: Any, letters: Any, marks: pdf_marks.Marks, first: bool) -> bool:
    def is_sparse(text: str) -> bool:
        return len("".join(text.split())) < MIN_TEXT * 5

    if marks.pictures:
        # A picture with plenty of text over it is a watermark or a letterhead.
        covered = sum(
            (right - left) * (top - bottom)
            for left, bottom, right, top in marks.pictures
            if is_sparse(letters.get_text_bounded(left, bottom, right, top))
        )
        # With little text beside it, even a small picture may be a page that was shrunk.
        if covered > page.get_width() * page.get_height() / (20 if is_sparse(marks.text) else 6):
            return True
    if len(marks.text.strip()) >= MIN_TEXT:
        return False
    return sum(1 for _ in page.get_objects()) > (0 if first else MAX_SHAPES)


def is_recognised(letters: Any) -> bool:
    """Scanners lay the text that they recognise invisibly over the picture."""
    count = letters.count_chars()
    objects = (raw.FPDFText_GetTextObject(letters, count * step // 8) for step in range(8))
    modes = [raw.FPDFTextObj_GetTextRenderMode(one) for one in objects if one]
    return modes.count(raw.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes) / 2


def by_position(letters: Any, marks: pdf_marks.Marks) -> str:
    """The stored runs of text, top to bottom and left to right."""
    runs, offset = [(-up, across, words) for up, across, words in marks.added], 0
    x, y = ctypes.c_double(), ctypes.c_double()
    for run in marks.text.split("\r\n"):
        if run.strip():
            first = offset + len(run) - len(run.lstrip())
            index = raw.FPDFText_GetCharIndexFromTextIndex(letters, first)
            raw.FPDFText_GetCharOrigin(letters, index, x, y)
            runs.append((-y.value, x.value, run))
        offset += len(run.encode("utf-16-le", "replace")) // 2 + 2
    lines: list[list[tuple[float, str]]] = []
    top = float("-inf")
    for down, across, run in sorted(runs):
        if not lines or down - top > SAME_LINE_POINTS:
            # A gap of more than a line parts paragraphs.
            lines += [[], []] if down - top > 19 else [[]]
            top = down
        lines[-1].append((across, run))
    return "\n".join(" ".join(run for _, run in sorted(line)) for line in lines)


def read_image(data: bytes) -> Pages:
    from PIL import Image, ImageSequence

    with Image.open(io.BytesIO(data)) as image:
        check_pages(getattr(image, "n_frames", 1))
        pages = []
        for frame in ImageSequence.Iterator(image):
            text = recognise(on_paper(frame, MAX_SCAN_SIDE).convert("L"))
            pages.append((text, text))
    return pages, True, []


def on_paper(frame: Any, side: int) -> Any:
    from PIL import Image, ImageOps

    upright = ImageOps.exif_transpose(frame).convert("RGBA")
    upright.thumbnail((side, side))
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)


def draw(data: bytes, is_image: bool, number: int) -> None:
    """Sends the count of pages and, if there is a page of that number, its picture."""
    from PIL import Image

    picture = io.BytesIO()
    if is_image:
        with Image.open(io.BytesIO(data)) as image:
            count = getattr(image, "n_frames", 1)
            if 0 < number <= count:
                image.seek(number - 1)
                on_paper(image, DRAWN_SIDE).convert("RGB").save(picture, "PNG", compress_level=1)
    else:
        with contextlib.closing(pypdfium2.PdfDocument(data)) as document:
            document.init_forms()
            count = len(document)
            if 0 < number <= count:
                page = document[number - 1]
                drawn = page.render(scale=DRAWN_SIDE / max(page.get_size())).to_pil()
                drawn.save(picture, "PNG", compress_level=1)
    send(pages=count, picture=base64.b64encode(picture.getvalue()).decode())


def recognise(image: Any) -> str:
    if not shutil.which("tesseract"):
        raise UnreadableFile(
            "no_tesseract",
            "The file is a scan, and reading one needs tesseract. Install it (apt install "
            "tesseract-ocr, or brew install tesseract) and upload the file again.",
        )
    send(scanning=True)
    picture = io.BytesIO()
    image.save(picture, "PPM")
    # Mode 6 reads straight across, which keeps a label on the line of its value.
    run = subprocess.run(
        ["tesseract", "stdin", "stdout", "--psm", "6"],
        input=picture.getvalue(),
        capture_output=True,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
    )
    if run.returncode:
        raise UnreadableFile(
            "scan_failed", "tesseract failed on this scan. Is its English data installed?"
        )
    return run.stdout.decode(errors="replace")


def answer(data: bytes, is_image: bool, page: int) -> None:
    try:
        if page >= 0:
            draw(data, is_image, page)
            return
        pages, scanned, doubts = read_image(data) if is_image else read_pdf(data)
        texts = ["\n\f\n".join(order) for order in zip(*pages, strict=True)]
        if any(len(text) > MAX_CHARACTERS for text in texts):
            raise MemoryError
        send(texts=texts, scanned=scanned, doubts=doubts)
    except UnreadableFile as refusal:
        send(refused=refusal.args)
    except MemoryError:
        send(refused=("too_large", "The file is too large once unpacked."))
    except Exception:
        send(refused=("damaged", f"The {'image' if is_image else 'PDF'} is damaged or cut short."))


def follow_parent() -> None:
    """A closed socket is not enough: this process may be stuck, or a fork may hold it open."""
    while os.getppid() == int(sys.argv[1]):
        time.sleep(0.25)
    os.killpg(os.getpid(), signal.SIGKILL)


def main() -> None:
    threading.Thread(target=follow_parent, daemon=True).start()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # macOS refuses this limit; the time limit still holds there.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    os.set_blocking(0, True)
    while head := sys.stdin.buffer.read(7):
        is_image, page, size = struct.unpack("!?hI", head)
        answer(sys.stdin.buffer.read(size), is_image, page)


if __name__ == "__main__":
    main()
