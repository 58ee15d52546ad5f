"""What the rows above say of those below: their stock, and their side."""

import re

from adjustments.spelling.parts import root_in
from memos.positions.cells import TOTAL, is_blank

# Only these words, since a fund or an account may have "short" in its name.
_HELD = r"(?:open|equity|index|and|options?|positions?|calls?|puts?|contracts?|holdings?)"
_SHORT = re.compile(rf"(?:{_HELD} )*(?:shorts?|written|sold)(?: {_HELD})*")
# Of options, "written" has one meaning, whatever else the heading says.
_WRITTEN = re.compile(
    r"(?!.*\b(?:purchased|bought|long)\b)"
    r"(?=.*\b(?:option|call|put)s?\b).*\b(?:written|sold short)\b"
)
_OF_RIGHTS = re.compile(r"(?:call|put)s?(?: options?| contracts?)?")


class Headings:
    def __init__(self) -> None:
        self.root, self.side, self._of_both = "", 1, False

    def begin_sheet(self, name: str) -> None:
        self.root, self.side = "", 1
        self.note([name])

    def note(self, cells: list[str]) -> None:
        filled = [cell for cell in cells if not is_blank(cell)]
        if len(filled) != 1 or len(filled[0]) > 60 or TOTAL.match(filled[0]):
            return
        words, bare = _words(filled[0]), _words(re.sub(r"\(.*?\)", "", filled[0]))
        if _SHORT.fullmatch(words) or _SHORT.fullmatch(bare) or _WRITTEN.match(words):
            self.side, self._of_both = -1, ("call" in words) == ("put" in words)
        elif _OF_RIGHTS.fullmatch(bare):
            # "Puts" is a part of "Written options", but not of "Written calls".
            self.side = self.side if self._of_both else 1
        elif words in ("long", "longs", "bought") or not root_in(filled[0]):
            self.side = 1


def _words(text: str) -> str:
    return " ".join(re.findall("[a-z]+", text.lower()))
