"""A root whose contracts have left, and which then holds others."""

import pytest

from adjustments.terms import Kind
from tests.support.actions import published
from tests.support.members import adjusted, words
from tests.support.positions import conversion
from tests.support.stored_answers import assert_stored_answers_are_right
from tests.support.values import day, memo, series


def traced(root, start="2021-12-31", end="2021-01-04"):
    """The other root, or else the problem. A caution follows either."""
    [(_, cells)] = conversion(f"{root}220121C50,2", start, end).rows()
    return cells[-5][:6].strip() + cells[-2] + cells[-1]


def earlier(client, path, date="2021-12-31"):
    found = client.get(f"/api/v1/{path}/", {"as_of": date}).json()
    return [(each["date"], each["memo"], each["successor"]) for each in found["earlier_contracts"]]


@pytest.mark.parametrize("taken_on", ["2021-03-01", "2021-03-02", "2021-08-02"])
@pytest.mark.parametrize(("new", "delivers"), [("NEW", "100 NEW"), ("NEW1", "100 NEW + 40 TKR")])
def test_both_companies_are_followed_both_ways(taken_on, new, delivers):
    terms = series(f"TKR>{new}", delivers, "2021-03-01")
    published(memo(1, "2021-03-01", terms, kinds=(Kind.SYMBOL_CHANGE,)))
    adjusted(2, "OTH>TKR", "100 TKR", taken_on)
    assert [traced(root, "2021-01-04", "2021-12-31") for root in ("TKR", "OTH")] == [new, "TKR"]
    assert [traced(root) for root in ("TKR", "2TKR")] == ["OTH", "2OTH"]
    assert traced(new) == "TKR"


def test_two_companies_swap_tickers(client):
    adjusted(1, "AAA>BBB", "100 BBB", "2021-03-01")
    adjusted(2, "BBB>AAA", "100 AAA", "2021-03-01")
    assert [traced(root, "2021-01-04", "2021-12-31") for root in ("AAA", "BBB")] == ["BBB", "AAA"]
    assert [traced(root) for root in ("AAA", "BBB")] == ["BBB", "AAA"]
    assert earlier(client, "terms/AAA") == [("2021-03-01", "1", "BBB")]


def test_a_ticker_that_was_given_up_before_the_earlier_date_was_empty():
    adjusted(1, "TKR>NEW", "100 NEW", "2020-06-01")
    adjusted(2, "OTH>TKR", "100 TKR", "2021-03-01")
    assert traced("TKR") == "OTH"


def test_a_root_that_went_on_listing_may_have_had_contracts_of_its_own():
    adjusted(1, "TKR>TKR1", "20 TKR", "2020-06-01")
    adjusted(2, "OTH>TKR", "100 TKR", "2021-03-01")
    assert "It is assumed that TKR had no contracts" in traced("TKR")


def test_a_lookup_tells_earlier_holders_where_their_contracts_went(client):
    adjusted(1, "TKR>NEW1", "100 NEW + $5", "2021-03-01")
    adjusted(2, "OTH>TKR", "100 TKR", "2021-03-01")
    adjusted(3, "NEW1>BUY1", "50 BUY + $5", "2021-09-01")
    assert earlier(client, "terms/TKR", "2021-02-26") == []
    assert earlier(client, "terms/TKR", "2021-03-01") == [("2021-03-01", "1", "NEW1")]
    assert earlier(client, "contracts/TKR220121C50") == [("2021-03-01", "1", "BUY1")]
    assert earlier(client, "contracts/TKR250117C50") == []
    found = client.get("/api/v1/contracts/TKR220121C50/?as_of=2021-12-31").json()
    assert (found["status"], found["cautions"]) == ("in_force", [])
    assert [each["becomes"] for each in found["held_before"]] == ["BUY1  220121C00050000"]
    page = words(client.get("/symbols/TKR/?as_of=2021-12-31"))
    assert "open in TKR before March 1, 2021 now trade as BUY1, following memo 1" in page
    assert "Caution" not in page
    assert assert_stored_answers_are_right()


def test_they_are_told_only_while_those_contracts_can_be_open(client):
    adjusted(1, "ABC>ABC1", "20 ABC", "2018-03-01")
    adjusted(2, "ABC>ABC2", "50 ABC", "2019-03-01")
    adjusted(3, "ABC", "100 ABC", "2019-09-03", strike_divisor="2", contract_multiplier="2")
    adjusted(4, "ABC2", "$900", "2022-02-01", accelerated_to=day("2022-02-18"))
    dates = ("2019-06-03", "2020-01-02", "2021-12-31", "2022-03-01")
    told = [[each[2] for each in earlier(client, "terms/ABC", date)] for date in dates]
    assert told == [["ABC1"], ["ABC2", "ABC1"], ["ABC2"], []]
    assert assert_stored_answers_are_right()
