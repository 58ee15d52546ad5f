"""From the body's sections to the memo's series."""

from dataclasses import dataclass, replace
from itertools import pairwise

from adjustments.terms import Kind, Series
from memos.reading.parse.grammar.formulas import attach_formulas
from memos.reading.parse.grammar.header import Header
from memos.reading.parse.grammar.keyed import Entry, match_cusips
from memos.reading.parse.grammar.kinds import kinds_in_title, promises_terms, settles_cash
from memos.reading.parse.grammar.series import SeriesBuilder
from memos.reading.parse.grammar.strikes import find_tables, read_strikes
from memos.reading.parse.grammar.terms import Terms, read_terms
from memos.reading.parse.grammar.timing import Dated, date_in_prose, early_expiries
from memos.reading.parse.grammar.topics import on_topic
from memos.reading.parse.layout.blocks import Block, gather_blocks
from memos.reading.parse.layout.columns import in_order
from memos.reading.parse.layout.sections import TERMS, Section, split_sections
from memos.reading.parse.ledger import Ledger
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import part, rx
from memos.reading.text.shapes import LEG_START

_NOTHING = rx(
    r"no longer call for (?:the )?delivery"
    r"|(?:will|shall) (?:have|call for) no deliverable|deliverable (?:will be|is) (?:nothing|zero)",
    "will no longer call for the delivery",
)
_ONLY_NOTHING = rx(r"(?:none|nothing|no deliverable)\b")
_WILL_BE = part(
    r"(?:will|shall) (?:now |then )?(?:be adjusted to|change to|consist of|become|be)"
    r"|is now|now consists of|becomes",
    "will then be",
    "is now",
)
_IN_A_SENTENCE = rx(
    rf"(?:deliverable(?: per contract)?(?: (?:for|of) [\w/\s]{{1,50}}?)? {_WILL_BE}"
    rf"(?: as follows)?:?|contract (?:will |now )*delivers?:) (?={LEG_START})",
    "From today, one ACME1 contract delivers: $500.00 Cash",
    "The deliverable for ACME1 options will be $500.00 Cash",
    "The ACME1 deliverable is now: 1) 100 Acme Corp. (ACME) Common Shares",
)
_SENTENCE_END = rx(r"(?:shares|cash|units|\))\.(?:\s|$)|(?<=\.)\n\n", "Common Shares. ")
_AS_THEY_ARE = rx(
    r"\bterms of [^.:]{1,80} are as follows", "Terms of the ACME1 options are as follows"
)
_RESTATES = {Kind.CASH_IN_LIEU, Kind.DETERMINATION, Kind.BROKER_TO_BROKER}
_FACTORS = ("multiplier", "divisor", "contracts", "strikes", "prices", "allocation")


@dataclass
class Body:
    whole: Passage
    sections: list[Section]
    series: list[Series]
    cancelled: bool = False

    def passages(self) -> list[Passage]:
        return [one.value for one in self.sections]

    def prose(self) -> list[Passage]:
        """Every passage that is no labelled term."""
        skipped = TERMS | {"quoted"}
        return [one.value for one in self.sections if one.kind not in skipped and one.value.text]


def read_body(whole: Passage, header: Header, ledger: Ledger) -> Body:
    kinds = kinds_in_title(header.event)
    tables = find_tables(whole)
    body = Body(whole, split_sections(whole, tables), [])
    blocks = gather_blocks(in_order(body.sections), ledger)
    if not any(block.first("deliverable") for block in blocks) and header.moves:
        blocks = _without_label(body, blocks, promises_terms(kinds), ledger)
    setting = [block for block in blocks if block.first("deliverable") or body.cancelled]
    expects_terms = setting or (header.moves and promises_terms(kinds))
    for block in (block for block in blocks if block not in setting):
        for section in block.fields:
            ledger.keep(section.label)
        if expects_terms and (factor := block.first(*_FACTORS)):
            message = (
                f"The terms at {factor.label.quoted} have no deliverable. Is the memo cut off?"
            )
            ledger.doubt("no_deliverable", message, factor.label)
    _build(body, [_terms(block, body, header, ledger) for block in setting], header, ledger)
    if body.series:
        for section, following in pairwise(body.sections):
            if section.kind in ("adjustment", "terms") and following.kind in TERMS:
                ledger.remark(section.value)
        _add_strikes(body.series, tables, ledger)
        _add_early_expiry(body, ledger)
        attach_formulas(body.series, body.passages(), ledger)
    return body


def _without_label(body: Body, blocks: list[Block], promised: bool, ledger: Ledger) -> list[Block]:
    """Terms given in a sentence: shares that were cancelled, or "the deliverable will be ..."."""
    fields = [section for block in blocks[:1] for section in block.fields]
    if nothing := _NOTHING.search(body.whole.text):
        # "No longer shares, but cash" is a new deliverable, and not a cancellation.
        rest = body.whole.text[nothing.end() : nothing.end() + 300]
        nothing = None if rx(r"\b(?:instead|but)\b|\$ ?(?!0?\.01\b)").search(rest) else nothing
    if nothing:
        body.cancelled = True
        sentence = body.whole.cut(max(0, nothing.start() - 150), nothing.start())
        stated_on = date_in_prose([sentence], Ledger()).source
        if stated_on and not any(section.kind == "date" for section in fields):
            fields.append(Section("date", stated_on.cut(0, 0), stated_on))
        return [Block(None, [section for section in fields if section.kind != "symbols"])]
    stated = [(p, found) for p in body.prose() for found in _IN_A_SENTENCE.finditer(p.text)]
    if not promised or len(stated) != 1:
        return blocks
    passage, found = stated[0]
    end = _SENTENCE_END.search(passage.text, found.end())
    legs = passage.cut(found.end(), end.end() if end else None)
    return [Block(None, [*fields, Section("deliverable", Passage("", legs.start), legs)])]


def _delivers_nothing(text: str) -> bool:
    found = _ONLY_NOTHING.match(text) or _NOTHING.search(text, 0, 200)
    return bool(found and not rx(LEG_START).search(text, 0, found.start()))


def _terms(block: Block, body: Body, header: Header, ledger: Ledger) -> Terms:
    deliverable = block.first("deliverable")
    if deliverable and _delivers_nothing(deliverable.value.text):
        body.cancelled = True
        ledger.remark(deliverable.value)
        block = Block(block.heading, [one for one in block.fields if one is not deliverable])
    terms = read_terms(block, header, ledger)
    if not terms.moves:
        message = "The memo gives a deliverable, but no symbol that it is for."
        ledger.doubt("no_symbol", message, deliverable.value if deliverable else None)
    return terms


def _build(body: Body, blocks: list[Terms], header: Header, ledger: Ledger) -> None:
    kinds = kinds_in_title(header.event)
    builder = SeriesBuilder(ledger)
    legs = [leg for terms in blocks for scope in terms.legs for leg, _ in scope.value]
    roots = {*header.symbols, *(move.old for terms in blocks for move in terms.moves)}
    cusips: dict[str, Entry] = {}
    own = []
    for terms in blocks:
        held = [leg for scope in terms.legs for leg, _ in scope.value]
        # A list after the last block may cover the securities of those before it.
        shared = all(entry.ticker for entry in terms.cusips) and len(blocks) > 1
        own.append(match_cusips(terms.cusips, legs if shared else held, roots, ledger))
        cusips |= own[-1]
    date = None
    for terms, matched in zip(blocks, own, strict=True):
        date = terms.date or date or _unlabelled_date(body, header, ledger)
        if (
            (Kind.CASH_IN_LIEU in kinds or settles_cash(header.event))
            and not header.anticipated
            and set(kinds) <= {*_RESTATES, Kind.ACCELERATION}
        ):
            date = Dated(header.date, date.source if date.day == header.date else None)
        builder.add(terms, date, cusips | matched)
    body.series = builder.series


def _unlabelled_date(body: Body, header: Header, ledger: Ledger) -> Dated:
    if header.anticipated or header.effective or any(move.since for move in header.moves):
        return Dated(header.effective, header.effective_source)
    kinds = kinds_in_title(header.event)
    if _RESTATES.intersection(kinds) - {Kind.BROKER_TO_BROKER}:
        return Dated(header.date)
    found = date_in_prose(on_topic(body.prose()), ledger)
    # Terms given as they now are, with no word of when, hold from the memo's date.
    standing = Kind.BROKER_TO_BROKER in kinds or _AS_THEY_ARE.search(body.whole.text)
    return Dated(header.date) if not found.day and standing else found


def _add_strikes(series: list[Series], tables: list[Passage], ledger: Ledger) -> None:
    options = [i for i, one in enumerate(series) if one.product == "option" and one.strike_divisor]
    changed = [i for i in options if series[i].strike_divisor != 1 or series[i].strike_reduction]
    if tables and not options:
        ledger.unread("the strikes of any option here", tables[0])
    read = {}
    for index in (changed or options) if tables else ():
        one = series[index]
        rule = (one.strike_divisor, one.strike_reduction)
        if rule not in read:
            read[rule] = read_strikes(tables, one, ledger)
        series[index] = replace(one, strikes=read[rule])
        ledger.spans[f"series.{index}.strikes"] = (tables[0].start, tables[-1].end)


def _add_early_expiry(body: Body, ledger: Ledger) -> None:
    dates = early_expiries(body.whole, ledger)
    # A memo about futures alone may speak of their expiration.
    if "option" in dates and all(one.product == "future" for one in body.series):
        dates.setdefault("future", dates["option"])
    for index, one in enumerate(body.series):
        if one.product in dates:
            body.series[index] = replace(one, accelerated_to=dates[one.product].day)
            ledger.mark(f"series.{index}.accelerated_to", dates[one.product].source)
