"""A memo with one thing wrong, and the words that its error must quote."""

import pytest

from memos.reading.parse import read_text
from tests.reading.corpus import CASES, errors_of

MERGER = "stock merger with options and futures"
STAGED = "symbol follows a day later, for a root and its twin"
SPLIT = "whole split with a table in two pairs of columns"
REVERSE = "reverse split that rounds up"
DIVIDEND = "special dividend with two examples and a table"
SPIN_OFF = "spin-off priced with a when-issued ticker"
SETTLEMENT = "the cash in lieu joins cash from the merger"
RENAME = "three roots are renamed, each with its own deliverable"
CASH = "cash merger that leaves out a contingent value right"
FURTHER = "an adjusted root is split again"
DAHLIA = "4 (New) Dahlia 2U Therapeutics, Inc. (DHLA) Common Shares"

FAULTS = [
    # Text that the reading does not use
    (REVERSE, DAHLIA, f"{DAHLIA}, and a share of any recovery", "any recovery"),
    (REVERSE, DAHLIA, f"{DAHLIA}\nOne Dahlia (DHLAW) Warrant", "One Dahlia"),
    (REVERSE, DAHLIA, f"2\n{DAHLIA}", "2 4 (New)"),
    (REVERSE, DAHLIA, "4 litigation trust units", "litigation trust"),
    (REVERSE, "Pricing", "Special payment: $100.00\nPricing", "$100.00"),
    (REVERSE, "Strike Divisor: 1", "Strike Divisor: 1 2", '"2"'),
    (REVERSE, "Strike Divisor: 1", "Strike Divisor: see below", "see below"),
    (REVERSE, "99101A206", "99101A20", "99101A20"),
    (REVERSE, "DHLA (New): 9", "OTHER: 9", "OTHER"),
    (MERGER, "3) $510", "4) $510", "4) $510.00"),
    (MERGER, "The cash waits.", "\n4) 7 Gum Corp. (GUM) Shares", "7 Gum"),
    (MERGER, "amount stays fixed", "amount is $3.17", "$3.17"),
    (MERGER, "lieu of .25", "lieu of 25", "25 fractional"),
    (CASH, "$215.00 Cash ($2.15 x 100)", "$215.00 CAD", "CAD"),
    (
        DIVIDEND,
        "will be reduced by $10.00",
        "stay the same today, then are reduced by $10.00",
        "10.00",
    ),
    (SPLIT, "82.50 20.63", "82.50", "82.50"),
    (SPLIT, "82.50 20.63", "75.00 18.76", "18.76"),
    (SPIN_OFF, "JEP: 20%", "JEP: 20% JEP: 10%", "10%"),
    (RENAME, "ZLK2: 150 Zelkova plc (ZLK) Class A Ordinary Shares\n", "", "YEW2"),
    (REVERSE, DAHLIA, f"{DAHLIA}\n{DAHLIA}", "listed again"),
    (REVERSE, DAHLIA, f"{DAHLIA} and a dividend on the shares 5 Gum (GUM) Shares", "a dividend"),
    (SPLIT, "Contract Multiplier: 4.00", "Doubled", "Doubled"),
    (REVERSE, "(DHLA) Common Shares\nCUSIP", "(DHLA) Contingent Value Rights\nCUSIP", "a right"),
    # The subject against the body
    (SETTLEMENT, "through November 6, 2023", "through November 6, 2024", "2024-11-06"),
    (MERGER, "NEW SYMBOLS: BRCH1/", "NEW SYMBOLS: BRCH2/", "BRCH2"),
    (MERGER, "2ALDR changes to 2BRCH1\n", "", "2ALDR"),
    (MERGER, "DATE: 3/13/18", "DATE: 3/14/18", "2018-03-14"),
    (STAGED, "01/15/2025 - CEDR changes", "01/16/2025 - CEDR changes", "2025-01-16"),
    (SPLIT, "- 4 For 1", "- 5 For 1", "5 For 1"),
    (REVERSE, "Date: 12/19/2023", "Date: 19/12/2023", "19/12/2023"),
    # The narrative against the terms
    (REVERSE, "1-for-30", "1-for-20", "1-for-20"),
    (MERGER, "receive 0.7425", "receive 0.7426", "0.7426"),
    (MERGER, "plus $5.10", "plus $5.20", "$5.20"),
    (DIVIDEND, "Dividend of $10.00", "Dividend of $11.00", "$11.00"),
    (FURTHER, "and 2) $7,125.00", "and 2) $7,126.00", "$7,126.00"),
    (CASH, "New expiration date: 10-20", "New expiration date: 10-27", "2023-10-27"),
    # Worked examples
    (MERGER, "yields $2,250.00", "yields $2,350.00", "$2,350.00"),
    (DIVIDEND, "reduced to 377.50", "reduced to 378.50", "378.50"),
    (SPIN_OFF, "JE1 = JE", "JE2 = JE", "JE2"),
    # Cash in lieu
    (SETTLEMENT, "$979.50 per whole share", "$979.60 per whole UPS share", "$979.60"),
    (SETTLEMENT, "$979.50 per whole share", "$979.60 per whole share", "$979.60"),
    (SETTLEMENT, "lieu of 0.2 ", "lieu of 0.3 ", "0.3"),
    (SETTLEMENT, "1) 25 Upas", "1) 26 Upas", "26"),
    (SETTLEMENT, "The $7,320.90 cash", "The $7,320.80 cash", "$7,320.80"),
    (SETTLEMENT, "period of October 30", "period of October 31", "October 31"),
    (SETTLEMENT, "0.2 x $979.50 = $195.90", "The amount is $195.90", "cash in lieu"),
]


@pytest.mark.parametrize(("name", "right", "wrong", "quoted"), FAULTS)
def test_a_fault_is_an_error_that_quotes_it(name, right, wrong, quoted):
    text = CASES[name][0]
    assert right in text
    errors = errors_of(read_text(text.replace(right, wrong, 1)))
    assert any(quoted in message for message in errors), errors


@pytest.mark.parametrize(
    "last_line", ["DATE: 3/13/18", "STRIKE DIVISOR: 1", "(BRCH) Common Shares", "BRCH Shares"]
)
def test_a_memo_cut_short_is_an_error(last_line):
    text = CASES[MERGER][0].replace("FUTURES SYMBOL: ALDR1D\nNEW SYMBOL: ALDR2D\n", "")
    assert errors_of(read_text(text[: text.index(last_line) + len(last_line)]))


def test_a_doubt_points_at_its_words_and_its_field():
    reading = read_text(CASES[MERGER][0].replace("yields $150", "yields $160", 1))
    (doubt,) = reading.doubts
    assert reading.text[slice(*doubt.span)] == "1.50 yields $160"
    assert doubt.field == "series.0.multiplier"


def test_a_note_that_recalls_the_narrative_is_only_a_warning():
    (doubt,) = read_text(CASES[CASH][0]).doubts
    assert (doubt.severity, doubt.code) == ("warning", "unused")
