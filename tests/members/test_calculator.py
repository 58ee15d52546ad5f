from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from adjustments.contracts import apportion
from adjustments.osi import parse_contract
from memos.workflow.amending.retiring import retire
from tests.support.actions import finalized, published_file
from tests.support.members import adjusted, words
from tests.support.values import day


def contract(client, symbol, **query):
    return client.get(f"/api/v1/contracts/{symbol}/", query).json()


@pytest.mark.parametrize(
    "text",
    [
        *("ge270115c340", "-GE270115C340", "'-GE270115C340", "GE_270115C340.00"),
        *("GE\xa0270115C00340000 ", "GE 01/15/2027 340.00 C", "GE 15JAN27 340 Call"),
    ],
)
def test_vendors_spellings(text):
    assert parse_contract(text).osi == "GE    270115C00340000"


@pytest.mark.parametrize(
    "text", ["GE", "GE271315C340", "GE270115C0", "GE270115C0034000", "GE 15XXX27 340 C"]
)
def test_what_is_no_contract(text):
    assert parse_contract(text) is None


def test_a_pending_fraction_is_an_estimate_until_it_is_fixed(client):
    published_file("noble-adjustment")
    finalized()
    pending = contract(client, "CVX1201218P10", price="cvx:73.40", as_of="2020-10-06")
    assert (pending["estimate"], pending["deliverable_value"]) == (True, "874.19")
    assert any("$66.39" in note for note in pending["notes"])
    fixed = contract(client, "CVX1201218P10", price="CVX:73.40", as_of="2020-10-14")
    assert (fixed["estimate"], fixed["underlying_price"]) == (False, "8.74")
    assert fixed["intrinsic_value"] == "126.21"
    assert fixed["summary"].endswith("gives up 11 CVX + $66.39 cash and pays you $1,000.00.")


def test_several_securities_have_an_allocation_and_no_one_parity(client):
    shares = (("A", Decimal("33.33")), ("B", Decimal("33.33")), ("C", Decimal("33.34")))
    adjusted(1, "A>A1", "100 A + 10 B + 20 C", "2021-01-04", allocations=shares)
    found = contract(client, "A1210618C0.5", price=["A:1", "B:2"])
    assert (found["missing_prices"], found["deliverable_value"]) == (["C"], None)
    assert [part["amount"] for part in found["allocation"]["parts"]] == ["16.67", "16.66", "16.67"]
    found = contract(client, "A1210618C0.5", price=["A:1", "B:2", "C:3"])
    assert (found["deliverable_value"], found["parity_price"]) == ("180.00", None)
    assert "does not deliver D" in contract(client, "A1210618C5", price="D:1")["error"]["message"]
    assert "two prices" in contract(client, "A1210618C5", price=["A:1", "a:2"])["error"]["message"]


@given(st.integers(0, 10**9), st.lists(st.integers(0, 10_000), max_size=6))
def test_an_allocation_adds_up_to_the_cent(cents, cuts):
    amount, edges = Decimal(cents) / 100, [0, *sorted(cuts), 10_000]
    percents = [Decimal(edges[at + 1] - edges[at]) / 100 for at in range(len(edges) - 1)]
    parts = apportion(amount, percents)
    assert sum(parts) == amount
    for part, percent in zip(parts, percents, strict=True):
        assert abs(part - amount * percent / 100) < Decimal("0.01")


def test_terms_apply_before_the_symbol_changes_and_not_to_the_old_symbol_after(client):
    adjusted(1, "DGI>MDA1", "31 MDA + $1750", "2017-10-05", "2017-10-06")
    assert "31 MDA" in contract(client, "DGI180119C35", as_of="2017-10-05")["summary"]
    moved = contract(client, "DGI180119C35", as_of="2017-10-06")
    assert (moved["becomes"], moved["strike_amount"]) == ("MDA1  180119C00035000", None)
    expired_before = contract(client, "DGI170915C35", as_of="2017-10-06")
    assert (expired_before["becomes"], expired_before["terms"]) == (None, None)


def test_cash_needs_no_price_and_early_expiry_is_said(client):
    adjusted(1, "A", "$7700", "2016-07-18", accelerated_to=day("2016-08-19"))
    found = contract(client, "A170120C70")
    assert (found["status"], found["intrinsic_value"]) == ("ended", "700.00")
    assert "expired early, on August 19, 2016" in " ".join(found["notes"])


def test_nothing_is_worked_out_without_undisputed_terms(client):
    adjusted(1, "A>A1", "5 A", "2021-01-04")
    adjusted(2, "A>A1", "6 A", "2021-01-04")
    adjusted(3, "B>B1", "5 B", "2021-01-04")
    retire("B1", day("2021-02-01"), "None open.", None)
    for root, status in {"A": "conflict", "A1": "conflict", "B1": "ended", "C1": "unknown"}.items():
        found = contract(client, f"{root}210618C5", price="A:9")
        assert (found["status"], found["strike_amount"], found["terms"]) == (status, None, None)


def test_the_page_draws_parity_apart_from_the_strike(client):
    adjusted(1, "A>A1", "12 A + $8.18", "2021-01-04")
    page = client.get("/symbols/A1/", {"right": "call", "strike": "2.50", "price:A": "$20.70"})
    for text in ("costs $250.00", "In the money by $6.58", "Strike $2.50", "Parity $20.15"):
        assert text in words(page)
    assert html.fromstring(page.text).xpath("//g[@class='parity']/line/@x1") == ["57.58%"]


def test_the_page_keeps_what_was_typed_beside_its_error(client):
    adjusted(1, "A>A1", "5 A", "2021-01-04")
    page = client.get("/symbols/A1/", {"right": "put", "strike": "0", "price:A": "1,75"})
    marked = html.fromstring(page.text).xpath("//input[@aria-invalid]/@value")
    assert (page.status_code, marked) == (400, ["0", "1,75"])
    assert "not a contract symbol of A1" in words(client.get("/symbols/A1/?contract=B210618C5"))
