"""Brings labels and their values back together, where a tool has listed them apart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from memos.reading.parse.sections import LEG_START, TERMS, Section
from memos.reading.parse.symbols import MAX_ROOTS, ROOTS, STEP, product_of
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import CUSIP, NUMBER, TICKER, UNCHANGED, UNDECIDED, rx

MAX_LABELS = 40
_FACTOR = rf"{UNCHANGED}|{NUMBER}|doubled|tripled|quadrupled"
_KEY = rf"(?:(?-i:{TICKER})|{TICKER}(?= ?:))(?: ?\(new\))?"
_PERCENTS = rf"(?:(?:{_KEY} ?: ?){{1,9}}|{_KEY} ){NUMBER} ?%"
_STEP = rf"(?=\d|(?-i:[A-Z\d]+\b)){STEP.pattern}"
_PRICES = rf"{UNCHANGED}|{ANY_DATE}|(?:the [\w\s,]{{0,30}})?(?:strike|settlement)|reduced|adjusted"
# How each kind of value begins.
_STARTS = {
    "date": rf"{ANY_DATE}|effective",
    "symbols": rf"{_STEP}|{UNCHANGED}",
    "underlying": _STEP,
    "strikes": _PRICES,
    "prices": _PRICES,
    "deliverable": rf"(?:(?:(?-i:{ROOTS})|{ANY_DATE}):?\s)?{LEG_START}|the (?:deliverable|cash)",
    "allocation": rf"{_PERCENTS}|{UNDECIDED}",
    "cusip": rf"{_KEY} ?:|(?:{_KEY} |\(new\):? ?)?{CUSIP}|{UNDECIDED}",
}
# The least that each kind of value takes up.
_EXTENTS = {
    "date": rf"{ANY_DATE}|[^$)]{{0,400}}(?:{ANY_DATE}|\b20\d\d\b)|",
    "deliverable": r".{0,10}",
    "allocation": rf"[^%]{{0,200}}%(?:[^%]{{0,20}}%){{0,20}}|{UNDECIDED}|",
    "cusip": rf"(?:.{{0,60}}?{CUSIP}){{0,20}}",
}
_FACTOR_EXTENT = rf"(?:{_FACTOR}|[^()\n]{{0,120}}(?=\n|\())?(?: ?\([^()]{{0,300}}\))?"
# Lines that can be told by their shape alone, and the labels that each may belong to.
_SHAPES = (
    (rf"{ANY_DATE}$", ("date",)),
    (_STEP, ("symbols", "underlying")),
    (rf"(?:{_KEY} ?:? ?|\(new\):? ?)?{CUSIP}|{_KEY} ?: {UNDECIDED}", ("cusip",)),
    (_PERCENTS, ("allocation",)),
    (rf"{NUMBER} ?\((?:e\.g|i\.e)", ("multiplier",)),
    (rf"(?:{_FACTOR})$", ("contracts", "divisor", "multiplier", "strikes", "prices")),
    (r"(?:strike|settlement) prices will", ("strikes", "prices")),
    (rf"(?=\(?\d\) |\$.*cash|.*\({TICKER}\)){LEG_START}(?!.*=)", ("deliverable",)),
)
_LISTS = ("symbols", "cusip", "allocation", "deliverable")


def in_order(sections: list[Section]) -> list[Section]:
    """A run of labels, then a run of their values."""
    result: list[Section] = []
    waiting: list[Section] = []
    for section in sections:
        if section.kind in TERMS and len(waiting) < MAX_LABELS:
            waiting.append(section)
            if section.value.text:
                result += _share_out(waiting, section.value)
                waiting = []
        else:
            result += [*waiting, section]
            waiting = []
    return result + waiting


def _share_out(labels: list[Section], pool: Passage) -> list[Section]:
    shared = []
    for label, following in pairwise(labels):
        # A label said twice over, as a heading and again beside its value, has one value.
        if following.kind == label.kind != "symbols":
            continue
        least = _least(pool, label.kind, following.kind)
        shape = _STARTS.get(following.kind, _FACTOR)
        starts = (
            rx(rf"{edge}(?:{shape})").search(pool.text, least, least + 3000)
            for edge in (r"(?<=\n)", r"(?<!\S)")
        )
        end = next((start.start() for start in starts if start), len(pool.text))
        shared.append(replace(label, value=pool.cut(0, end)))
        pool = pool.cut(end)
    return [*shared, replace(labels[-1], value=pool)]


def _least(pool: Passage, kind: str, following: str) -> int:
    if kind not in ("symbols", "underlying"):
        extent = rx(_EXTENTS.get(kind, _FACTOR_EXTENT)).match(pool.text)
        return extent.end() if extent else 0
    # The next label's value may be a change of symbol too: the stock's, or a future's.
    starts: list[int] = []
    position = 0
    while len(starts) < MAX_ROOTS and (step := STEP.match(pool.text, position)):
        if following == "symbols" and starts and product_of(step["old"].upper(), "") == "future":
            return position
        starts.append(position)
        position = step.end()
    return starts[-1] if following == "underlying" and starts[1:] else position or 1


@dataclass
class _Piece:
    """Lines of one value, by their offsets in their section's text."""

    section: Section
    kinds: tuple[str, ...]
    start: int
    end: int

    @property
    def passage(self) -> Passage:
        return self.section.value.cut(self.start, self.end)


def by_shape(sections: list[Section]) -> list[Section]:
    """Values that lie anywhere among the terms: each label takes the first that could be its own.

    A value that no label takes becomes an `unplaced` section, to be accounted for.
    """
    first = next((index for index, one in enumerate(sections) if one.kind in TERMS), 0)
    pieces = [piece for section in sections[first:] for piece in _pieces(section)]
    result = []
    for section in sections:
        if section.kind in TERMS:
            own = next((piece for piece in pieces if section.kind in piece.kinds), None)
            section = replace(section, value=own.passage if own else section.value.cut(0, 0))
            pieces = [piece for piece in pieces if piece is not own]
        result.append(section)
    left = [piece.passage for piece in pieces if piece.section.kind in TERMS or piece.kinds]
    return result + [Section("unplaced", value.cut(0, 0), value) for value in left]


def _pieces(section: Section) -> Iterator[_Piece]:
    if section.kind not in (*TERMS, "pricing", "notes"):
        return
    text, labelled = section.value.text, section.kind in TERMS
    piece: _Piece | None = None
    for line in re.finditer(r"[^\n]+", text):
        kinds = next((kinds for shape, kinds in _SHAPES if rx(shape).match(line[0][:300])), ())
        apart = text[line.start() - 2 : line.start()] == "\n\n"
        if piece and _continues(piece, kinds, apart, labelled):
            piece.end = line.end()
            continue
        if piece:
            yield piece
        own = (section.kind,) if labelled else ()
        piece = _Piece(section, kinds or own, line.start(), line.end())
    if piece:
        yield piece


def _continues(piece: _Piece, kinds: tuple[str, ...], apart: bool, labelled: bool) -> bool:
    so_far = piece.section.value.text[max(piece.start, piece.end - 300) : piece.end]
    if so_far.rfind("(") > so_far.rfind(")"):
        return True
    if not kinds:
        return labelled or not apart
    return kinds == piece.kinds and kinds[0] in _LISTS and not (apart and kinds[0] == "symbols")
