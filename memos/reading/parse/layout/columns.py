"""Brings labels and their values back together, where a tool has listed them apart."""

from dataclasses import replace
from itertools import pairwise

from memos.reading.parse.layout.sections import TERMS, Section
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import CUSIP, NUMBER, TICKER, UNCHANGED, UNDECIDED, part, rx
from memos.reading.text.shapes import LEG_START, MAX_ROOTS, ROOTS, STEP, product_of

MAX_LABELS = 40
_FACTOR = rf"{UNCHANGED}|{NUMBER}|doubled|tripled|quadrupled"
_KEY = part(rf"(?!notes?\b)(?:(?-i:{TICKER})|{TICKER}(?= ?:))(?: ?\(new\))?", "ACME (New)")
_PERCENTS = part(rf"(?:(?:{_KEY} ?: ?){{1,9}}|{_KEY} ){NUMBER} ?%", "ACME: GUM: 70%")
_STEP = rf"(?=\d|(?-i:[A-Z\d]+\b)){STEP.pattern}"
_PRICES = part(
    rf"{UNCHANGED}|{ANY_DATE}|(?:the [\w\s,]{{0,30}})?(?:strike|settlement)|reduced|adjusted",
    "No Change",
)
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
_FACTOR_EXTENT = part(
    rf"(?:{_FACTOR}|[^()\n]{{0,120}}(?=\n|\())?(?: ?\([^()]{{0,300}}\))?",
    "100 (e.g., 1.50 yields $150)",
)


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
    one_to_a_line = all(each.opens_line for each in labels[1:])
    for label, following in pairwise(labels):
        # A label said twice over, as a heading and again beside its value, has one value.
        if following.kind == label.kind != "symbols":
            continue
        least = _least(pool, label.kind, following.kind)
        shape = _STARTS.get(following.kind, _FACTOR)
        anywhere, on_a_line = (
            rx(rf"{edge}(?:{shape})").search(pool.text, least, least + 3000)
            for edge in (r"(?<!\S)", r"(?<=\n)")
        )
        start = on_a_line if on_a_line and one_to_a_line else anywhere
        end = start.start() if start else len(pool.text)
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
