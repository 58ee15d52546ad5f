"""Gathers labelled values into blocks, each of which sets one group of roots' terms."""

from dataclasses import dataclass, field, replace

from memos.reading.parse.ledger import Ledger
from memos.reading.parse.sections import LEG_START, TERMS, Section
from memos.reading.parse.symbols import MAX_ROOTS, ROOTS, STEP, product_of
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import CUSIP, NUMBER, TICKER, UNCHANGED, UNDECIDED, rx

MAX_BLOCKS = 40
_MAY_REPEAT = ("deliverable", "cusip", "allocation", "underlying")
_FACTOR = rf"{UNCHANGED}|{NUMBER}|doubled|tripled|quadrupled"
_KEY = rf"(?:(?-i:{TICKER})|{TICKER}(?= ?:))(?: ?\(new\))?"
_PRICES = rx(rf"{UNCHANGED}|{ANY_DATE}|strike|settlement|reduced|adjusted|divided")
# Where labels stand apart from their values: how a value begins, and the least that it takes up.
_STARTS = {
    "date": rx(rf"{ANY_DATE}|effective"),
    "symbols": rx(rf"(?=\d|(?-i:[A-Z\d]+\b)|\S+ (?:changes|remains)){STEP.pattern}|{UNCHANGED}"),
    "underlying": STEP,
    "strikes": _PRICES,
    "prices": _PRICES,
    "deliverable": rx(rf"(?<!\S)(?:(?:(?-i:{ROOTS})|{ANY_DATE}):?\s)?{LEG_START}|the deliverable"),
    "allocation": rx(rf"(?<!\S)(?:(?:(?:{_KEY} ?: ?){{1,9}}|{_KEY} ){NUMBER} ?%|{UNDECIDED})"),
    "cusip": rx(rf"(?<!\S)(?:{_KEY} ?:|(?:{_KEY} |\(new\):? ?)?{CUSIP}|{UNDECIDED})"),
}
_ANY_FACTOR = rx(rf"(?<!\S)(?:{_FACTOR})")
_EXTENTS = {
    "date": rx(rf"{ANY_DATE}|[^$)]{{0,400}}(?:{ANY_DATE}|\b20\d\d\b)|"),
    "deliverable": rx(r".{0,10}"),
    "allocation": rx(rf"[^%]{{0,200}}%(?:[^%]{{0,20}}%){{0,20}}|{UNDECIDED}|"),
    "cusip": rx(rf"(?:.{{0,60}}?{CUSIP}){{0,20}}"),
}
_FACTOR_EXTENT = rx(rf"(?:{_FACTOR}|[^()\n]{{0,120}}(?=\n|\())?(?: ?\([^()]{{0,300}}\))?")
_LOST_LABEL = rx(rf"(?<!\S)(?=1\)|(?<=\n)\$){LEG_START}")


@dataclass
class Block:
    """`heading` may name the product or the roots."""

    heading: Section | None = None
    fields: list[Section] = field(default_factory=list)

    def all(self, *kinds: str) -> list[Section]:
        return [section for section in self.fields if section.kind in kinds]

    def first(self, *kinds: str) -> Section | None:
        return next(iter(self.all(*kinds)), None)


def gather_blocks(sections: list[Section], ledger: Ledger) -> list[Block]:
    blocks = [Block()]
    closed = False
    for section in _with_lost_label(_reunited(sections, ledger)):
        block = blocks[-1]
        if len(blocks) > MAX_BLOCKS or len(block.fields) > MAX_BLOCKS:
            ledger.doubt("too_long", "The memo sets too many terms to be read.", section.label)
            break
        if section.kind in ("adjustment", "terms"):
            blocks.append(Block(section))
        elif section.kind in TERMS:
            if _opens_block(section, block) or (closed and section.kind in ("date", "symbols")):
                blocks.append(block := Block())
            block.fields.append(section)
        elif block.fields and not block.first("deliverable") and section.kind != "aside":
            blocks.append(Block())
        # After the pricing or the notes, a symbol or a date is about something else.
        closed = section.kind not in TERMS and bool(blocks[-1].first("deliverable"))
    return [block for block in blocks if block.fields or block.heading]


def _opens_block(section: Section, block: Block) -> bool:
    if section.kind in _MAY_REPEAT or not block.first(section.kind):
        return False
    return section.kind != "symbols" or bool(block.first("deliverable"))


def _reunited(sections: list[Section], ledger: Ledger) -> list[Section]:
    """Some tools list a column of labels first, and the column of their values after it."""
    result: list[Section] = []
    waiting: list[Section] = []
    for section in sections:
        if section.kind in TERMS and len(waiting) < MAX_BLOCKS:
            waiting.append(section)
            if section.value.text:
                result += _share_out(waiting, section.value)
                waiting = []
        elif len(waiting) > 1 and section.value.text:
            result += [*_share_out(waiting, section.value), section]
            waiting = []
        elif len(waiting) <= 1:
            result += [*waiting, section]
            waiting = []
    return result + waiting


def _share_out(labels: list[Section], pool: Passage) -> list[Section]:
    shared = []
    for label, following in zip(labels, labels[1:], strict=False):
        if label.kind in ("symbols", "underlying"):
            least = _steps_end(pool, following.kind)
        else:
            extent = _EXTENTS.get(label.kind, _FACTOR_EXTENT).match(pool.text)
            least = extent.end() if extent else 0
        start = _STARTS.get(following.kind, _ANY_FACTOR).search(pool.text, least, least + 3000)
        end = start.start() if start else len(pool.text)
        # A label said twice over, as a heading and again beside its value, has one value.
        if following.kind != label.kind or label.kind == "symbols":
            shared.append(replace(label, value=pool.cut(0, end)))
            pool = pool.cut(end)
    return [*shared, replace(labels[-1], value=pool)]


def _steps_end(pool: Passage, following: str) -> int:
    """The next label's value may be a change of symbol too: the stock's, or a future's."""
    starts, position = [], 0
    while len(starts) < MAX_ROOTS and (step := STEP.match(pool.text, position)):
        if following == "symbols" and starts and product_of(step["old"].upper(), "") == "future":
            return position
        starts.append(position)
        position = step.end()
    return starts[-1] if following == "underlying" and starts[1:] else position or 1


def _with_lost_label(sections: list[Section]) -> list[Section]:
    """A list of legs right after the multiplier is the deliverable, label or no label."""
    if any(section.kind == "deliverable" for section in sections):
        return sections
    result = []
    for section in sections:
        value = section.value
        if section.kind in TERMS and (found := _LOST_LABEL.search(value.text, 1)):
            legs = value.cut(found.start())
            result.append(replace(section, value=value.cut(0, found.start())))
            result.append(Section("deliverable", Passage("", legs.start), legs))
        else:
            result.append(section)
    return result
