"""What a person sees of a file, whatever its format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from adjustments.findings import Finding, error

# Unicode keeps these two for a program's own use, so no memo holds them.
_UP, _DOWN = "\ufdd0", "\ufdd1"
_RAISED = re.compile(f"{_UP}([^{_UP}{_DOWN}]*){_DOWN}")
_FRACTION = re.compile(f"{_UP}(\\d+){_DOWN}[/⁄]{_UP}?(\\d+){_DOWN}?")
_CENTS = re.compile(f"(\\$[\\d,]+\\.?){_UP}(\\.?\\d\\d){_DOWN}")
_ORDINAL = re.compile(r"(?i)st|nd|rd|th")
_TRADE_MARK = re.compile(r"(?i)tm|sm|[®™℠]")
_FOOTNOTE_MARK = re.compile(
    r"(?i)(?:[(\[]?(?:\d{1,3}+|[ivx]{2,4}+|[a-z](?![a-z])|[*†‡§]++)[)\]]?[, ]*+)++"
)


@dataclass(frozen=True, slots=True)
class Shown:
    """`doubts` say where the text may not be what the file shows."""

    text: str
    doubts: tuple[Finding, ...] = ()


def unread(what: str) -> Finding:
    return error("not_as_shown", f"{what}. Compare the reading with the original.")


def off_the_line(text: str) -> str:
    """Tags raised or lowered text for `assemble`, since one mark may be stored in pieces."""
    return f"{_UP}{text}{_DOWN}" if text else ""


def assemble(pieces: Iterable[str], doubts: Iterable[Finding]) -> Shown:
    """One text, in which a footnote's mark is `*` and so joins no figure."""
    text = _FRACTION.sub(r" \1/\2", "".join(pieces).replace(_DOWN + _UP, ""))
    unsure = [
        unread(f'The raised "{raised}" after "{dollars}" may be cents or a footnote\'s mark')
        for dollars, raised in _CENTS.findall(text)
    ]
    unsure += [
        unread(f'"{raised[:60]}" is raised, but is no footnote\'s mark')
        for raised in map(str.strip, _RAISED.findall(text))
        if re.search(r"\d", raised) and not _FOOTNOTE_MARK.fullmatch(raised)
    ]
    return Shown(_RAISED.sub(_on_the_line, text), tuple(dict.fromkeys([*doubts, *unsure]))[:20])


def _on_the_line(found: re.Match[str]) -> str:
    words = found[1].strip()
    if not words or _ORDINAL.fullmatch(words):
        return found[1]
    if _TRADE_MARK.fullmatch(words):
        return found[1].replace(words, "™")
    if _FOOTNOTE_MARK.fullmatch(words):
        # A mark before a figure would read as a sign of multiplication or emphasis.
        joined = found.string[found.end() : found.end() + 1].isalnum()
        return found[1].replace(words, "*") + " " * joined
    return f" {found[1]} "
