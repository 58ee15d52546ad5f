"""The first stage: a file's text to labelled sections, with page furniture and disclaimer off."""

from typing import NamedTuple

from adjustments.findings import Finding
from memos.reading.display import plain
from memos.reading.display.shown import Shown
from memos.reading.parse.layout.disclaimer import disclaimers_in
from memos.reading.parse.layout.furniture import without_furniture
from memos.reading.parse.layout.labels import with_whole_labels
from memos.reading.parse.layout.markup import tidy, without_markup
from memos.reading.sizes import check_text
from memos.reading.text.passage import Span


class Page(NamedTuple):
    """`text` is the memo as a reviewer sees it, and `told` the same with `disclaimers` blank."""

    text: str
    told: str
    furniture: list[str]
    disclaimers: list[Span]
    doubts: tuple[Finding, ...]


def lay_out(source: str) -> Page:
    shown = plain.show(Shown(source))
    check_text(shown.text)
    text, furniture = without_furniture(without_markup(shown.text))
    # Capitals show which words are labels and tickers. With none to go by, all words are alike.
    text = told = tidy(with_whole_labels(tidy(text.upper() if text.islower() else text)))
    disclaimers = disclaimers_in(text)
    for start, end in disclaimers:
        told = told[:start] + "\n" * (end - start) + told[end:]
    return Page(text, told.rstrip(), furniture, disclaimers, shown.doubts)


def clean(text: str) -> str:
    return lay_out(text).text
