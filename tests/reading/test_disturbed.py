"""Every sample memo, disturbed: by a page break, a new width, an added line or a lost one.

Each memo is disturbed at one seeded line. With `EVERY_LINE=1`, at all of them.
"""

import os
import random
import re
import textwrap
from dataclasses import replace
from functools import cache

import pytest

from memos.reading.parse import read_text
from memos.reading.result import UnreadableFile
from tests.reading.corpus import CASES, ROOT, SHARED, errors_of

FILES = [
    *ROOT.glob("examples/memos/*.txt"),
    *ROOT.glob("tests/reading/written/*.txt"),
    *(path for kind in ("real", "hard") for path in SHARED.glob(f"memos/{kind}/*.txt")),
]
SAMPLES = {name: text for name, (text, _) in CASES.items()} | {
    f"{path.parent.name}/{path.stem}": path.read_text() for path in sorted(FILES)
}
every_sample = pytest.mark.parametrize("name", SAMPLES)

# The foot of each page, and the head of the second.
PAGES = [
    ("Page {page} of 2", "\f#{number}"),
    (
        "\nOCC | 125 S. Franklin Street, Chicago\n- {page} -\n",
        "Information Memo #{number}, page 2\n",
    ),
    ("\nPrinted from the members' archive, sheet {page}", "\f"),
]
ADDED = {
    "$23.45 Cash": "23.45",
    "37 Gum Tree Corp. (GUMT) Common Shares": "GUMT",
    "An extra payment of $23.45 goes with each contract.": "23.45",
    "Each contract will also deliver two warrants.": "two warrants",
    "Strike prices will be reduced by 2.345.": "2.345",
}


@cache
def original(name):
    return read_text(SAMPLES[name])


def some(name, places):
    places = list(places)
    if os.environ.get("EVERY_LINE"):
        return places
    return random.Random(name).sample(places, min(1, len(places)))


def outcome(reading):
    """All but the breaks between paragraphs."""
    background = "".join(reading.memo.background.split())
    return replace(reading.memo, background=background), bool(errors_of(reading))


def lines_of_terms(name):
    """The lines of the text as read, and which of them hold a labelled term."""
    reading = original(name)
    lines = list(re.finditer(r"(?m)^.*$", reading.text))
    body = reading.parts["heading"][0][1]
    terms = r"series\.\d+\.(?:legs\.\d+|multiplier|strike_\w+|contract_multiplier|symbol)"
    spans = [span for path, span in reading.spans.items() if re.fullmatch(terms, path)]
    held = [
        at
        for at, line in enumerate(lines)
        if line[0]
        and line.end() < len(reading.text)
        and any(body <= a < line.end() and line.start() < b for a, b in spans)
    ]
    return [line[0] for line in lines], [] if errors_of(reading) else held


@every_sample
def test_a_page_break_at_any_line_changes_nothing(name):
    whole = original(name)
    lines = (whole.text if whole.furniture else SAMPLES[name]).rstrip().split("\n")
    number = whole.memo.number
    for at in some(name, range(4, len(lines))):
        foot, head = PAGES[at % len(PAGES) if number else -1]
        first, turn, last = foot.format(page=1), head.format(number=number), foot.format(page=2)
        text = "\n".join([*lines[:at], first, turn, *lines[at:], last])
        assert outcome(read_text(text)) == outcome(original(name)), text


@every_sample
def test_rewrapping_changes_nothing(name):
    run_on = re.sub(r"(?<=[a-z,])\n(?=[a-z])", " ", original(name).text)
    for width in some(name, range(36, 130, 7)):
        wrap = textwrap.TextWrapper(width, break_on_hyphens=False, break_long_words=False)
        text = "\n".join(map(wrap.fill, run_on.split("\n")))
        assert outcome(read_text(text)) == outcome(original(name)), text


@every_sample
def test_a_line_added_among_the_terms_is_read_or_stops_the_memo(name):
    lines, terms = lines_of_terms(name)
    for at, added in some(name, ((at, added) for at in terms for added in ADDED)):
        text = "\n".join([*lines[: at + 1], added, *lines[at + 1 :]])
        reading = read_text(text)
        figures = [
            replace(one, legs=[replace(leg, name="") for leg in one.legs])
            for one in reading.memo.series
        ]
        assert errors_of(reading) or ADDED[added] in repr(figures), text


def restated(memo):
    """The subject restates the new symbol, a formula the deliverable, and a table the strikes."""
    return [
        (
            one.symbol,
            one.formula and [(leg.ticker, leg.size) for leg in one.legs if leg.size],
            one.strikes and (one.strike_divisor, one.strike_reduction),
        )
        for one in memo.series
    ]


@every_sample
def test_a_lost_line_never_changes_in_silence_what_the_memo_restates(name):
    lines, terms = lines_of_terms(name)
    for at in some(name, terms):
        text = "\n".join(lines[:at] + lines[at + 1 :])
        try:
            reading = read_text(text)
        except UnreadableFile:
            continue
        assert errors_of(reading) or restated(reading.memo) == restated(original(name).memo), text
