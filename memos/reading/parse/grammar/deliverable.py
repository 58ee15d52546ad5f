"""A deliverable: a list of legs, with the notes that come between and after them."""

import re
from dataclasses import replace

from adjustments.terms import Leg
from memos.reading.parse.grammar.fractions import Holding, UnclearFraction, owner_of
from memos.reading.parse.grammar.legs import IN_LIEU, NOUN, parse_leg
from memos.reading.parse.grammar.security_types import type_of
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import ABOUT, ITEM, NUMBER, UNDECIDED, exact, part, rx
from memos.reading.text.shapes import LEG_START

Legs = list[tuple[Leg, Passage]]

MAX_LEGS = 40
_MAX_ITEM = 900
_MARKER = rx(rf"(?<![^\s,;:])(?:\d\. (?=\d\)))?(?P<item>{ITEM}) ?|[()]", "2) ", "(b) ")
_JOINER = r"[\s,;*]{0,4}(?:(?:and|plus|\+) )?"
# Word and HTML number their lists themselves, so the text may show no numbers at all.
_NEXT_LEG = rx(
    rf"(?:\b{NOUN}|\bcash\b|\bfees?\b|\bif any\b|(?<!\(new)\))(?P<gap>{_JOINER})(?<=\s)"
    rf"(?=(?:{ABOUT} )?(?:\$ ?[\d.]|{NUMBER}\*? (?!x )[(\w])"
    rf"|cash in lieu of (?:{ABOUT} )?[\d.])|[()]",
    "Common Shares and $5.00 Cash",
)
_NOTE = rx(
    r"\*{0,3} ?\bnotes? ?:|(?<!\S)\*|\. (?-i:[A-Z][a-z]+ [a-z]|OCC )|the settlement allocation",
    "* Note:",
)
_OPEN_SUM = part(
    r"(?:(?!and \d|plus)[a-z/,'-]{1,20} ){0,9}(?:fees?|withholdings?|tax(?:es)?|costs?|expenses"
    r"|charges|adjustments?|proration|change|rounding|dividends?|distributions?|interest)\b"
    r"(?: (?:accrued|thereon))?",
    "any accrued and unpaid dividends",
)
_QUALIFIER = rx(
    r"[\s,*]{0,4}\(?(?:(?:(?P<less>less|net of|minus)|(?P<plus>plus|together with|increased by)"
    rf"|subject to) {_OPEN_SUM}|approximate(?:ly)?|estimated)"
    r"(?:,? \(?(?:if|as) (?:any|applicable)\)?)?\)?",
    ", less any fees, if applicable",
    ", plus accrued interest, if any",
    "(estimated)",
)
_HARMLESS = rx(
    r"(?:[\s,;.*]|\band\b(?=[\s,;]*$)|\bplus\b(?=\s*$)|\(?if any\)?|shares?\b|per contract){0,12}",
    " per contract, if any.",
)
# Words that would change a leg or add one, although they hold no figure.
_ADDS_MORE = rx(
    r"\(?(?:and|plus|or|less|minus|with|together|including|times|x|one|two|three|four|five|ten"
    r"|cash in lieu of(?![^.]{0,90} (?:will|is|are) )"
    r"|(?:in )?(?:CAD|EUR|GBP|AUD|canadian|australian|hong kong))\b|[+&/]",
    "plus one warrant",
    "in CAD",
)
# No name or class of share has a verb in it, outside brackets.
_A_SENTENCE = exact(
    r"(?:[^()]|\([^()]*\))*?\s(?:will|shall|may|is|are|has|have)\s", "25 Acme Each will get"
)
_LATER = rx(
    rf"[\s,(-]{{0,4}}(?:(?:the )?(?:amount|number|quantity) )?{UNDECIDED}\)?",
    " (amount to be determined)",
)


def read_deliverable(value: Passage, ledger: Ledger) -> Legs:
    legs: Legs = []
    items = _numbered_items(value, ledger)
    if len(items) > MAX_LEGS:
        ledger.unread("a deliverable", value)
    for item in items[:MAX_LEGS]:
        rest: Passage | None = item
        while rest and len(legs) <= MAX_LEGS:
            rest = _read_item(rest, legs, ledger)
        if rest:
            ledger.unread("a part of the deliverable", rest)
    held: set[str | None] = set()
    for leg, source in legs:
        if leg.kind == "security" and leg.ticker:
            if leg.ticker in held:
                ledger.doubt(
                    "conflict", f"{leg.ticker} is listed again, as {source.quoted}.", source
                )
            held.add(leg.ticker)
    holdings = [Holding(leg, source.text) for leg, source in legs if leg.kind == "security"]
    return [(_with_owner(leg, source, holdings, ledger), source) for leg, source in legs]


def _with_owner(leg: Leg, source: Passage, held: list[Holding], ledger: Ledger) -> Leg:
    """A fraction, under the ticker of the security that it is of."""
    lead = IN_LIEU.match(source.text)
    if leg.kind != "cash_in_lieu" or not lead:
        return leg
    try:
        return replace(leg, ticker=owner_of(leg.ticker, source.text[lead.end() :], held))
    except UnclearFraction as cause:
        ledger.doubt("unclear_fraction", f"{source.quoted} {cause}.", source)
        return leg


def _outside_brackets(pattern: re.Pattern[str], text: str) -> list[re.Match[str]]:
    """Matches of a pattern that also matches each bracket alone, in order to count them."""
    found, depth = [], 0
    for match in pattern.finditer(text):
        if match[0] == "(":
            depth += 1
        elif match[0][0] == ")" or (
            depth and match[0].rstrip().endswith(")") and match[0][0] != "("
        ):
            depth = max(0, depth - 1)
            if match[0][0] == ")" and match.lastgroup and not depth:
                found.append(match)
        elif not depth:
            found.append(match)
    return found


def _markers(text: str) -> list[re.Match[str]]:
    """`2.` and `(a)` also occur in sentences, so they count only in a list that opens that way."""
    markers: list[re.Match[str]] = []
    for marker in _outside_brackets(_MARKER, text):
        style = _style(marker)
        if markers:
            fits = style == _style(markers[0])
        else:
            opens = marker.start() == 0 or bool(rx(LEG_START).match(text, marker.start()))
            fits = opens and marker["item"].strip("(.)") in ("1", "a")
        if fits or style == "1)":
            markers.append(marker)
    return markers


def _style(marker: re.Match[str]) -> str:
    return re.sub(r"[a-h]", "a", re.sub(r"\d+", "1", marker["item"]))


def _numbered_items(value: Passage, ledger: Ledger) -> list[Passage]:
    markers = _markers(value.text)
    if not markers:
        return [_after_preamble(value, ledger)]
    lead = value.cut(0, markers[0].start())
    items = [lead] if rx(LEG_START).match(lead.text) else []
    if not items:
        ledger.remark(lead)
    ends = [marker.start() for marker in markers[1:]] + [len(value.text)]
    for marker, end in zip(markers, ends, strict=True):
        items.append(value.cut(marker.end(), end))
        number = marker["item"].strip("(.)")
        if number.isdigit() and int(number) > len(items):
            source = value.cut(marker.start(), end)
            ledger.doubt("missing_leg", f"An item before {source.quoted} is missing.", source)
    return items


def _after_preamble(value: Passage, ledger: Ledger) -> Passage:
    """`The deliverable will be based on ...: $2,100.00 Cash`."""
    found = rx(rf"[a-z][^$]{{10,400}}?(?::|\.(?=\s)) ?(?!100 (?:x|times) )(?={LEG_START})").match(
        value.text
    )
    if not found or rx(rf"{LEG_START}|cash").match(value.text):
        return value.cut(1) if value.text.startswith("*") else value
    ledger.remark(value.part(found))
    return value.cut(found.end())


def _read_item(item: Passage, legs: Legs, ledger: Ledger) -> Passage | None:
    """Add the leg that `item` opens with. Returns what follows, where that is another leg."""
    following = _next_leg(item.text[:_MAX_ITEM])
    own = item.cut(0, following.start("gap")) if following else item
    parsed = parse_leg(own.text[:_MAX_ITEM], [leg for leg, _ in legs])
    if parsed is None:
        ledger.unread("a part of the deliverable", item)
        return None
    leg, end = _with_qualifiers(*parsed, own, ledger)
    if leg.kind == "security":
        leg = replace(leg, security_type=type_of(leg, own.text[:end]))
    legs.append((leg, own.cut(0, end)))
    if leg.kind == "cash_in_lieu" and rx(r"\s\d+ fraction").search(own.text, 0, end):
        ledger.unread("a fraction of a share", own.cut(0, end))
    tail = _tail(leg, end, own)
    if following and len(tail.text.split()) > 3 and not _ADDS_MORE.match(tail.text):
        # Words stand between the two, so what looked like another leg is part of a sentence.
        tail, following = item.cut(tail.start - item.start), None
    # A date alone headed a second deliverable, which has been lost.
    if _ADDS_MORE.match(tail.text) or DATE.fullmatch(tail.text):
        ledger.unread("a part of the deliverable", tail)
    else:
        ledger.remark(tail)
    return item.cut(following.end()) if following else None


def _next_leg(text: str) -> re.Match[str] | None:
    """Where another leg begins, unless that is inside a note."""
    note = _NOTE.search(text)
    following = next(iter(_outside_brackets(_NEXT_LEG, text)), None)
    if following and note and note.start() < following.start() and note[0][0] != ".":
        return None
    return following


def _with_qualifiers(leg: Leg, end: int, own: Passage, ledger: Ledger) -> tuple[Leg, int]:
    """The leg and where it ends, once words such as "less fees" have been taken in."""
    if leg.size is None and leg.kind != "cash_in_lieu":
        hundred = rx(r"100 (?:x|times) ").match(own.text)
        ledger.remark(own.cut(hundred.end() if hundred else 0, end))
    if leg.size is not None and _A_SENTENCE.match(own.text, 0, end):
        ledger.unread("a part of the deliverable", own.cut(0, end))
    while more := _QUALIFIER.match(own.text, end) or (
        leg.size is None and _LATER.match(own.text, end)
    ):
        added, deducted = (more.groupdict().get(name) for name in ("plus", "less"))
        if added and leg.kind == "security":
            break  # Cash on top of shares is a leg of its own.
        # Fees change the cash, and leave a count of shares as it is.
        if leg.size is not None and (leg.kind == "cash" or not (added or deducted)):
            leg = replace(leg, approximate=True)
        end = more.end()
    return leg, end


def _tail(leg: Leg, end: int, own: Passage) -> Passage:
    """What follows the leg, less the words that are known to change nothing."""
    harmless = _HARMLESS.match(own.text, end)
    tail = own.cut(harmless.end() if harmless else end)
    again = leg.size is None and rx(r"100 (?:x|times) (?=the non)").match(tail.text)
    return tail.cut(again.end()) if again else tail
