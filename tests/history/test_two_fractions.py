"""An official memo fixes one fraction and staff the other, in any order. Each counts once."""

import pytest

from memos.workflow.drafting.review import review
from tests.support.actions import drafted, finalized, published, terms_on
from tests.support.values import cash_in_lieu, memo, series


@pytest.fixture(autouse=True)
def two_fractions(fresh_site):
    terms = series("OLD>AAA1", "5 AAA + ~0.5 AAA + 7 BBB + ~0.25 BBB", "2021-08-30")
    published(memo(1, "2021-08-27", terms))


def official(date, price="10", amount="5.00"):
    cash = cash_in_lieu("AAA", "0.5", price, amount, "2021-08-30", date)
    terms = series("AAA1", f"5 AAA + 7 BBB + ~0.25 BBB + ${amount}", date)
    return memo(2, date, terms, cash_in_lieu=cash)


def assert_both_count_once():
    found = terms_on("AAA1", "2021-10-01")
    assert [leg.get("amount") for leg in found["terms"]["legs"]] == [None, None, "7.00"]
    assert found["cautions"] == found["conflicts"] == []


def test_the_memo_and_then_staff():
    published(official("2021-09-08"))
    finalized("AAA1", "2021-09-15", BBB="8")
    assert_both_count_once()


@pytest.mark.parametrize("date", ["2021-09-08", "2021-09-15", "2021-09-20"])
def test_staff_fix_both_and_then_a_memo_for_one_arrives(date):
    finalized("AAA1", "2021-09-15", AAA="10", BBB="8")
    published(official(date))
    assert_both_count_once()


def test_a_memo_that_prices_one_of_them_otherwise_is_stopped():
    finalized("AAA1", "2021-09-15", AAA="10", BBB="8")
    [error] = review(drafted(official("2021-09-08", "12", "6.00"))).errors
    assert "price of AAA as $12.00" in error.message
