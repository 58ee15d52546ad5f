from dataclasses import replace

import pytest

from adjustments.terms import Kind
from memos.alerts.watching import concerned, memos_for, watches
from memos.made_up.parts import Company
from tests.alerts.made import ALDER, BRINE, CALLOW, corrected, dividend, event, merger
from tests.support.actions import published

pytestmark = pytest.mark.django_db


def told(symbol, memo):
    """Mail and the symbol's feed must agree."""
    by_mail = watches([symbol], concerned(memo.changes.get()))
    assert by_mail == (memo in memos_for(symbol))
    return by_mail


def test_a_watch_is_for_its_own_symbol():
    memo = published(dividend(ALDER))
    assert told("ALDR", memo)
    assert told(ALDER.cusip, memo)
    assert not told("CLWF", memo)


def test_a_watch_follows_two_renames():
    second, third = Company("ALDQ", ALDER.name), Company("ALDZ", ALDER.name)
    published(event(ALDER, Kind.SYMBOL_CHANGE, "ALDQ", "2021-01-04"))
    published(event(second, Kind.SYMBOL_CHANGE, "ALDZ", "2021-02-01"))
    assert told("ALDR", published(dividend(third)))


def test_a_watch_covers_flex_twins_both_ways():
    twin = replace(ALDER.contract, old_symbol="2ALDR", symbol="2ALDR")
    assert told("ALDR", published(dividend(before=[twin])))
    assert told("1CLWF", published(dividend(CALLOW)))


def test_a_ticker_covers_the_deliverables_that_hold_it():
    assert told("BRNM", published(merger()))


def test_an_adjusted_root_covers_what_it_delivers():
    published(merger())
    memo = published(dividend(BRINE))
    assert told("BRNM1", memo)
    assert told("ALDR", memo)


def test_the_buyers_other_mergers_are_not_the_targets_concern():
    published(dividend(ALDER, on="2021-01-04"))
    assert not told("ALDR", published(event(CALLOW, Kind.MERGER, f"0.5 {BRINE}")))


def test_a_correction_reaches_those_told_of_the_wrong_symbol():
    right = corrected(published(dividend(ALDER)), replace(dividend(CALLOW), issuer=ALDER.name))
    concerning = concerned(right.changes.get())
    assert watches(["ALDR"], concerning)
    assert watches(["CLWF"], concerning)
