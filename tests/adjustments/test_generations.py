"""Answers follow contracts and not letters, and say what they are not sure of."""

from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.calculator import calculate
from adjustments.history.queries.answer import answer
from adjustments.history.timeline import timeline
from adjustments.osi import parse_contract
from adjustments.positions import route
from adjustments.terms import Directive, Kind
from tests.support.values import cash_in_lieu, day, memo, series


def history(*memos):
    return lambda symbol: timeline(symbol, memos)


def codes(known, symbol, date):
    return [each.code for each in answer(known, symbol, day(date)).cautions]


def fate(known, root, start, end, expiry):
    found = route(known, root, day(start), day(end)).fate_of(day(expiry))
    return found.problem or (found.root, found.times, [each.code for each in found.cautions])


def split(number, root, date):
    terms = series(root, f"100 {root}", date, contract_multiplier="2", strike_divisor="2")
    return memo(number, date, terms)


MERGER = memo(1, "2015-01-05", series("OLD>BIG1", "40 BIG", "2015-01-05"))
CASHED = memo(
    2, "2015-01-05", series("ABC", "$2100", "2015-01-05", accelerated_to=day("2015-01-16"))
)
ODD = memo(
    3,
    "2015-01-05",
    series("ODD>ODD1", "150 ODD", "2015-01-05", multiplier="150", strike_divisor="1.5"),
)
KEPT = memo(
    4,
    "2015-06-01",
    series("ODD1", "150 ODD + $150", "2015-06-01"),
    directives=(Directive("keep_multiplier", "ODD1"),),
)


def test_a_root_past_its_longest_life_keeps_its_status_and_gains_a_caution():
    known = history(MERGER, split(9, "XYZ", "2010-01-04"))
    assert codes(known, "BIG1", "2018-04-02") == []
    assert codes(known, "BIG1", "2018-06-01") == codes(known, "OLD", "2018-06-01")
    assert codes(known, "BIG1", "2018-06-01") == ["probably_expired"]
    assert answer(known, "BIG1", day("2018-06-01")).status == "in_force"
    assert codes(known, "XYZ", "2025-01-02") == []


@pytest.mark.parametrize(
    ("contract", "as_of", "status"),
    [
        ("BIG1180119C5", "2016-01-04", "in_force"),
        ("BIG1200117C5", "2016-01-04", "unknown"),
        ("2BIG1250117C5", "2020-01-02", "in_force"),
        ("ABC170120C5", "2015-02-02", "ended"),
        ("ABC170120C5", "2016-02-01", "unknown"),
        ("OLD170120C5", "2015-02-02", "moved"),
        ("OLD250117C5", "2024-02-01", "unknown"),
    ],
)
def test_a_contract_gets_only_the_terms_of_its_own_generation(contract, as_of, status):
    done = calculate(history(MERGER, CASHED), parse_contract(contract), day(as_of), {})
    assert (done.status, done.valuation is None) == (status, status in ("unknown", "moved"))


def test_a_position_in_a_reused_ticker_is_the_new_company_s():
    known = history(CASHED, split(9, "ABC", "2016-06-01"))
    assert fate(known, "ABC", "2016-05-02", "2016-07-01", "2017-01-20") == ("ABC", 2, [])
    assert "expired early" in fate(known, "ABC", "2015-01-02", "2016-07-01", "2017-01-20")
    unproven = fate(history(CASHED), "ABC", "2016-05-02", "2016-07-01", "2017-01-20")
    assert unproven == ("ABC", 1, ["assumed"])


def test_a_twin_that_no_memo_names_goes_with_its_root():
    assert fate(history(MERGER), "4OLD", "2015-01-02", "2015-02-02", "2016-01-15")[0] == "4BIG1"
    assert answer(history(MERGER), "4OLD", day("2015-02-02")) is None


def test_a_multiplier_is_inherited_or_else_said_to_be_assumed():
    found = answer(history(ODD, KEPT), "ODD1", day("2015-06-01"))
    assert (found.terms.multiplier, found.cautions) == (150, ())
    [caution] = answer(history(KEPT), "ODD1", day("2015-06-01")).cautions
    assert (caution.code, "assumed to be 100" in caution.message) == ("assumed", True)
    assert codes(history(ODD, replace(KEPT, directives=())), "ODD1", "2015-06-01") == ["conflict"]


def test_a_dead_generation_hands_nothing_down():
    later = replace(KEPT, date=day("2021-06-01"), series=(series("ODD1", "7 ODD", "2021-06-01"),))
    assert answer(history(ODD, later), "ODD1", day("2021-06-01")).terms.multiplier == 100


def test_an_event_that_is_not_followed_up_is_doubted_through_a_change_of_root():
    rename = memo(8, "2016-01-04", series("BIG1>NEW1", "40 NEW", "2016-01-04"))
    known = history(MERGER, split(9, "BIG", "2015-06-01"), rename)
    assert [codes(known, "BIG1", "2015-05-29"), codes(known, "NEW1", "2016-02-01")] == [
        [],
        ["not_followed_up"],
    ]
    assert fate(known, "OLD", "2015-01-02", "2016-02-01", "2017-01-20")[2] == ["not_followed_up"]
    assert fate(known, "OLD", "2015-01-02", "2016-02-01", "2015-03-20") == ("BIG1", 1, [])


def test_a_further_adjustment_reveals_that_the_standard_memo_is_missing():
    further = memo(8, "2015-06-01", series("BIG1", "80 BIG", "2015-06-01"))
    known = history(MERGER, further)
    assert fate(known, "BIG", "2015-05-01", "2015-07-01", "2016-01-15")[2] == ["missing_memo"]
    assert fate(known, "BIG", "2015-06-02", "2015-07-01", "2016-01-15")[2] == []
    whole = history(MERGER, further, split(9, "BIG", "2015-06-01"))
    assert fate(whole, "BIG", "2015-05-01", "2015-07-01", "2016-01-15") == ("BIG", 2, [])
    assert codes(whole, "BIG1", "2015-05-01") == codes(whole, "BIG1", "2015-07-01") == []


def test_a_settlement_reveals_that_the_adjustment_before_it_is_missing():
    cash = cash_in_lieu("BIG", "0.5", "10", "5", "2015-06-01", "2015-06-10")
    fixed = memo(8, "2015-06-10", series("BIG1", "2 BIG + $5", "2015-06-10"), cash_in_lieu=cash)
    days = ("2015-05-29", "2015-06-01", "2015-06-10")
    assert [codes(history(MERGER, fixed), "BIG1", each) for each in days] == [
        [],
        ["missing_memo"],
        [],
    ]


def test_a_further_adjustment_is_doubted_once_its_cause_is_called_off():
    further = memo(8, "2015-05-01", series("BIG1", "80 BIG", "2015-06-01"))
    cause = replace(split(9, "BIG", "2015-06-01"), date=day("2015-05-01"))
    off = memo(10, "2015-05-20", directives=(Directive("call_off", "BIG"),), kinds=(Kind.NOTICE,))
    assert codes(history(MERGER, further, cause, off), "BIG1", "2015-06-02") == ["not_followed_up"]


def test_a_list_of_early_expiries_reveals_a_missing_cash_merger():
    said = Directive("expire", "BIG1", day("2015-06-19"), cash=Decimal(880))
    known = history(MERGER, memo(8, "2015-06-15", directives=(said,)))
    assert codes(known, "BIG1", "2015-06-01") == ["missing_memo"]
    found = answer(known, "BIG1", day("2015-06-22"))
    assert (found.status, found.terms.legs[0].amount) == ("ended", 880)


def test_a_merger_that_later_events_belie_does_not_hide_a_missing_one():
    def of_old(value, **more):
        return replace(value, issuer="Oldfield Inc.", **more)

    cash = cash_in_lieu("NEW", "0.5", "10", "5", "2017-06-01", "2017-06-10")
    fixed = memo(8, "2017-06-10", series("NEW1", "2 NEW + $5", "2017-06-10"), cash_in_lieu=cash)
    known = history(of_old(MERGER), of_old(split(7, "OLD", "2016-02-01")), of_old(fixed))
    assert fate(known, "OLD", "2017-05-01", "2017-07-03", "2018-01-19")[2] == ["missing_memo"]


def test_more_cash_reveals_a_missing_settlement_although_a_like_fraction_is_pending():
    first = memo(1, "2015-01-05", series("OLD>BIG1", "12 BIG + ~0.6 BIG + 5 TWO", "2015-01-05"))
    terms = series("BIG1", "9 BIG + ~0.6 BIG + 5 TWO + $81.91", "2015-06-01")
    known = history(first, split(2, "BIG", "2015-05-01"), memo(8, "2015-06-01", terms))
    assert codes(known, "BIG1", "2015-03-02") == ["missing_memo"]


def test_a_root_that_is_back_with_other_terms_reveals_a_missing_move_into_it():
    first = memo(1, "2015-01-05", series("BIG>BIG1", "10 BIG", "2015-01-05"))
    later = memo(8, "2016-09-01", series("BIG1>NEW1", "125 NEW", "2016-09-01", multiplier="125"))
    known = history(first, memo(7, "2016-09-01", series("BIG>NEW", "100 NEW", "2016-09-01")), later)
    assert fate(known, "BIG", "2015-06-01", "2016-08-01", "2017-01-20")[2] == ["missing_memo"]


def test_a_further_adjustment_whose_cause_is_called_off_still_reveals_a_missing_settlement():
    first = memo(1, "2015-01-05", series("OLD>BIG1", "40 BIG + ~0.5 BIG", "2015-01-05"))
    further = memo(8, "2015-05-01", series("BIG1", "80 BIG + $5", "2015-06-01"))
    cause = replace(split(9, "BIG", "2015-06-01"), date=day("2015-05-01"))
    off = memo(10, "2015-05-20", directives=(Directive("call_off", "BIG"),), kinds=(Kind.NOTICE,))
    assert codes(history(first, further, cause, off), "BIG1", "2015-03-02") == ["missing_memo"]


def test_cash_that_is_gone_reveals_a_missing_memo_about_the_root_itself():
    first = memo(1, "2015-01-05", series("BIG>BIG1", "6 BIG + $20.18", "2015-01-05"))
    known = history(first, memo(8, "2016-04-22", series("BIG1", "100 BIG", "2016-04-22")))
    assert codes(known, "BIG1", "2016-04-01") == ["missing_memo"]
