from decimal import Decimal

import pytest

from tests.support.members import adjusted
from tests.support.positions import conversion, outcomes
from tests.support.values import day


def back(line, start="2021-12-31", end="2021-01-01"):
    [outcome] = outcomes(line, start, end)
    return outcome


def split(number, root, times, when):
    adjusted(number, root, f"100 {root}", when, strike_divisor=times, contract_multiplier=times)


@pytest.mark.parametrize(
    ("times", "line", "outcome"),
    [
        ("3", "A220121C100,3", "A220121C00300000 x 1"),
        ("4", "A220121P100.63,-12", "A220121P00402500 x -3"),
        ("4", "A220121C100,6", "Each contract became 4, and the quantity is no multiple of that."),
        ("4", "A220121C100.1,4", "Its strike was rounded, from one between $400.38 and $400.41."),
        ("100", "A220121C4,100", "Its strike was rounded, from one between $399.50 and $400.00."),
    ],
)
def test_back_through_a_split(times, line, outcome):
    split(1, "A", times, "2021-03-01")
    assert back(line) == outcome


def test_the_strikes_that_a_memo_lists_win():
    listed = ((Decimal("100.63"), Decimal("67.09")),)
    adjusted(
        1, "A>A1", "150 A", "2021-06-01", strike_divisor="1.5", multiplier="150", strikes=listed
    )
    assert back("A1220121C67.09,2") == "A220121C00100630 x 2"


def test_an_earlier_adjustment_makes_odd_strikes_possible():
    adjusted(1, "A", "100 A", "2020-06-01", strike_reduction="0.01")
    adjusted(2, "B", "100 B", "2020-06-01", strike_reduction="1.24")
    split(3, "A", "3", "2021-03-01")
    split(4, "B", "3", "2021-03-01")
    assert "between $299.99 and $300.00" in back("A220121C100,3")
    assert back("B220121C20.25,3") == "B220121C00060760 x 1"


def test_back_along_a_chain_of_roots():
    adjusted(1, "A>A1", "20 A", "2021-03-01")
    adjusted(2, "A1>B1", "10 B", "2021-06-01")
    assert back("B1220121C5,1") == "A220121C00005000 x 1"
    assert back("2B1220121C5,1") == "2A220121C00005000 x 1"
    assert back("B1220121C5,1", end="2021-03-01") == "A1220121C00005000 x 1"
    assert "not yet listed on January 1, 2021" in back("A220121C5,1")


def test_what_is_lost_on_the_way_is_a_problem():
    adjusted(1, "A>A1", "100 A + $5", "2020-03-01")
    adjusted(2, "A1>A", "100 A", "2021-03-01")
    adjusted(3, "B", "$7700", "2021-03-01", accelerated_to=day("2021-03-19"))
    adjusted(4, "C", "100 C", "2021-03-01", strike_reduction="2.10")
    adjusted(5, "C", "100 C", "2021-03-01", strike_reduction="2.01")
    assert "were A and A1" in back("A220121C5,1")
    assert "brought forward" in back("B210319C5,1", start="2021-03-05")
    assert back("B210312C5,1", start="2021-03-05") == "B210312C00005000 x 1"
    assert "disagree" in back("C220121C5,1")


@pytest.mark.parametrize(
    ("line", "caution"),
    [("J220121C60.76,1", ""), ("J220121C60,1", "unusual strike"), ("N220121C5,1", "is assumed")],
)
def test_what_rests_on_an_assumption_says_so(line, caution):
    adjusted(1, "J", "100 J", "2021-03-01", strike_reduction="1.24")
    adjusted(2, "M>N", "100 N", "2021-03-01")
    [(_, cells)] = conversion(line, "2021-12-31", "2021-01-01").rows()
    assert (bool(cells[-5]), bool(cells[-1]), caution in cells[-1]) == (True, bool(caution), True)
