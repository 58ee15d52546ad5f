"""The top of a memo: number, date, and the subject with its symbols, dates and flags."""

import datetime as dt
import re
from dataclasses import dataclass, field

from adjustments.terms import Revision
from memos.reading.parse.grammar.marks import FLAG, LEADING_MARK, marks_standing_out, revision_of
from memos.reading.parse.grammar.symbols import Move, read_list, read_steps, renamed
from memos.reading.parse.grammar.title import LABEL, split_title, title_end
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE, DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import UNDECIDED, rx, words
from memos.reading.text.shapes import STEP

# The subject of a long mail or web page may stand well below the top.
_REACH = 20_000
_SUBJECT = rx(r"\bsubject ?:|(?:^|\n)(?:subject\b(?! to| ?:)|re ?:)", "Subject:", "Re:")
_HEADER_DATE = rx(
    rf"(?P<date>{ANY_DATE})(?: ?(?:,|&|and|/|-) ?{ANY_DATE})? ?(?P<open>\?+)?|{UNDECIDED}",
    "5/6/24???",
    "To be announced",
)
_NUMBER = rx(
    r"(?:#|\b(?:memo )?(?:number|no\.) ?:?|\bmemo\b ?:?) ?#? ?(\d{4,9})(?!\d)|(?:^|\n)(\d{5})\n",
    "#90301",
    "Memo No. 90301",
)
_LONE_NUMBER = rx(
    r"(?<!memo)(?<!memo\n)(?<!memos)(?:\n# ?(\d{4,9})\n|\s# ?(\d{4,9})$)", "\n#90301\n"
)
# An exchange's reprint has a number of its own beside OCC's.
_OCCS_NUMBER = rx(
    r"\bOCC (?:(?:info(?:rmation)? )?memo )?(?:ID|number|no\.|ref(?:erence)?) ?: ?#? ?(\d{4,9})\b",
    "ONN / OCC ID: 90303",
    "OCC Memo No.: 90303",
)
_REFERENCES = rx(r"(?:[\w/\x20]{0,30}\bID ?: ?\d{4,9} ){1,4}", "Exchange ID: 290001\n")
_OWN_DATE = rx(rf"\bdate ?:? ?({ANY_DATE})")


@dataclass
class Header:
    """`event` is the title less the issuer. `end` is where the body begins."""

    title: str = ""
    issuer: str | None = None
    event: str = ""
    number: int | None = None
    date: dt.date | None = None
    moves: list[Move] = field(default_factory=list)
    effective: dt.date | None = None
    effective_source: Passage | None = None
    undated: bool = False
    flags: str = ""
    source: Passage | None = None
    end: int = 0

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(s for move in self.moves for s in (move.old, move.new) if s))

    @property
    def anticipated(self) -> bool:
        return self.undated or "anticipated" in self.event.lower()

    @property
    def revision(self) -> Revision | None:
        return revision_of(self.flags)


def read_title(title: str) -> Header:
    """A subject on its own, as the search export lists it."""
    header = Header()
    _read_subject(header, Passage(title), Ledger(), whole=True)
    return header


def read_header(text: str, ledger: Ledger, whole: str) -> Header:
    """`whole` has the disclaimer too, after which a tool may have put the number."""
    top = Passage(text[:_REACH])
    header = Header()
    labels = list(_SUBJECT.finditer(top.text, 0, _REACH))
    # A forwarded memo carries the mail's subject line above its own.
    label = next((one for one in labels if not rx(" ?(?:fwd?|re) ?:").match(text, one.end())), None)
    if label:
        above, start = top.cut(0, label.start()), label.end()
    elif (first := DATE.search(top.text, 0, 300)) and LABEL.search(text, first.end(), 600):
        above, start = top.cut(0, first.end()), first.end()
    else:
        above, start = top.cut(0, 300), None
    dated = [*_OWN_DATE.finditer(above.text)][-1:]
    source = above.part(dated[0], 1) if dated else None
    near = above.cut(max(0, len(above.text) - 300))
    if source is None and (found := DATE.search(near.text)):
        source = near.part(found)
    if start is not None:
        subject = Passage(text[start : start + 4000], start).cut(0)
        if source is None and (found := DATE.match(subject.text)):
            source, subject = subject.part(found), subject.cut(found.end())
        if not label and (found := _REFERENCES.match(subject.text)):
            subject = subject.cut(found.end())
        _read_subject(header, subject, ledger)
    if source:
        header.date = ledger.date(source)
    elif header.effective_source and header.effective_source.text[0].isalpha():
        # The memo's own date, spelled out, may follow the subject. An effective one is in figures.
        source, header.date, header.effective = header.effective_source, header.effective, None
    nearby = f"{above.text[-300:]}\n{text[header.end : header.end + 300]}"
    header.flags += " ".join(["", *marks_standing_out(nearby)]).lower()
    ledger.mark("date", source)
    ledger.mark("subject", header.source)
    _read_number(header, above, Passage(whole), ledger)
    return header


def _read_number(header: Header, above: Passage, whole: Passage, ledger: Ledger) -> None:
    # Tools put the number last where the page has it in a text box.
    places = (whole.cut(0, 600), _OCCS_NUMBER), (above, _NUMBER), (whole, _LONE_NUMBER)
    for place, pattern in places[: 2 if header.number else 3]:
        if found := pattern.search(place.text):
            header.number = int(found[found.lastindex or 0])
            ledger.mark("number", place.part(found))
            return


def _read_subject(header: Header, subject: Passage, ledger: Ledger, whole: bool = False) -> None:
    if leading := LEADING_MARK.match(subject.text):
        header.flags += f" {leading[0].lower()}"
        subject = subject.cut(leading.end())
    end = title_end(subject.text, whole)
    header.source = subject.cut(0, end)
    header.title = words(header.source.text).strip("-*, ")
    header.issuer, header.event = split_title(header.title)
    rest = subject.cut(end)
    seen: set[str] = set()
    for _ in range(40):
        if flag := FLAG.match(rest.text):
            header.flags += f" {flag[0].lower()}"
            rest = rest.cut(flag.end())
        elif (number := re.match(r"#(\d{4,9})\s", rest.text)) and header.moves:
            header.number = int(number[1])
            rest = rest.cut(number.end())
        elif (after := _read_labels(header, rest, seen, ledger)) is not None:
            rest = after
        else:
            break
    header.end = rest.start


def _read_labels(header: Header, rest: Passage, seen: set[str], ledger: Ledger) -> Passage | None:
    """Read the label that `rest` opens with, or a run of them followed by their values.

    A label that comes a second time belongs to the terms, and ends the subject.
    """
    labels: list[str] = []
    while len(labels) < 8 and (label := LABEL.match(rest.text)):
        name = "date" if label["dated"] else words(label[0].lower()).rstrip("s: ")
        # Two classes of shares may each have a pair of labels, but only before the date.
        in_terms = "date" in seen or STEP.match(rest.text, label.end())
        if name in seen and in_terms and not name.startswith("new"):
            break
        seen.add(name)
        labels.append(name)
        rest = rest.cut(label.end())
    for name in labels:
        if name == "date":
            found = _HEADER_DATE.match(rest.text)
            if not found:
                return None
            header.undated = bool(found["open"]) or not found["date"]
            header.effective_source = rest.part(found)
            if not header.undated:
                header.effective = ledger.date(rest.part(found, "date"))
            end = found.end()
        else:
            end = _read_symbols(header, name, rest, ledger)
        rest = rest.cut(end)
    return rest if labels else None


def _read_symbols(header: Header, label: str, value: Passage, ledger: Ledger) -> int:
    moves, end = read_steps(value, label, ledger)
    if not moves and label.startswith("new") and header.moves:
        last = header.moves[-1].source
        kept = [move for move in header.moves if move.source != last]
        moves, end = renamed(header.moves[len(kept) :], value, ledger)
        header.moves = kept
    elif not moves and not rx(r"various|multiple|see\b").match(value.text):
        moves, end = read_list(value, label)
    header.moves += moves
    return end
