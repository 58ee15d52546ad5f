"""Where a subject's title ends, and which part of it names the issuer."""

import re

from memos.reading.parse.grammar.kinds import kinds_in_title
from memos.reading.parse.grammar.marks import FLAG
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.patterns import exact, part, rx
from memos.reading.text.shapes import ROOTS, SYMBOL_LABEL

_MAX_TITLE = 300
_DATE_LABEL = part(
    r"(?:(?:consolidation |anticipated |new )?effective ?|ex[-\s]{0,2}(?:distribution )?)?dates?",
    "Ex-Distribution Date",
)
LABEL = rx(
    rf"\b(?:(?P<symbols>{SYMBOL_LABEL}) ?:|(?P<dated>{_DATE_LABEL})(?: ?:|(?= (?:{ANY_DATE}|\?)))"
    rf"|(?=option|future|new|adjusted)(?P<bare>{SYMBOL_LABEL}) "
    rf"(?!change)(?=(?-i:{ROOTS})(?:\n|$| (?:new|date|fut|\*)))) ?",
    "Adjusted Option Symbols:",
    "Date 5/6/24",
)
_DASH = re.compile(r"\s-+\s?|-\s")
_SMALL_WORDS = r"(?:and|of|for|to|the|in|on|by|de|an?|or|with|from|plc|lieu)\b"
_PROSE = exact(
    rf"(?<![\w'.-])(?!{_SMALL_WORDS})[a-z]{{2,}}\b|\([A-Z]{{1,6}}\) [A-Z]{{2}}", "announced"
)
_OPEN_ENDED = rx(rf"(?:[-/&,]|\b{_SMALL_WORDS}|\bno)$")
_BODY_LINE = rx(
    r"(?:contract adjustment|background)$|[\w\s]{1,30}:|#\d|.*\w{4}(?<!corp)\.$|.{100}",
    "Background",
    "It splits today.",
)


def title_end(text: str, whole: bool) -> int:
    """`whole` says that no body follows the subject."""
    end = len(text) if whole else _end_before_body(text)
    for pattern in (LABEL, FLAG):
        found = next(filter(_ends_title, pattern.finditer(text, 0, end + 40)), None)
        end = min(end, found.start()) if found else end
    return end


def _ends_title(found: re.Match[str]) -> bool:
    """The "Update" of "Weekly Update" is part of the title; that of "- Update" is a flag."""
    if not found.groupdict().get("plain") or found[0][0] in "*([":
        return True
    return found.string[: found.start()].rstrip(" ").endswith(("-", "\n"))


def _end_before_body(text: str) -> int:
    """The title runs to the first label of symbols or date, unless the body comes first."""
    if label := LABEL.search(text, 0, _MAX_TITLE):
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
        alike = line and (line == line.upper() or not title.isupper())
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


def split_title(title: str) -> tuple[str | None, str]:
    """The issuer and the event. An issuer's name may have a dash of its own."""
    dashes = list(_DASH.finditer(title))
    for dash, after in zip(dashes, [*dashes[1:], None], strict=False):
        if after is None or kinds_in_title(title[dash.end() : after.start()]):
            issuer, event = title[: dash.start()], title[dash.end() :]
            if election := rx(r" ?\(election[^()]{0,30}\)").search(issuer):
                issuer, event = issuer[: election.start()], event + election[0]
            return rx(r"^adjusted ").sub("", issuer).strip() or None, event
    return None, title
