"""What a memo says besides its terms: its story, and the memos and symbols that it names."""

import re

from memos.reading.parse.body import Body
from memos.reading.parse.sections import TERMS
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx, words

MAX_NAMED = 2000
_CITED = rx(
    r"(?:\bmemo(?:s|randum|randa)? ?(?:nos?\.?|numbers?)? ?#? ?|#\s?)\d{4,6}\b(?![-/.,]\d)"
    r"(?:(?: ?[,&/] ?(?:and )?| and )#? ?\d{5,6}\b){0,20}"
)
# A FLEX root, and the root that its positions move to.
_FLEX_MOVE = re.compile(
    r"\b([1-4](?!(?:ST|ND|RD|TH|PM|AM|X)\b(?!\s+X\b))[A-Z]{1,6}\d?)\b"
    r"(?:\s+(?:to\s+|into\s+)?(?!(?:TO|AND|FLEX|WILL|[CP])\s)([A-Z]{1,6}\d?)\b)?"
)
_CHANGED = re.compile(
    r"\b([A-Z]{1,6}\d)\s+(?:options?\s+|positions\s+|will\s+|be\s+){0,4}"
    r"(?:changes?|consolidated)\s+(?:in)?to\s+([A-Z]{1,6}\d?)\b"
)
_LISTED = re.compile(r"(?i:symbols?):\s+(\d?[A-Z]{1,6}\d?[A-Z]?(?:/\d?[A-Z]{1,6}\d?){0,9})\b")
_SENTENCE_END = re.compile(r"[.:][\")]?$")


def references_in(body: Passage, own: int | None) -> tuple[int, ...]:
    cited = (int(n) for found in _CITED.finditer(body.text) for n in re.findall(r"\d+", found[0]))
    return tuple(number for number in dict.fromkeys(cited) if number and number != own)[:MAX_NAMED]


def symbols_in_notice(body: Passage, consolidation: bool) -> list[str]:
    symbols = [root for found in _LISTED.findall(body.text) for root in found.split("/")]
    symbols += [root for pair in _CHANGED.findall(body.text) for root in pair]
    if consolidation:
        symbols += [root for pair in _FLEX_MOVE.findall(body.text) for root in pair if root]
    return list(dict.fromkeys(symbols))[:MAX_NAMED]


def background_of(body: Body, remarks: list[Passage]) -> str:
    """Plain paragraphs. A memo that sets no terms keeps its labels and tables too."""
    whole = body.whole
    spans: list[tuple[int, int]] = []
    for section in body.sections:
        if section.kind in ("boilerplate", "closing"):
            continue
        start = section.value.start
        if not body.series or section.kind in ("aside", "quoted"):
            start = section.label.start
        elif section.kind in TERMS or section.kind in ("pricing", "table"):
            continue
        if spans and not whole.text[spans[-1][1] - whole.start : start - whole.start].strip():
            start = spans.pop()[0]
        spans.append((start, max(section.value.end, section.label.end)))
    notes = [
        one.span
        for one in remarks
        if one.text.count(" ") >= 6 and rx(r"\W{0,4}note|\*").match(one.text)
    ]
    texts = (
        whole.text[start - whole.start : end - whole.start] for start, end in sorted(spans + notes)
    )
    return "\n\n".join(paragraph for text in texts for paragraph in _paragraphs(text))


def _paragraphs(text: str) -> list[str]:
    """A paragraph ends at a blank line or a short line, but never inside a sentence."""
    lines = [line for line in text.split("\n") if not re.fullmatch(r"#\d+", line)]
    width = min(100, max(map(len, lines), default=0))
    paragraphs: list[list[str]] = []
    previous, blank = "", False
    for line in lines:
        if not line:
            blank = True
            continue
        short = len(previous) < width * 0.6 or (
            len(previous) < width * 0.8 and _SENTENCE_END.search(previous)
        )
        if not paragraphs or ((blank or short) and not line[0].islower()):
            paragraphs.append([])
        paragraphs[-1].append(line)
        previous, blank = line, False
    return [words(" ".join(paragraph)) for paragraph in paragraphs]
