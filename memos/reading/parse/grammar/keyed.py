"""Values listed by ticker: CUSIPs and settlement allocations."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from adjustments.printed import figure, squashed
from adjustments.terms import Leg
from memos.reading.parse.grammar.legs import NOUN
from memos.reading.parse.ledger import Ledger
from memos.reading.text.dates import ANY_DATE
from memos.reading.text.passage import Passage
from memos.reading.text.patterns import CUSIP, NUMBER, TICKER, UNCHANGED, UNDECIDED, part, rx, words

MAX_ENTRIES = 60


_CLASS = part(rf"(?:common|ordinary|(?:class|series) \w|{NOUN})\b", "Class A", "Warrants")
_PASSED_OVER = part(
    rf"\(?new\b\)?|\(?(?:effective )?{ANY_DATE}\)?|\d\)|and\b|cusip\b|{_CLASS}",
    "(New)",
    "(effective 5/6/24)",
)


def _token(value: str) -> re.Pattern[str]:
    """One piece of a list such as `ACME (New): 99101A206`, whose values look like `value`."""
    key = rf"(?P<key>{TICKER})(?!\w)(?= ?[:(=-]| (?:{value}|{UNDECIDED}|new\b|{_CLASS}))"
    name = rf"[a-z][\w\s.,&'-]{{0,60}}?(?= ?(?:: ?(?:{value})|\({TICKER}\) ?:))"
    return rx(
        rf"[\s,;:*=-]{{0,6}}(?:(?P<value>{value})|\({UNCHANGED}\)"
        rf"|{UNCHANGED}(?=\W{{1,4}}(?:{value}))|(?P<open>\(?(?:{UNDECIDED}|{UNCHANGED})\)?)"
        r"|(?P<old>\(?old\b\)?)|(?P<changes>(?:changes|will change) to|becomes|->)"
        rf"|{_PASSED_OVER}|\((?P<wrapped>{TICKER})\)|{key}|{name})"
    )


_CUSIP_TOKEN = _token(rf"{CUSIP}|[0-9A-Z]\d{{2}}[0-9A-Z]{{3}}[-\x20][0-9A-Z]{{2}}[-\x20]?\d\b")
_PERCENT_TOKEN = _token(rf"{NUMBER} ?(?:%|percent)")


@dataclass(frozen=True, slots=True)
class Entry:
    """`value` is None where the memo leaves it open."""

    ticker: str | None
    value: str | None
    source: Passage


def _entries(value: Passage, pattern: re.Pattern[str], ledger: Ledger) -> list[Entry]:
    """Tickers wait in line for values, as they may all be listed first."""
    entries: list[Entry] = []
    waiting: list[str] = []
    position = used = 0
    superseded = False
    for _ in range(4 * MAX_ENTRIES):
        token = pattern.match(value.text, position)
        if not token or (token["key"] or "").lower() in ("note", "notes"):
            break
        position = token.end()
        if token["key"]:
            waiting.append(words(token["key"]).upper())
        elif token["wrapped"] and not waiting and entries and entries[-1].ticker is None:
            entries[-1], used = replace(entries[-1], ticker=token["wrapped"].upper()), position
        elif token["wrapped"]:
            waiting[-1:] = [token["wrapped"].upper()]
        elif token["old"]:
            superseded = True
        elif token["changes"] and entries:
            waiting = [ticker for ticker in [entries.pop().ticker] if ticker]
        elif token["value"] or token["open"]:
            ticker, used = waiting.pop(0) if waiting else None, position
            source = value.part(token, "value" if token["value"] else "open")
            if not superseded:
                entries.append(Entry(ticker, token["value"], source))
            superseded = False
    ledger.remark(value.cut(used))
    return entries


def read_cusips(value: Passage, ledger: Ledger) -> list[Entry]:
    return [
        replace(entry, value=entry.value and re.sub(r"[- ]", "", entry.value).upper())
        for entry in _entries(value, _CUSIP_TOKEN, ledger)
    ]


def read_allocation(value: Passage, ledger: Ledger) -> list[Entry]:
    entries = _entries(value, _PERCENT_TOKEN, ledger)
    if not all(entry.value for entry in entries):
        ledger.keep(value)
    entries = [entry for entry in entries if entry.value]
    if any(entry.ticker is None for entry in entries):
        ledger.unread("a percentage for each ticker", value)
    return [entry for entry in entries if entry.ticker]


def allocations_for(
    entries: Sequence[Entry], legs: Sequence[Leg], ledger: Ledger
) -> dict[str, tuple[Decimal, Passage]]:
    tickers = {squashed(leg.ticker): leg.ticker for leg in legs if leg.ticker}
    shares: dict[str, tuple[Decimal, Passage]] = {}
    for entry in entries:
        ticker = tickers.get(squashed(entry.ticker or ""), entry.ticker or "")
        percent = figure(re.sub(r"[^\d.]", "", entry.value or ""))
        if shares.setdefault(ticker, (percent, entry.source))[0] != percent:
            message = f"{ticker} is allocated both {shares[ticker][0]}% and {percent}%."
            ledger.doubt("conflict", message, entry.source)
    return shares


def match_cusips(
    entries: Sequence[Entry], legs: Sequence[Leg], roots: Collection[str], ledger: Ledger
) -> dict[str, Entry]:
    """Each security's CUSIP, by `security_key`. One that fits no leg is a doubt."""
    held = {security_key(leg) for leg in legs if leg.kind == "security"}
    fractions = {security_key(leg) for leg in legs if leg.kind == "cash_in_lieu"}
    undecided = any(leg.kind == "security" and not (leg.ticker or leg.size) for leg in legs)
    keys = [squashed(entry.ticker or "") for entry in entries]
    if not undecided:
        keys = _with_lone_cusip_placed(keys, held, fractions, roots)
    matched: dict[str, Entry] = {}
    for key, entry in zip(keys, entries, strict=True):
        if entry.value is None:
            continue
        if key in held:
            if (other := matched.setdefault(key, entry).value) != entry.value:
                message = f"{entry.ticker} is given two CUSIPs, {other} and {entry.value}."
                ledger.doubt("conflict", message, entry.source)
        elif undecided:
            # It is that of a security which may turn out to be delivered.
            ledger.keep(entry.source)
        elif key not in fractions and (held or (key and key not in roots)):
            _doubt_stray(entry, ledger)
    return matched


def _with_lone_cusip_placed(
    keys: list[str], held: set[str], fractions: set[str], roots: Collection[str]
) -> list[str]:
    """A lone CUSIP may go under no ticker, or under the symbol that the security had before."""
    unnamed = [key for key in held if key not in keys]
    strays = [key for key in keys if key not in held | fractions]
    if len(unnamed) == len(strays) == 1 and strays[0] in ("", *roots):
        return [unnamed[0] if key in strays else key for key in keys]
    return keys


def _doubt_stray(entry: Entry, ledger: Ledger) -> None:
    owner = f" of {entry.ticker}" if entry.ticker else ""
    message = f"CUSIP {entry.value}{owner} could not be matched to one leg of the deliverable."
    ledger.doubt("stray_cusip", message, entry.source)


def security_key(leg: Leg) -> str:
    return squashed(leg.ticker or leg.name or "")
