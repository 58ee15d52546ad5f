"""Gathers labelled values into blocks, each of which sets one group of roots' terms."""

from dataclasses import dataclass, field, replace

from memos.reading.parse.ledger import Ledger
from memos.reading.parse.sections import LEG_START, TERMS, Section
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import rx

MAX_BLOCKS = 40
_MAY_REPEAT = ("deliverable", "cusip", "allocation", "underlying")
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
    for section in _with_lost_label(sections):
        block = blocks[-1]
        if len(blocks) > MAX_BLOCKS or len(block.fields) > MAX_BLOCKS:
            ledger.doubt("too_long", "The memo sets too many terms to be read.", section.label)
            break
        if section.kind == "unplaced":
            ledger.unread("the value of any label", section.value)
        elif section.kind in ("adjustment", "terms"):
            blocks.append(Block(section))
        elif section.kind in TERMS:
            _restore_contracts(block, section)
            if _opens_block(section, block) or (closed and section.kind in ("date", "symbols")):
                blocks.append(block := Block())
            block.fields.append(section)
        elif block.fields and not block.first("deliverable") and section.kind != "aside":
            blocks.append(Block())
        # After the pricing or the notes, a symbol or a date is about something else.
        closed = section.kind not in TERMS and bool(blocks[-1].first("deliverable"))
    return [block for block in blocks if block.fields or block.heading]


def _restore_contracts(block: Block, section: Section) -> None:
    """Of two multipliers, a bare first one is the contract multiplier, with its label torn."""
    earlier = block.first("multiplier")
    if section.kind != "multiplier" or not earlier or block.first("contracts", "deliverable"):
        return
    if earlier.label.text.lower().startswith("multiplier"):
        block.fields[block.fields.index(earlier)] = replace(earlier, kind="contracts")


def _opens_block(section: Section, block: Block) -> bool:
    if section.kind in _MAY_REPEAT or not block.first(section.kind):
        return False
    return section.kind != "symbols" or bool(block.first("deliverable"))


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
