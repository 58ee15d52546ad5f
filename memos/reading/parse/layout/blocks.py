"""Gathers labelled values into blocks, each of which sets one group of roots' terms."""

from dataclasses import dataclass, field

from memos.reading.parse.layout.sections import TERMS, Section
from memos.reading.parse.ledger import Ledger

MAX_BLOCKS = 40
_MAY_REPEAT = ("deliverable", "cusip", "allocation", "underlying")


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
    for section in sections:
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
