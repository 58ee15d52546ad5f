"""Contracts that a broker shows by their deliverable, in place of their root."""

from dataclasses import replace

import pytest

from tests.support.actions import published
from tests.support.members import adjusted, words
from tests.support.positions import conversion, outcomes
from tests.support.values import memo, series

REST = "21 JAN 22 6 CALL"
DATES = "2021-08-02", "2021-08-03"


@pytest.fixture(autouse=True)
def history():
    merger = series("OLD>SWQ1", "31 SWQ + $482.50", "2021-07-01")
    published(memo(1, "2021-07-01", merger, replace(merger, old_symbol="1OLD", symbol="1SWQ1")))
    adjusted(2, "SWQ>SWQ2", "100 SWQ + 25 KID", "2021-06-01")
    adjusted(3, "ODD>ODD1", "150 ODD", "2021-06-01", strike_divisor="1.5", multiplier="150")
    adjusted(4, "REV>REV1", "12 REV + ~0.5 REV", "2021-06-01")
    adjusted(5, "GONE", "$1250.00", "2021-07-30")


def book(stock, shown):
    return f'Instrument,Qty\n{stock},\n"{shown} {REST}",-4'


@pytest.mark.parametrize(
    ("stock", "shown", "root"),
    [
        ("SWQ", "31/100 (US$ 482.5)", "SWQ1"),
        ("SWQ", "31/100 (Weeklys) (us$ 482.50)", "SWQ1"),
        ("SWQ", "100 (KID 25: 5.0)", "SWQ2"),
        ("SWQ", "100 (KID 25)", "SWQ2"),
        ("SWQ", "100", "SWQ"),
        ("ODD", "150", "ODD1"),
        ("REV", "12/100", "REV1"),
        ("GONE", "0/100 (US$ 1,250)", "GONE"),
    ],
)
def test_the_root_is_the_one_that_delivers_that_on_the_day(client, stock, shown, root):
    assert outcomes(book(stock, shown), *DATES) == [f"{root}220121C00006000 x -4"]
    found = client.get("/", {"q": f"{stock} {shown} {REST}", "as_of": DATES[0]})
    assert found.url.startswith(f"/symbols/{root}/?contract={root}")


@pytest.mark.parametrize(
    ("shown", "root"), [("31/100 (US$ 482.5)", "SWQ1"), ("100 (KID 25)", "SWQ2"), ("150", "ODD1")]
)
def test_a_search_needs_no_ticker_nor_a_date(client, shown, root):
    assert client.get("/", {"q": f"{shown} {REST}"}).url.startswith(f"/symbols/{root}/")


@pytest.mark.parametrize(
    ("stock", "shown", "day", "what"),
    [
        ("SWQ", "31/100 (US$ 482.6)", DATES[0], "31 SWQ + $482.60 cash on August 2"),
        ("SWQ", "31/100", DATES[0], "31 SWQ on"),
        ("SWQ", "31/150 (US$ 482.5)", DATES[0], "31 SWQ + $482.50 cash"),
        ("SWQ", "100 (KID 26)", DATES[0], "100 SWQ + 26 KID"),
        ("KID", "31/100 (US$ 482.5)", DATES[0], "31 KID"),
        ("SWQ", "31/100 (US$ 482.5)", "2021-06-30", "31 SWQ + $482.50 cash on June 30"),
    ],
)
def test_where_no_root_does_it_says_so(client, stock, shown, day, what):
    said = f"No root here delivers {what}"
    assert outcomes(book(stock, shown), day, DATES[1])[0].startswith(said)
    assert said in words(client.get("/", {"q": f"{stock} {shown} {REST}", "as_of": day}))


def test_where_several_do_it_names_them(client):
    adjusted(6, "TWIN>SWQ3", "31 SWQ + $482.50", "2021-07-15")
    said = "SWQ1 and SWQ3 each deliver 31 SWQ + $482.50 cash on August 2, 2021. Give the root."
    assert outcomes(book("SWQ", "31/100 (US$ 482.5)"), *DATES) == [said]
    query = {"q": f"SWQ 31/100 (US$ 482.5) {REST}", "as_of": DATES[0]}
    assert said in words(client.get("/", query))


def test_cash_that_is_still_open_here_gives_a_caution():
    *_, (_, cells) = conversion(book("REV", "12/100 (US$ 8.18)"), *DATES).rows()
    assert (cells[2], "its cash is not yet fixed" in cells[-1]) == ("REV1  220121C00006000", True)


def test_the_stock_is_never_taken_for_the_root(client):
    reply = client.get(f"/api/v1/contracts/SWQ 100 (KID 25) {REST}/")
    assert (reply.status_code, "in place of its root" in reply.text) == (404, True)
    assert "not a contract" in outcomes(book("SWQ", "100 (Non Standard)"), *DATES)[0]


def test_a_search_for_the_deliverable_alone_leads_to_its_root(client):
    found = client.get("/", {"q": "swq 31/100 (US$ 482.5)", "as_of": DATES[0]})
    assert found.url == "/symbols/SWQ1/?as_of=2021-08-02"
    assert client.get("/", {"q": "SWQ 31"}).status_code == 200
