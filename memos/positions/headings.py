"""What the rows above say of those below: their stock, and their side."""

import re

from adjustments.spelling.parts import root_in
from memos.positions.cells import TOTAL, is_blank

# Only these words, since a fund or an account may have "short" in its name.
_HELD = r"(?:open|equity|index|and|options?|positions?|calls?|puts?|contracts?|holdings?)"
_SHORT = re.compile(rf"(?:{_HELD} )*(?:shorts?|written|sold)(?: {_HELD})*")


class Headings:
    def __init__(self) -> None:
        self.root, self.side = "", 1

    def begin_sheet(self, name: str) -> None:
        self.root, self.side = "", 1
        self.note([name])

    def note(self, cells: list[str]) -> None:
        filled = [cell for cell in cells if not is_blank(cell)]
        if len(filled) != 1 or len(filled[0]) > 60 or TOTAL.match(filled[0]):
            return
        words = " ".join(re.findall("[a-z]+", filled[0].lower()))
        if _SHORT.fullmatch(words):
            self.side = -1
        elif words in ("long", "longs", "bought") or not root_in(filled[0]):
            self.side = 1
