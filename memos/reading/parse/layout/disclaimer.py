"""The small print at the close of a memo, which is shown and never read."""

from memos.reading.parse.layout.sections import HEADINGS, TERM_LABEL
from memos.reading.text.passage import Span
from memos.reading.text.patterns import ITEM, part, rx
from memos.reading.text.shapes import LEG_START

_HEADING = part(
    r"(?<!the\s)(?-i:Disclaimer|DISCLAIMER)\b(?:(?=\n|$)| ?:| (?-i:(?=[A-Z])))", "Disclaimer"
)
_OPENING_WORDS = part(
    r"this information memo provides|the determination to adjust|all clearing members are requested"
    r"|for questions (?:regarding|about)|(?:sub-)?category ?:",
    "For questions about",
    "Category:",
)
_START = rx(
    rf"(?=[dtafsc])(?<![\w/-])(?:(?P<heading>{_HEADING})"
    rf"|(?:(?-i:(?=[A-Z]))|(?<=\n))(?:{_OPENING_WORDS}))",
    "Disclaimer",
)
_STRIKE_ROW = part(r"\$?\d[\d,]*\.\d\d\b", "110.00")
_TABLE_HEAD = part(r"(?-i:Old (?:Symbol|Strike)|OLD (?:SYMBOL|STRIKE))", "Old Symbol Old Strike")
# Small print has none of these, so a page that follows it has gone back to the terms.
_RESUMES = rx(
    rf"\n(?:(?:{TERM_LABEL}) ?:|(?:{'|'.join(HEADINGS.values())})\n|(?={ITEM}){LEG_START}"
    rf"|{_STRIKE_ROW}|(?P<sum>[^\n$]{{0,200}}\$ ?\d))|\s{_TABLE_HEAD}",
    "\nCUSIP:",
    "\n3) $510.00 Cash",
    "\nOld Strike",
)
_PARAGRAPH_END = rx(r"(?<=[.)])\n\n")
MOST_PARTS = 50


def disclaimers_in(text: str) -> list[Span]:
    """Under its heading it runs on until the terms do. Without one, to the paragraph's end."""
    spans: list[Span] = []
    position = 0
    while len(spans) < MOST_PARTS and (start := _START.search(text, position)):
        resumes = _RESUMES.search(text, start.end())
        position = resumes.start() if resumes else len(text)
        if resumes and resumes["sum"]:
            # The sum is in a table or a paragraph, which is kept whole.
            position = max(text.rfind("\n\n", start.end() + 2, position + 1), 0) or position
        if not start["heading"] and (end := _PARAGRAPH_END.search(text, start.end(), position)):
            position = end.start()
        spans.append((start.start(), position))
    return spans
