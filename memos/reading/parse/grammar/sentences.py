"""Prose taken apart into sentences, and the roots that they name."""

import re
from collections.abc import Iterable, Iterator

from memos.reading.text.passage import Passage
from memos.reading.text.patterns import exact, part, rx

MOST_SENTENCES = 400
# The point of "Inc." or of an initial ends no sentence.
_END = exact(
    r"(?<!\b[A-Z])(?<!Inc)(?<!Corp)(?<!Ltd)(?<!Co)(?<!No)(?<![ap]\.m)\.\s+(?=[A-Z\d])|;\s",
    "It closed. Options",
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
# A verb in the present or future, up to its main word. Any denial of it is in here.
VERB = part(
    r"\b(?:will|shall|must|is|are|has|have|do|does|remains?|continues?) "
    r"(?:(?:not|no|longer|now|also|again|once|still|yet|then|therefore|be|been|being|to|continue"
    r"|remain|ceased?|stop(?:ped)?|resumed?|begin|[a-z]{3,12}ly) ){0,5}?",
    "will no longer be subject",
)
SUPPOSED = rx(
    r"\b(?:if|unless|should|may(?! \d)|might|could|would|in the event|whether)\b", "If it is halted"
)
_FINITE = rx(r"\b(?:will|shall|is|are|was|were|has|have|had|settles?|became|remains?)\b", "was")
_JOINT = rx(r"(?:,(?! ?\d{4})|\b(?:and|but|while|so|that)\b) ?", ", and")


def subject_before(text: str, at: int) -> str:
    """The words that lead up to a verb `at` that place, back to the start of their clause."""
    earlier = [*_FINITE.finditer(text, 0, at)]
    joint = _JOINT.search(text, earlier[-1].end(), at) if earlier else None
    return text[joint.end() if joint else 0 : at]


def rest_of_clause(text: str, at: int) -> str:
    """The words from that place up to the next clause that has a verb of its own."""
    later = _FINITE.search(text, at)
    joints = [*_JOINT.finditer(text, at, later.start())] if later else []
    return text[at : joints[-1].start() if joints else None]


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
