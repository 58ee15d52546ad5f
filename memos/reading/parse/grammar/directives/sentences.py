"""Prose taken apart into sentences, and the roots that they name."""

import re
from collections.abc import Iterable, Iterator

from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact

MOST_SENTENCES = 400
# The point of "Inc." or of an initial ends no sentence.
_END = exact(
    r"(?<!\b[A-Z])(?<!Inc)(?<!Corp)(?<!Ltd)(?<!Co)(?<!No)\.\s+(?=[A-Z\d])|;\s", "It closed. Options"
)
_CAPITALS = exact(r"(?<![\w.$#'-])[1-4]?[A-Z]{1,6}(?:\d[A-Z]?)?(?![\w'-]|\.\w)", "2ACME1")
_NOT_ROOTS = exact(
    r"OCC|NSCC|DTCC?|FLEX|CUSIP|NYSE|SEC|ET[FN]|AD[RS]|PLC|LL?[CP]|INC|LTD|CORP|CO|NV|SA|AG|SE|ASA"
    r"|REIT|USD?|CVRS?|II|III|TBD|[AP]M|[CE]T|A|I",
    "NSCC",
)
# In a text that is all capitals, these would pass for roots too.
_WORDS = exact(
    r"THE|AND|ALL|ARE|BE|BY|FOR|IN|INTO|IS|NOT|NOW|OF|ON|OPEN|OR|SAME|THAT|THESE|THEIR|TO|WILL|WITH"
    r"|CASH|CLASS|OPTION|ROOT|SERIES|STRIKE|SYMBOL|SHARES|MEMO",
    "SERIES",
)


def sentences(passages: Iterable[Passage]) -> Iterator[Passage]:
    for passage in passages:
        start = 0
        for count, end in enumerate(_END.finditer(passage.text)):
            if count >= MOST_SENTENCES:
                return
            yield passage.cut(start, min(end.end(), start + 1000))
            start = end.end()
        yield passage.cut(start, start + 1000)


def root_words(text: str) -> list[re.Match[str]]:
    """Words in capitals that could be option roots."""
    found = [each for each in _CAPITALS.finditer(text) if not _NOT_ROOTS.fullmatch(each[0])]
    return [each for each in found if not _WORDS.fullmatch(each[0])] if text.isupper() else found
