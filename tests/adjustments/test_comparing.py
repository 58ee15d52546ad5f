"""Only what both the terms and the report really state is compared."""

from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.daily_files.comparing import compare
from adjustments.terms import Leg
from memos.reading.daily_files import read_report
from tests.support.reports import report
from tests.support.values import day, series


def verdict(terms, says, on="2021-09-08"):
    terms = series("ABC1", terms) if isinstance(terms, str) else terms
    [said] = read_report(report(on, {"ABC1": says})).sources["settlements"]["ABC1"]
    found = compare(terms, said, day(on))
    flags = ["overtaken"] * found.overtaken + ["partly"] * (not found.whole)
    return ", ".join([*found.differences, *flags])


@pytest.mark.parametrize(
    ("ours", "theirs", "found"),
    [
        ("11 CVX + $66.39", "$66.39 + 11 CVX", ""),
        ("11 CVX + $60 + $6.39", "11 CVX + $6 + $60.39", ""),
        ("100 BRK.B", "100 BRKB", ""),
        ("", "$0", ""),
        ("11 CVX", "12 CVX", "CVX"),
        ("11 CVX", "11 CVX + 5 XOM", "XOM"),
        ("11 CVX + 5 XOM", "11 CVX", "XOM"),
        ("11 CVX + $66.39", "11 CVX + $66.38", "the cash"),
        ("11 CVX + $66.39", "11 CVX", "the cash"),
        ("11 CVX", "11 CVX + $0.01", "the cash"),
        # A fraction that is pending.
        ("11 CVX + ~0.91 CVX", "11 CVX", ""),
        ("11 CVX + ~0.91 CVX", "11 CVX + $0?", ""),
        ("11 CVX + ~0.91 CVX + $5", "11 CVX + $70?", ""),
        ("11 CVX + ~0.91 CVX + $5", "11 CVX + $5", ""),
        ("~0.5 CVX", "0 CVX + $0?", ""),
        ("11 CVX + ~0.91 CVX", "12 CVX + $0?", "CVX"),
        ("11 CVX + ~0.91 CVX", "11 CVX + $66.39", "overtaken"),
        ("11 CVX + $66.39", "11 CVX + $0?", "partly"),
        # Components that the report leaves out.
        ("11 CVX + 5 XOM + $66.39", "11 CVX + ...", "partly"),
        ("11 CVX + 5 XOM", "12 CVX + ...", "CVX, partly"),
        ("11 CVX + $5", "$6 + ...", "the cash, partly"),
    ],
)
def test_securities_and_cash(ours, theirs, found):
    assert verdict(ours, theirs) == found


def test_an_allocation_is_compared_where_we_have_one_as_closely_as_it_is_printed():
    terms = series(
        "ABC1", "1 A + 2 B", allocations=(("A", Decimal("33.33")), ("B", Decimal("66.67")))
    )
    assert verdict("1 A + 2 B", "1 A 50% + 2 B 50%") == ""
    assert verdict(terms, "1 A 34% + 2 B 66%") == ""
    assert verdict(terms, "1 A 33.50% + 2 B 66.50%") == "the allocation"
    assert verdict(terms, "1 A 35% + 2 B 65%") == "the allocation"


def with_leg(**leg):
    terms = series("ABC1", "100 ABC")
    return replace(terms, legs=(*terms.legs, Leg(**{"kind": "security", **leg})))


def test_an_estimate_is_no_difference_but_is_overtaken_once_settled():
    terms = with_leg(ticker="XYZ", quantity=Decimal(57), approximate=True)
    assert verdict(terms, "100 ABC + 57 XYZ") == verdict(terms, "100 ABC + 60 XYZ?") == ""
    assert verdict(terms, "100 ABC + 60 XYZ") == "overtaken"
    cash = with_leg(kind="cash", amount=Decimal(10), approximate=True)
    assert (verdict(cash, "100 ABC + $10"), verdict(cash, "100 ABC + $11")) == ("", "overtaken")


def test_a_lapsed_right_may_stay_or_go():
    terms = with_leg(ticker="ABCR", quantity=Decimal(100), lapses_on=day("2021-09-08"))
    assert verdict(terms, "100 ABC") == "ABCR"
    assert verdict(terms, "100 ABC", "2021-09-09") == ""
    assert verdict(terms, "100 ABC + 100 ABCR", "2021-09-09") == ""


def test_a_security_may_go_by_another_name_only_if_it_has_no_ticker_or_by_its_cusip():
    terms = with_leg(name="Contingent value right", quantity=Decimal(100))
    assert verdict(terms, "100 ABC") == verdict(terms, "100 ABC + 100 ABCCVR") == ""
    assert verdict(terms, "100 ABC + 7 XYZ") == "XYZ"
    terms = with_leg(ticker="XYZ", quantity=Decimal(5), cusip="037833100")
    assert verdict(terms, "100 ABC + 5 037833100") == ""
