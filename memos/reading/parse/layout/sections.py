"""Cuts the body at its labels and headings."""

import re
from dataclasses import dataclass

from memos.reading.text.dates import ANY_DATE, DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import (
    CUSIP,
    NUMBER,
    ROOT,
    UNCHANGED,
    UNDECIDED,
    part,
    rx,
)
from memos.reading.text.shapes import LEG_START, ROOTS, STEP, SYMBOL_LABEL

_LABELS = {
    "quoted": r"(?:old|current|previous|prior|existing|original) deliverables?(?: per contract)?",
    "aside": r"(?:new |existing )?(?:record|payable|payment|expiration|maturity|meeting|trade"
    r"|settlement|distribution|declaration|closing|termination|exercise) ?dates?"
    r"|existing expirations?",
    "underlying": r"(?:new )?underlying(?: securit(?:y|ies))?(?: symbols?)?|stock symbols?",
    "date": r"(?:(?:anticipated |contract |adjustment )?effective ?|adjustment "
    r"|ex[-\s]{0,2}(?:distribution |dividend )?)?dates?",
    "symbols": SYMBOL_LABEL,
    "divisor": r"(?:new )?(?:strike(?: price)?|(?:settlement )?price) ?divisor",
    "contracts": (
        r"(?:new )?(?:contracts?|position) ?multiplier|(?:number|no\.) ?of ?contracts"
        r"|(?<=\n)contracts(?=:)"
    ),
    "multiplier": r"(?:new ?)?(?:premium |trade )?multiplier",
    "strikes": r"(?:new |adjusted )?(?:(?:strike|exercise) ?prices?|strikes)",
    "prices": r"(?:futures? )?settlement ?prices?",
    "deliverable": rf"(?:(?<=\n)(?-i:{ROOT})\x20)?(?:(?:new|adjusted|final) ){{0,2}}deliverables?"
    r"(?:(?: per | ?/ ?)(?:\w{1,8} )?contract)?(?: (?:for )?\(?(?-i:[A-Z0-9/]{2,20})\)?(?= ?:))?"
    r"|(?<=\n)per contract",
    "allocation": r"(?:new )?(?:settlement ?)?allocations?",
    "cusip": r"(?:new )?(?:cusip|cins)(?:s|\(s\))?(?: ?(?:numbers?|nos?\.?|#))?",
}
TERMS = frozenset(_LABELS) - {"quoted", "aside"}
TERM_LABEL = "|".join(_LABELS[kind] for kind in sorted(TERMS))
_PRODUCT = part(
    r"(?:(?:equity |security |single stock )?(?:options?|futures?))", "Security Futures"
)
HEADINGS = {
    "adjustment": rf"(?:{_PRODUCT} |anticipated |further )?contract adjustments?"
    rf"(?: ?[-:(] ?{_PRODUCT}(?: (?:and|&) {_PRODUCT})?\)?)?",
    "pricing": r"pricing",
    "background": r"background",
    "notes": r"(?:delayed |cash |broker[-\s]to[-\s]broker )?settlement"
    r"|acceleration of (?:expirations?|maturit(?:y|ies))|exercise considerations?"
    r"|(?:rights?|warrants?) expiration|special (?:considerations?|risks?)"
    r"|possible future adjustments?|(?:the )?merger ?: [a-z\s]{5,40}(?=\n)",
}
_PHRASES = {
    "terms": rf"terms of (?:the )?(?:adjusted )?(?P<roots>{ROOTS}) (?:adjusted )?{_PRODUCT}"
    r"(?: contracts?)?(?: (?:and|&) \S{1,40} futures)? (?:are|will be|remain)"
    r"(?: now)? as follows ?:?",
}


def _named(patterns: dict[str, str]) -> str:
    return "|".join(f"(?P<{name}>{pattern})" for name, pattern in patterns.items())


_FOR_ROOTS = part(
    rf" ?\((?:for )?(?-i:{ROOTS})(?: only)?\)| for (?-i:{ROOTS})(?: only)?", " (ABC2)", " for ABC2"
)
_MARK = rx(
    rf"(?:(?-i:(?=[A-Z]))(?<![\w/-])|(?<=\n)(?=\w))(?:{_named(_PHRASES)}"
    rf"|(?:{_named(_LABELS | HEADINGS)})(?![\w-])"
    rf"(?:(?: ?\*{{1,3}}| ?\((?:new|unchanged)\)|{_FOR_ROOTS})? ?:)?)",
    "New Deliverable Per Contract:",
    "Pricing",
)
_FACTOR = rf"{NUMBER}(?! ?[%)])|{UNCHANGED}"
# What must follow a label that has lost its colon.
_VALUE_SHAPES = {
    "date": DATE,
    "symbols": rx(rf"(?!\S+ will){STEP.pattern}|unchanged"),
    "underlying": STEP,
    "divisor": rx(_FACTOR),
    "contracts": rx(rf"{_FACTOR}|doubled|tripled"),
    "multiplier": rx(_FACTOR),
    "strikes": rx(rf"no change|unchanged|strike prices|reduced|{ANY_DATE}"),
    "prices": rx(r"no change|unchanged|adjusted|reduced"),
    "deliverable": rx(rf"\*? ?(?:(?:{ROOTS}|{ANY_DATE}) ?:? ?)?{LEG_START}"),
    "allocation": rx(rf"{ROOT} ?:? ?(?:{NUMBER} ?%|{ROOT}:)|{UNDECIDED}"),
    "cusip": rx(rf"(?:{ROOT} ?)?(?:\(new\))? ?:? ?(?:{CUSIP}|{UNDECIDED})"),
}
_IN_SENTENCE = rx(
    r"\b(?:the|an?|its|of|this|to|for|and|in|no|any|cash|lieu|will|possible)\s$|,\n$",
    "a change to the ",
)
_EXAMPLE_OPENS = rx(r"\bexamples?:[^:\d]*$", "For example:")
_RUNS_ON = re.compile(r"(?:[,(]|\b[a-z]+)\s?$")
_AFTER_HEADING = {
    "adjustment": rx(
        r"(?:effective |ex-)?date\b|effective\b|(?:adjusted |new )?(?:option|futures|deliv)"
    ),
    "pricing": rx(rf"the\b|until\b|if\b|once\b|for\b|{ROOTS} ?="),
    "notes": rx(
        r"(?-i:The|OCC|Pursuant|Rule|All|Settlement)\b|(?:the|occ) (?:will|\S+ component)|pursuant"
    ),
    "background": rx(r"(?-i:[A-Z0-9])|on\b"),
}


@dataclass(frozen=True, slots=True)
class Section:
    """A label or heading, and the text up to the next one."""

    kind: str
    label: Passage
    value: Passage
    opens_line: bool = True


def split_sections(body: Passage, tables: list[Passage]) -> list[Section]:
    """The opening narrative comes first, as `background`. Strike `tables` part sections too."""
    marks = [("table", table) for table in tables]
    for found in _MARK.finditer(body.text):
        kind = found.lastgroup or ""
        if _is_mark(kind, found):
            marks.append((kind, body.part(found)))
    kept = [("background", Passage("", body.start))]
    for kind, label in sorted(marks, key=lambda mark: mark[1].start):
        if label.start >= kept[-1][1].end:
            kept.append((kind, label))
    ends = [label.start for _, label in kept[1:]] + [body.end]
    return [
        Section(
            kind,
            label,
            body.cut(label.end - body.start, end - body.start),
            _opens_line(label, body),
        )
        for (kind, label), end in zip(kept, ends, strict=True)
    ]


def _opens_line(label: Passage, body: Passage) -> bool:
    return label.start == body.start or body.text[label.start - body.start - 1] == "\n"


def _is_mark(kind: str, found: re.Match[str]) -> bool:
    """Whether these words are a label or heading here, and not part of a sentence."""
    if kind in _PHRASES:
        return True
    text, start, end = found.string, found.start(), found.end()
    before = text[max(0, start - 20) : start]
    opens_line = not before or before[-1] == "\n"
    alone = opens_line and text[end : end + 1] in ("", "\n")
    cased = not found[0][0].islower()
    in_sentence = bool(_IN_SENTENCE.search(before)) and not (opens_line and cased and alone)
    if found[0].endswith(":"):
        return cased or (opens_line and not in_sentence)
    # A worked example may be a small table, whose columns are headed like labels.
    in_example = kind != "deliverable" and _EXAMPLE_OPENS.search(text, max(0, start - 90), start)
    if not cased or in_sentence or (in_example and kind in TERMS):
        return False
    return _leads_to_a_value(kind, found, before, opens_line, alone)


def _leads_to_a_value(
    kind: str, found: re.Match[str], before: str, opens_line: bool, alone: bool
) -> bool:
    """Whether a label with no colon is one, by its place and by what follows it."""
    after = found.string[found.end() : found.end() + 200].lstrip()
    shape = (_AFTER_HEADING if kind in HEADINGS else _VALUE_SHAPES).get(kind)
    if shape and shape.match(after):
        inline = kind != "date" and not _RUNS_ON.search(before)
        return opens_line or inline or kind == "deliverable" or kind in HEADINGS
    if kind in HEADINGS:
        return alone
    # One word alone, such as "Date", is as likely to head a column of a table.
    several_words = len(found[0].split()) > 1 and found[0].split()[-1][0].isupper()
    return (alone and several_words) or ((alone or several_words) and bool(_MARK.match(after)))
