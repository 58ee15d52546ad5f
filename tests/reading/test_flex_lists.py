"""The list of a FLEX consolidation is read whole, or its root is put in doubt."""

import pytest

from memos.reading.parse import read_text
from tests.reading.corpus import LAYOUTS, errors_of

HEAD = (
    "#96003\nDate: December 16, 2019\nSubject: Multiple Flex Position Consolidations\n"
    "Effective Date: 12/17/19\nThe series below join the standard ones.\n"
)
ROWS = [
    ("Privet 500 Corp.", "1PRV", "PRV", "C", "Call", "01/17/2020", "Jan 17, 2020", "200117", 45.5),
    ("Privet 500 Corp.", "1PRV", "PRV", "P", "Put", "02/21/2020", "Feb 21, 2020", "200221", 40),
    ("3M S&P INDEX 100", "4QLL", "QLLW", "P", "Put", "03/20/2020", "Mar 20, 2020", "200320", 2925),
]
FIELDS = ("name", "old", "new", "letter", "word", "slashed", "spelt", "digits", "strike")
MOVES = [
    ("1PRV  200117C00045500", "PRV"),
    ("1PRV  200221P00040000", "PRV"),
    ("4QLL  200320P02925000", "QLLW"),
]
USUAL = "{name} {old} {new} {letter} {slashed} {strike}"


def listing(row):
    fields = (dict(zip(FIELDS, each, strict=True)) for each in ROWS)
    lines = (row.format(**each, padded=f"{each['strike'] * 1000:08.0f}") for each in fields)
    return HEAD + "\n".join(lines) + "\nOther series are unaffected.\n"


def read(text):
    """The series that move, and the roots in doubt."""
    reading = read_text(text)
    said = reading.memo.directives
    unread = [each.root for each in said if not each.contract]
    assert errors_of(reading) == []
    assert bool(unread) == any(each.code == "unread_list" for each in reading.findings)
    return [(each.contract, each.successor) for each in said if each.contract], unread


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "row",
    [
        USUAL,
        "{old} {slashed} {strike:,.2f} {letter} {new}",
        "{old} {new} {spelt} {word} ${strike:.3f}",
        "{spelt} {strike} {word} {old} {new}",
        "{old},{new},{slashed},{letter},{strike}",
        "{old}\n{new}\n20{digits}\n{word}\n{strike}",
        "{old:<6}{digits}{letter}{padded} {new:<6}{digits}{letter}{padded}",
        "{old}{digits}{letter}{padded} -> {new}",
        "{old} {slashed} {strike} {word} to {new} {slashed} {strike} {word}",
    ],
)
def test_columns_come_in_any_order_and_spelling(row, layout):
    assert read(LAYOUTS[layout](listing(row))) == (MOVES, [])


def test_rows_may_leave_out_the_symbols_above_them():
    rows = "1PRV to PRV:\nC 1/17/20 45.5\nP 2/21/20 40\n4QLL to QLLW:\nP 3/20/20 2925"
    assert read(HEAD + rows) == (MOVES, [])


def test_the_only_root_may_be_named_in_the_prose_alone():
    told = "These move from 1PRV to PRV. Each keeps its own terms, and members need not act."
    rows = "\nExpiry Type Strike\n1/17/20 C 45.5\n2/21/20 P 40"
    assert read(HEAD + told + rows) == (MOVES[:2], [])


def test_a_root_may_be_spelt_like_a_call():
    moves = [("1C    200117C00045000", "C"), ("1C    200117P00045000", "C")]
    assert read(f"{HEAD}Cedar 1C C C 1/17/20 45\nCedar 1C C P 1/17/20 45") == (moves, [])


@pytest.mark.parametrize(
    "damaged",
    [
        "P 02/31/2020 40",
        "P 02/21/2020 4O",
        "02/21/2020 40",
        "P Feb 2020 40",
        "P 02/21/2020",
        "P",
        "P 02/21/2020 40.0005",
        "P 02/21/2020 40 500",
        "C/P 02/21/2020 40",
        "P 02/21/2020 95%",
    ],
)
def test_a_damaged_row_puts_its_root_in_doubt(damaged):
    moves, unread = read(listing(USUAL).replace("P 02/21/2020 40", damaged))
    assert moves == [MOVES[0], MOVES[2]]
    assert "1PRV" in unread


@pytest.mark.parametrize(
    "text",
    [
        listing("{old} {new} {letter} {slashed} 12 {strike}"),
        listing("{old} {letter} {slashed} {strike}"),
        listing(USUAL).replace("Effective Date: 12/17/19\n", ""),
        listing(USUAL).replace("join the standard ones", "will not be consolidated"),
        f"{HEAD}See the attachment for 1PRV and 4QLL.",
    ],
)
def test_a_list_that_cannot_be_read_moves_nothing(text):
    assert read(text) == ([], ["1PRV", "4QLL"])


def test_a_list_with_no_root_to_caution_is_stopped():
    assert errors_of(read_text(f"{HEAD}See the attachment."))


def test_two_dates_for_the_move_stop_it():
    text = listing(USUAL).replace("standard ones", "standard ones, effective December 19, 2019")
    assert errors_of(read_text(text))


def test_a_long_list_is_read_whole():
    rows = (f"Privet 1PRV PRV C 1/17/2020 {strike}" for strike in range(1, 3001))
    moves, unread = read(HEAD + "\n".join(rows))
    assert (len(moves), unread) == (3000, [])
