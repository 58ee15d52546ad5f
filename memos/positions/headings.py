"""What the rows above say of those below: their stock, and their side."""

import re

from adjustments.spelling.parts import root_in, ticker_in
from memos.positions.cells import TOTAL, is_blank

# The side of rows that a heading above may or may not make short.
EITHER = 0
# Only these words, since a fund or an account may have "short" in its name.
_HELD = r"(?:open|equity|index|and|options?|positions?|calls?|puts?|contracts?|holdings?)"
_SHORT = re.compile(rf"(?:{_HELD} )*(?:shorts?|written|sold)(?: {_HELD})*")
_LONG = re.compile(r"\b(?:longs?(?! term| dated)|purchased|bought|held|owned)\b")
_JUST_LONG = re.compile(
    rf"(?:(?:{_HELD}|{_LONG.pattern}|securities|stocks?|investments?|account) ?)+"
)
_OF_OPTIONS = re.compile(r"\b(?:option|call|put)s?\b")
# Of options, these have one meaning, whatever else the heading says.
_WRITTEN = re.compile(r"\b(?:written|sold)\b")
_QUALIFIED = re.compile(
    r"\b(?:(?:in|ex)cl\w*|except|net|less|no[nt]?|other than|and other|without)\b"
)
_OF_RIGHTS = re.compile(r"(call|put)s?(?: options?| contracts?)?")


class Headings:
    """The `latest` heading, the `root` and `side` of what follows, and if that is `of_future`."""

    def __init__(self) -> None:
        self.latest, self.root, self.side, self.of_future = "", "", 1, False
        self._rights: set[str] = set()

    def begin_sheet(self, name: str) -> None:
        self.latest, self.root, self.side, self.of_future = "", "", 1, False
        self.note([name])

    def note_underlying(self, symbol: str) -> None:
        """Notes a symbol that has no quantity. A future's begins with a slash."""
        self.root, self.of_future = ticker_in(symbol), symbol.startswith("/")

    def note(self, cells: list[str]) -> None:
        filled = [cell for cell in cells if not is_blank(cell)]
        if len(filled) != 1 or len(filled[0]) > 60 or TOTAL.match(filled[0]):
            return
        # One word may be a stock's ticker, such as FLEX.
        self.latest = filled[0] if " " in filled[0].strip() else ""
        words, bare = _words(filled[0]), _words(re.sub(r"\(.*?\)", "", filled[0]))
        if (side := _side_of(words, bare)) is not None:
            self.side, self._rights = side, {*re.findall("call|put", words)} or {"call", "put"}
        elif (right := _OF_RIGHTS.fullmatch(bare)) and not _LONG.search(words):
            # "Puts" is a part of "Written options", but not of "Written calls".
            self.side = self.side if right[1] in self._rights else 1
        elif self.side < 0 and not root_in(filled[0]):
            # It may begin another part of the file, or only name a company within this one.
            self.side = EITHER


def _side_of(words: str, bare: str) -> int | None:
    if _SHORT.fullmatch(words) or _SHORT.fullmatch(bare):
        return -1
    long = _LONG.search(re.sub(r"^(written \w+s) held\b", r"\1", words))
    if _OF_OPTIONS.search(words) and _WRITTEN.search(words):
        return EITHER if long or _QUALIFIED.search(words) else -1
    if long and re.search(r"\bshorts?\b", words):
        return EITHER
    # A company's name may have "long" in it, and a remark in brackets may have "owned".
    said = words if _JUST_LONG.fullmatch(words) else bare
    of_holdings = _OF_OPTIONS.search(words) or _JUST_LONG.fullmatch(said)
    return 1 if _LONG.search(said) and of_holdings else None


def _words(text: str) -> str:
    # Accountants call a short position "sold, not yet purchased".
    return " ".join(re.findall("[a-z]+", text.lower())).replace(" not yet purchased", "")
