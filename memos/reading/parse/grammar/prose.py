"""The words of a memo that are no value. They are kept, and shown as its background."""

import re
from collections.abc import Iterator

from memos.reading.parse.grammar.body import Body
from memos.reading.parse.layout.sections import TERMS, Section
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage, Span
from memos.reading.text.patterns import exact, rx, words

_SENTENCE_END = exact(r"[.:][\")]?$", "as follows:")
# What is left of a value's own wording, once its figures have been read, is no sentence.
_SENTENCE = exact(
    r"(?:(?:^|(?<=[.)*:]\s))\*?\(?[A-Z][\w'-]*[:,]?(?:\s+\S+){2}|\A(?!\()(?:\S+\s+){7})(?s:.*)",
    "Note: the cash stays fixed.",
)
_LEAD_IN = rx(
    r"(?:^|(?<=\.\s))(?:[^.]|\.(?!\s))*(?::|follows|\bis|\bbe)$", "It is priced as follows:"
)


def prose_of(body: Body, ledger: Ledger) -> list[Passage]:
    """In the order of the text. A memo that sets no terms keeps its labels and tables too."""
    whole = body.whole
    if not body.series:
        return [whole]
    spans = [span for section in body.sections for span in _kept(section, ledger)]
    found = ((one, _SENTENCE.search(one.text)) for one in ledger.remarks)
    spans += (one.part(sentence).span for one, sentence in found if sentence)
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and not whole.text[merged[-1][1] - whole.start : start - whole.start].strip():
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return [whole.cut(start - whole.start, end - whole.start) for start, end in merged]


def _kept(section: Section, ledger: Ledger) -> Iterator[Span]:
    label, value = section.label, section.value
    wanted = any(label.start <= each.start < value.end for each in ledger.kept)
    if section.kind in ("aside", "quoted") or wanted:
        yield label.start, max(value.end, label.end)
    elif section.kind == "pricing":
        yield from (each.span for each in beside_formulas(value, ledger) if each.text)
    elif section.kind not in TERMS and value.text:
        yield value.span


def beside_formulas(pricing: Passage, ledger: Ledger) -> Iterator[Passage]:
    """What a pricing section says, less its formulas and the words that lead into them."""
    position = 0
    for start, end in sorted({*ledger.formulas}):
        if pricing.start <= start < pricing.end:
            before = pricing.cut(position, start - pricing.start)
            lead = _LEAD_IN.search(before.text, max(0, len(before.text) - 300))
            yield before.cut(0, lead.start() if lead else None)
            position = end - pricing.start
    yield pricing.cut(position + pricing.text.startswith(".", position))


def background_of(prose: list[Passage]) -> str:
    return "\n\n".join(paragraph for each in prose for paragraph in _paragraphs(each.text))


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
