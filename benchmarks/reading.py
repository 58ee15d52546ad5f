"""Time the reader against pypdfium2's bare extraction: `python -m benchmarks.reading`."""

import io
import statistics
import sys
import textwrap
import time
from collections.abc import Callable
from pathlib import Path

import pypdfium2
from reportlab.pdfgen.canvas import Canvas

from adjustments.findings import errors_in
from memos.reading.files import read_file

ROOT = Path(__file__).parents[1]
ROUNDS = 300
TARGETS = {"text": 5, "PDF": 5}
# A real memo closes with about this much small print.
SMALL_PRINT = "Disclaimer\n" + textwrap.fill(
    "This summary is unofficial, and each reader should confirm its terms for themselves. " * 18,
    100,
)


def two_page_pdf(text: str) -> bytes:
    output = io.BytesIO()
    canvas = Canvas(output)
    lines = text.split("\n")
    for page in (lines[: len(lines) // 2], lines[len(lines) // 2 :]):
        canvas.setFont("Helvetica", 9)
        for row, line in enumerate(page):
            canvas.drawString(40, 780 - 14 * row, line)
        canvas.showPage()
    canvas.save()
    return output.getvalue()


def extract(data: bytes) -> None:
    document = pypdfium2.PdfDocument(data)
    for page in document:
        page.get_textpage().get_text_range()
    document.close()


def read(data: bytes) -> None:
    """Reading and checking, as an upload does."""
    if errors := errors_in(read_file(data).findings):
        raise SystemExit(f"The benchmark's memo did not read cleanly: {errors[0].message}")


def medians(jobs: dict[str, Callable[[], None]], rounds: int) -> dict[str, float]:
    """The jobs take turns, so that a busy machine slows them all alike."""
    times: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(values) for name, values in times.items()}


def main() -> int:
    # The longest of the examples, and the one with most to check.
    text = (ROOT / "examples/memos/cash-in-lieu-two-fractions.txt").read_text() + SMALL_PRINT
    plain, pdf = text.encode(), two_page_pdf(text)
    took = medians(
        {"base": lambda: extract(pdf), "text": lambda: read(plain), "PDF": lambda: read(pdf)},
        ROUNDS,
    )
    print(f"pypdfium2, two pages, {len(text):,} characters: {took['base'] * 1000:.2f} ms")
    for name, target in TARGETS.items():
        ratio = took[name] / took["base"]
        print(
            f"{name}: {took[name] * 1000:.2f} ms, {ratio:.1f} times that (target: under {target})"
        )
    # The long one is just within the limit on a memo's text.
    short, long = (plain + SMALL_PRINT.encode() * count for count in (60, 600))
    grew = medians({"short": lambda: read(short), "long": lambda: read(long)}, 3)
    print(f"ten times the text: {grew['long'] / grew['short']:.1f} times as long")
    return int(any(took[name] / took["base"] >= target for name, target in TARGETS.items()))


if __name__ == "__main__":
    sys.exit(main())
