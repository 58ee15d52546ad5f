"""What people get wrong about adjusted contracts, asked as they would ask it."""

from decimal import Decimal

import pytest

from adjustments.terms import Leg, Series
from memos.positions.conversion import Conversion
from tests.support.actions import published
from tests.support.members import adjusted, words
from tests.support.values import day, legs, memo


def contract(client, symbol, **query):
    return client.get(f"/api/v1/contracts/{symbol}/", query).json()


def converted(line, start, end):
    [(_, cells)] = Conversion(line.encode(), day(start), day(end))
    return cells[2:]


@pytest.mark.parametrize(
    ("symbol", "parts"),
    [
        ("O:SDS1220204C00003000", ["SDS1", "2022-02-04", "call", "3.00"]),
        (".BABA2251017C145", ["BABA2", "2025-10-17", "call", "145.00"]),
    ],
)
def test_a_roots_digit_is_not_part_of_the_date(client, symbol, parts):
    found = contract(client, symbol)
    assert [found[key] for key in ("root", "expiration", "right", "strike")] == parts


def test_padding_makes_no_other_contract(client):
    padded = contract(client, "GE    270115C00340000")
    assert padded == contract(client, "GE270115C00340000")
    assert padded["osi"] == "GE    270115C00340000"


def test_an_old_symbol_leads_to_its_successor(client):
    adjusted(1, "MDU>MDU1", "100 MDU + 25 KNF", "2023-06-01")
    found = client.get("/api/v1/terms/MDU/").json()
    assert (found["status"], found["successor"], found["terms"]) == ("moved", "MDU1", None)
    assert "became MDU1" in words(client.get("/?q=mdu", follow=True))


def test_a_low_strike_on_few_shares_is_out_of_the_money(client):
    adjusted(1, "A>A1", "5 A", "2021-01-04")
    found = contract(client, "A1210618C2", price="A:35.50")
    assert (found["strike_amount"], found["deliverable_value"]) == ("200.00", "177.50")
    assert (found["in_the_money"], found["parity_price"]) == (False, "40.00")


def test_cash_in_the_deliverable_lowers_parity(client):
    adjusted(1, "A>A1", "12 A + $8.18", "2021-01-04")
    found = contract(client, "A1210618C2.5", price="A:20.70")
    assert (found["in_the_money"], found["intrinsic_value"]) == (True, "6.58")
    assert found["parity_price"] == "20.15"


def test_a_premium_goes_by_the_multiplier(client):
    adjusted(1, "A>A1", "150 A", "2021-01-04", multiplier="150", strike_divisor="1.5")
    assert contract(client, "A1210618C40", premium="1.50")["premium_amount"] == "225.00"


def test_a_reduced_strike_is_another_symbol():
    adjusted(1, "JD", "100 JD", "2022-05-19", strike_reduction="1.24")
    found = converted("JD    220701P00062000,1", "2022-05-18", "2022-05-19")
    assert found == ["JD    220701P00060760", "1", "1", ""]


def test_a_whole_split_multiplies_the_contracts():
    adjusted(1, "A", "100 A", "2020-08-31", strike_divisor="4", contract_multiplier="4")
    found = converted("A201218C400,1", "2020-08-28", "2020-08-31")
    assert found == ["A     201218C00100000", "4", "1", ""]


def test_an_unknown_amount_is_null_and_never_zero(client):
    start = day("2021-01-04")
    terms = Series(
        "A", "A1", "option", start, start, Decimal(100), legs=(*legs("100 A"), Leg("cash"))
    )
    published(memo(1, "2021-01-04", terms))
    found = contract(client, "A1210618C40", price="A:50")
    assert found["terms"]["legs"][1]["amount"] is None
    figures = ("deliverable_value", "underlying_price", "intrinsic_value", "parity_price")
    assert [found[key] for key in (*figures, "in_the_money")] == [None] * 5
