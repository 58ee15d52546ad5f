"""What belongs to the paper and not to the memo: running heads and feet, and page numbers."""

from collections import defaultdict
from collections.abc import Iterator

from memos.reading.text.dates import ANY_DATE
from memos.reading.text.patterns import CUSIP, TICKER, UNCHANGED, UNDECIDED, exact, part, rx, words
from memos.reading.text.shapes import LEG_START, STEP

BREAK = "\f"
# How many lines at the top or the foot of a page can be furniture, and how long each.
DEPTH, LONGEST = 4, 200

_PAGE_OF = part(r"\bpage \d{1,3}(?: ?(?:of|/) ?\d{1,3})?", "Page 2", "Page 2 of 3")
# These are known even inside a line, as in text that has lost its line ends.
_INLINE = rx(
    r"\bpage \d{1,3} of \d{1,3}\b|\bbusiness sensitive\b|the ?foundation ?for ?secure ?markets"
    r"|\(cont(?:inued|'d)\.?\)",
    "Page 2 of 3",
    "Business Sensitive",
    "(cont'd)",
)
_INLINE_NEEDS = ("page", "sensitive", "foundation", "(cont")
_NUMBERING = part(
    rf"[-=\[(\s]{{0,12}}{_PAGE_OF}[-=\]):\s]{{0,12}}|- ?\d{{1,3}} ?-|\d{{1,3}} of \d{{1,3}}",
    "- Page 2 -",
    "- 2 -",
    "2 of 3",
)
_LETTERHEAD = part(
    r".{0,60}(?:\d S\.? Franklin St|N\S{0,4} Wacker Dr).{0,140}"
    r"|(?:https?://)?(?:www\.|infomemo\.)?theocc\.com\S{0,60}",
    "OCC | 125 S. Franklin Street, Chicago",
    "www.theocc.com",
)
_STAMP = part(
    r"\(?continued(?: on (?:the )?next page)?\)?|(?:highly )?confidential"
    r"|(?:for )?internal use(?: only)?",
    "Continued on next page",
    "Confidential",
)
_CONVERTER_MARK = part(r"\{\d+\}-+|\[image[^\]]{0,80}\]", "{1}------", "[Image: a logo]")
_KNOWN = rx(f"{_NUMBERING}|{_LETTERHEAD}|{_STAMP}|{_CONVERTER_MARK}|{_INLINE.pattern}", "Page 2")
_NUMBERED = rx(rf"^{_PAGE_OF}\b|{_PAGE_OF}\W{{0,3}}$", "Information Memo, May 6, 2024, page 2")
_OWN_NUMBER = rx(r"(?:#|\bmemo(?: no\.| number)?:?) ?(\d{4,9})\b", "#90301", "Memo No. 90301")
_WORD_OF_TERMS = part(
    r"\b(?:deliverables?|multiplier|divisor|strikes?|symbols?|cusips?|allocation|shares|cash"
    r"|per contract|contract adjustments?$|effective)\b",
    "New Deliverable",
)
# However often such a line comes, and wherever, it may be part of the terms.
_TERM_LIKE = rx(
    rf"^(?:{LEG_START}|{UNCHANGED}|{UNDECIDED}|{STEP.pattern}$|{ANY_DATE}$)|[=$%]|:$|{CUSIP}"
    rf"|\((?!OCC)(?-i:{TICKER})\)|{_WORD_OF_TERMS}"
    r"|^(?:(?:date|subject) ?:|current |old )|^[^a-z]*$",
    "100 Acme Corp. (ACME) Common Shares",
    "No Change",
    "110.00 27.50",
)
_PAGE_NUMBER = exact(r"(?<![\w.$])\d{1,2}(?![\w.,%])", "Acme Corp., sheet 2")


def without_furniture(text: str) -> tuple[str, list[str]]:
    """The text as if it had been one long page, and what was taken off."""
    lines = [line.strip(" ") for line in text.replace(BREAK, f"\n{BREAK}\n").split("\n")]
    filled = [at for at, line in enumerate(lines) if line]
    gone = {at for at in filled if lines[at] == BREAK or _is_known(lines[at])}
    gone |= _repeating_the_number(lines, [at for at in filled if at not in gone])
    for _ in range(DEPTH):
        if not (more := _running(lines, filled, gone)):
            break
        gone |= more
    taken = [lines[at] for at in sorted(gone) if lines[at] != BREAK]
    text = "\n".join(_joined(lines, gone))
    if any(map(text.lower().__contains__, _INLINE_NEEDS)):
        taken += map(words, _INLINE.findall(text))
        text = _INLINE.sub("", text)
    return text, taken


def number_in(furniture: list[str]) -> int | None:
    """The memo's number, where every running head gives the same."""
    numbers = {int(found) for line in furniture for found in _OWN_NUMBER.findall(line)}
    return numbers.pop() if len(numbers) == 1 else None


def _is_known(line: str) -> bool:
    if len(line) > LONGEST:
        return False
    numbered = "page" in line.lower() and _NUMBERED.search(line) and len(line) <= 100
    return bool(_KNOWN.fullmatch(line) or (numbered and not _TERM_LIKE.search(line)))


def _edges(filled: list[int], gone: set[int]) -> set[int]:
    """The lines that stand next to furniture, or to an end of the text."""
    around = zip([-1, *filled], filled, [*filled[1:], -1], strict=False)
    beside = gone | {-1}
    return {at for before, at, after in around if before in beside or after in beside} - gone


def _repeating_the_number(lines: list[str], filled: list[int]) -> set[int]:
    """The head of a later page often repeats the memo's number."""
    for first in filled[:8]:
        if own := _OWN_NUMBER.search(lines[first][:300]):
            later = (at for at in filled if at > first and own[1] in lines[at])
            short = (at for at in later if len(lines[at]) <= 100)
            return {at for at in short if not _TERM_LIKE.search(_OWN_NUMBER.sub("memo", lines[at]))}
    return set()


def _alike(
    lines: list[str], filled: list[int], gone: set[int], edges: set[int]
) -> dict[str, list[int]]:
    """Every place at which each line from the edge of a page stands, by its text less a number."""
    keys = {_PAGE_NUMBER.sub("", lines[at]) for at in edges}
    sizes = {len(lines[at]) + more for at in edges for more in (-1, 0, 1)}
    alike = defaultdict(list)
    for at in filled:
        fits = at not in gone and len(lines[at]) in sizes
        if fits and (key := _PAGE_NUMBER.sub("", lines[at])) in keys:
            alike[key].append(at)
    return alike


def _running(lines: list[str], filled: list[int], gone: set[int]) -> set[int]:
    """Lines at the edge of a page that come again but for its number, and those numbers alone."""
    edges = {at for at in _edges(filled, gone) if len(lines[at]) <= LONGEST}
    found = set(_page_numbers(lines, filled, gone, edges))
    for at in edges.difference(filled[:2]):
        own = _OWN_NUMBER.fullmatch(lines[at])
        if own and any(own[1] in lines[each] for each in filled[:12] if each not in {at, *gone}):
            found.add(at)
    for key, places in _alike(lines, filled, gone, edges).items():
        apart = all(at in edges or "" in lines[at - 1 : at + 2] for at in places)
        if len(places) > 1 and apart and " " in key and not _TERM_LIKE.search(lines[places[0]]):
            # At the very top it may be all that gives the memo's number or date.
            first = places[0] in filled[:DEPTH] and bool(rx(r"\d{4}").search(key))
            found.update(places[first:])
    return found


def _page_numbers(
    lines: list[str], filled: list[int], gone: set[int], edges: set[int]
) -> Iterator[int]:
    """A bare number may be a value, so it must be that of its page, with no label awaiting it."""
    page, earlier = 1, ""
    numbered = any(rx(_NUMBERING).search(lines[at]) for at in gone)
    for place, at in enumerate(filled if gone and not numbered else ()):
        if at in gone:
            page += bool(earlier) and filled[place - 1] not in gone
            continue
        if at in edges and lines[at] == str(page):
            later = next((lines[each] for each in filled[place + 1 :] if each not in gone), "")
            if not earlier.endswith(":") or (later and ":" not in later and later[0].isdigit()):
                yield at
        earlier = lines[at]


def _joined(lines: list[str], gone: set[int]) -> Iterator[str]:
    """Blank lines go with the furniture that they surround, so a label or a sentence runs on."""
    blanks, turned = 0, False
    for at, line in enumerate(lines):
        if at in gone:
            turned = True
        elif not line:
            blanks += 1
        else:
            yield from [""] * (blanks > 0 and not turned)
            yield line
            blanks, turned = 0, False
