"""The top of a memo: number, date, and the subject with its symbols, dates and flags."""

import datetime as dt
import re
from dataclasses import dataclass, field

from adjustments.terms import Revision
from memos.reading.parse.kinds import kinds_in_title
from memos.reading.parse.ledger import Ledger
from memos.reading.parse.symbols import (
    ROOTS,
    SYMBOL_LABEL,
    Move,
    read_list,
    read_steps,
    renamed,
)
from memos.reading.text.dates import ANY_DATE, DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import UNDECIDED, rx, words

# The subject of a long mail or web page may stand well below the top.
_REACH = 20_000
_MAX_TITLE = 300
_SUBJECT = rx(r"\bsubject ?:|(?:^|\n)(?:subject\b(?! to| ?:)|re ?:)")
_DATE_LABEL = (
    r"(?:(?:consolidation |anticipated |new )?effective ?|ex[-\s]{0,2}(?:distribution )?)?dates?"
)
_LABEL = rx(
    rf"\b(?:(?P<symbols>{SYMBOL_LABEL}) ?:|(?P<dated>{_DATE_LABEL})(?: ?:|(?= (?:{ANY_DATE}|\?)))"
    rf"|(?=option|future|new|adjusted)(?P<bare>{SYMBOL_LABEL}) "
    rf"(?!change)(?=(?-i:{ROOTS})(?:\n|$| (?:new|date|fut|\*)))) ?"
)
_FLAG_WORDS = r"(?:settlement )?update[d]?|correct(?:ion|ed)|revised|revision|repost|reminder"
_FLAG = rx(
    rf"\* \* \* ?(?P<starred>[^*]{{1,80}}?) ?\* \* \*|(?:\* \* \* ?)?[(*]?\b(?P<plain>{_FLAG_WORDS}"
    r"|effective immediately)[)*]?(?: ?\* \* \*|(?=\n|$)|(?-i:(?<=[A-Z)])(?= [A-Z][a-z])))"
    r"|\((?:election|expiration|offer) (?:deadline|date|expires)[^()]{0,80}\)"
    rf"|election deadline ?: ?(?:{ANY_DATE}|{UNDECIDED})|\* \* \*"
)
_HEADER_DATE = rx(
    rf"(?P<date>{ANY_DATE})(?: ?(?:,|&|and|/|-) ?{ANY_DATE})? ?(?P<open>\?+)?|{UNDECIDED}"
)
_DASH = re.compile(r"\s-+\s?|-\s")
_SMALL_WORDS = r"(?:and|of|for|to|the|in|on|by|de|an?|or|with|from|plc|lieu)\b"
_PROSE = re.compile(rf"(?<![\w'.-])(?!{_SMALL_WORDS})[a-z]{{2,}}\b|\([A-Z]{{1,6}}\) [A-Z]{{2}}")
_OPEN_ENDED = rx(rf"(?:[-/&,]|\b{_SMALL_WORDS})$")
_BODY_LINE = rx(r"(?:contract adjustment|background)$|[\w\s]{1,30}:|#\d|.*\w{4}\.$|.{100}")
_NUMBER = rx(
    r"(?:#|\b(?:memo )?(?:number|no\.) ?:?|\bmemo\b ?:?) ?#? ?(\d{4,9})(?!\d)|(?:^|\n)(\d{5})\n"
)
_LONE_NUMBER = rx(r"(?<!memo)(?<!memo\n)(?<!memos)(?:\n# ?(\d{4,9})\n|\s# ?(\d{4,9})$)")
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
        if "correct" in self.flags:
            return "correction"
        return "update" if "update" in self.flags or "revis" in self.flags else None


def read_title(title: str) -> Header:
    """A subject on its own, as the search export lists it."""
    header = Header()
    _read_subject(header, Passage(title), Ledger(), whole=True)
    return header


def read_header(text: str, ledger: Ledger) -> Header:
    top = Passage(text[:_REACH])
    header = Header()
    labels = list(_SUBJECT.finditer(top.text, 0, _REACH))
    # A forwarded memo carries the mail's subject line above its own.
    label = next((one for one in labels if not rx(" ?(?:fwd?|re) ?:").match(text, one.end())), None)
    if label:
        above, start = top.cut(0, label.start()), label.end()
    elif (first := DATE.search(top.text, 0, 300)) and _LABEL.search(text, first.end(), 600):
        above, start = top.cut(0, first.end()), first.end()
    else:
        above, start = top.cut(0, 300), None
    dated = [*_OWN_DATE.finditer(above.text)][-1:]
    source = above.part(dated[0], 1) if dated else None
    if source is None and (found := DATE.search(above.text[-300:])):
        source = above.cut(max(0, len(above.text) - 300)).part(found)
    if start is not None:
        subject = Passage(text[start : start + 4000], start).cut(0)
        if source is None and (found := DATE.match(subject.text)):
            source, subject = subject.part(found), subject.cut(found.end())
        _read_subject(header, subject, ledger)
    if source:
        header.date = ledger.date(source)
    elif header.effective_source and header.effective_source.text[0].isalpha():
        # The memo's own date, spelled out, may follow the subject. An effective one is in figures.
        source, header.date, header.effective = header.effective_source, header.effective, None
    nearby = f"{above.text[-300:]}\n{text[header.end : header.end + 300]}"
    header.flags += " ".join(flag["starred"] or "" for flag in _FLAG.finditer(nearby)).lower()
    ledger.mark("date", source)
    ledger.mark("subject", header.source)
    _read_number(header, above, Passage(text), ledger)
    return header


def _read_number(header: Header, above: Passage, whole: Passage, ledger: Ledger) -> None:
    # Tools put the number last where the page has it in a text box.
    for place, pattern in ((above, _NUMBER), (whole, _LONE_NUMBER))[: 1 if header.number else 2]:
        if found := pattern.search(place.text):
            header.number = int(found[found.lastindex or 0])
            ledger.mark("number", place.part(found))
            return


def _read_subject(header: Header, subject: Passage, ledger: Ledger, whole: bool = False) -> None:
    end = len(subject.text) if whole else _title_end(subject.text)
    for pattern in (_LABEL, _FLAG):
        found = next(
            (m for m in pattern.finditer(subject.text, 0, end + 40) if _ends_title(m)), None
        )
        end = min(end, found.start()) if found else end
    header.source = subject.cut(0, end)
    header.title = words(header.source.text).strip("-*, ")
    _split_title(header)
    rest = subject.cut(end)
    seen: set[str] = set()
    for _ in range(40):
        if flag := _FLAG.match(rest.text):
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


def _ends_title(found: re.Match[str]) -> bool:
    """The "Update" of "Weekly Update" is part of the title; that of "- Update" is a flag."""
    if not found.groupdict().get("plain") or found[0][0] in "*(":
        return True
    return found.string[: found.start()].rstrip(" ").endswith(("-", "\n"))


def _title_end(text: str) -> int:
    """The title runs to the first label of symbols or date, unless the body comes first."""
    if label := _LABEL.search(text, 0, _MAX_TITLE):
        before = text[: label.start()].strip()
        first, *others = before.split("\n")
        told = len(_PROSE.findall(before)) > 2
        headed = (
            not _OPEN_ENDED.search(first) and "-" in first and any(map(_BODY_LINE.match, others))
        )
        if not told and not headed:
            return label.start()
    lines = text[:_MAX_TITLE].split("\n")
    end = len(lines[0])
    if len(lines) == 1:
        return _end_on_one_line(lines[0])
    for line in lines[1:4]:
        title = text[:end]
        alike = line and (line.isupper() or not title.isupper())
        goes_on = (
            alike and len(line) < 70 and not _PROSE.search(line) and not _BODY_LINE.match(line)
        )
        if not goes_on and not _OPEN_ENDED.search(title.rstrip()):
            break
        end += len(line) + 1
    return end


def _end_on_one_line(line: str) -> int:
    """With no line end to go by, the title stops where a sentence seems to start."""
    if line[:12].isupper() and (mixed := re.search(r" (?:A )?[A-Z]?[a-z]{1,}\b", line)):
        return mixed.start()
    prose = _PROSE.search(line)
    if not prose or prose.start() < 10:
        return len(line)
    opener = re.search(r" (?:The|On|Effective|This|As|Pursuant|OCC|In|A) ", line[5 : prose.end()])
    return 5 + opener.start() if opener else prose.start()


def _split_title(header: Header) -> None:
    title = header.event = header.title
    dashes = list(_DASH.finditer(title))
    for dash, after in zip(dashes, [*dashes[1:], None], strict=False):
        if after is None or kinds_in_title(title[dash.end() : after.start()]):
            issuer, header.event = title[: dash.start()], title[dash.end() :]
            if election := rx(r" ?\(election[^()]{0,30}\)").search(issuer):
                issuer = issuer[: election.start()]
                header.event += election[0]
            header.issuer = rx(r"^adjusted ").sub("", issuer).strip() or None
            return


def _read_labels(header: Header, rest: Passage, seen: set[str], ledger: Ledger) -> Passage | None:
    """Read the label that `rest` opens with, or a run of them followed by their values.

    A label that comes a second time belongs to the terms, and ends the subject.
    """
    labels = []
    while len(labels) < 8 and (label := _LABEL.match(rest.text)):
        name = "date" if label["dated"] else words(label[0].lower()).rstrip("s: ")
        if name in seen and not name.startswith("new"):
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
