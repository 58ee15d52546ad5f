from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import timezone

from memos.models import Finalization
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.publishing import withdraw
from tests.support.actions import published
from tests.support.members import adjusted, words
from tests.support.values import day, memo, series


def get(client, path, **query):
    return client.get(f"/api/v1/{path}/", query).json()


def test_a_contract_says_what_it_became_if_it_was_held_before_a_split(client):
    adjusted(1, "A", "100 A", "2021-03-01", strike_divisor="4", contract_multiplier="4")
    after = get(client, "contracts/A220121C400", as_of="2021-03-02")
    assert after["strike_amount"] == "40000.00"
    assert after["held_before"] == [
        {"date": "2021-03-01", "memo": "1", "becomes": "A     220121C00100000", "contracts": "4"}
    ]
    page = client.get("/", {"q": "A220121C400", "as_of": "2021-03-02"}, follow=True)
    assert "each contract is now 4 of the A $100.00 call" in words(page)
    # Before the split, listed long after it, or with a strike that only the split can have made.
    for symbol, as_of in [
        ("220121C400", "02-26"),
        ("280121C400", "03-02"),
        ("220121C100.63", "03-02"),
    ]:
        assert get(client, f"contracts/A{symbol}", as_of=f"2021-{as_of}")["held_before"] == []


def test_a_contract_held_before_a_reduction(client):
    adjusted(1, "JD", "100 JD", "2022-05-19", strike_reduction="1.24")
    [held] = get(client, "contracts/JD220701P62", as_of="2022-06-01")["held_before"]
    assert (held["becomes"], held["contracts"]) == ("JD    220701P00060760", "1")


def test_no_shares_are_claimed_for_an_index_option(client):
    summary = get(client, "contracts/SPXW240422C05040500")["summary"]
    assert ("settles in cash" in summary, "shares" in summary) == (True, False)
    assert "If it is a standard option on a stock" in get(client, "contracts/Q240422C5")["summary"]


def test_a_spelling_with_two_readings_names_both(client):
    error = get(client, "contracts/A250620C85000")["error"]["message"]
    for said in (error, words(client.get("/", {"q": "A250620C85000"}))):
        assert ("$85.00 call" in said, "$85,000.00 call" in said) == (True, True)
    assert get(client, "contracts/A US 01/20/23 P27.5 Equity")["strike"] == "27.50"


@pytest.fixture
def holders():
    first = series("A>A1", "5 X.WS + 100 A", "2021-03-01")
    legs = (replace(first.legs[0], cusip="166764100"), first.legs[1])
    published(memo(1, "2021-03-01", replace(first, legs=legs)))
    adjusted(2, "A1", "5 X.WS + 100 A + $10", "2021-04-01")
    adjusted(3, "A1", "$900", "2021-09-01")
    return adjusted(4, "B>B1", "~0.5 X/WS + 10 A", "2021-05-03")


@pytest.mark.parametrize(
    ("security", "as_of", "roots"),
    [
        *((each, "2021-06-01", ["A1", "B1"]) for each in ("X WS", "x.ws", "XWS", "X/WS", "X-WS")),
        ("166764100", "2021-04-15", ["A1"]),
        ("XWS", "2021-02-26", []),
        ("XWS", "2021-09-01", ["B1"]),
    ],
)
def test_the_roots_that_deliver_a_security(client, holders, security, as_of, roots):
    found = get(client, "terms", delivers=security, as_of=as_of)["results"]
    assert [each["symbol"] for each in found] == roots
    page = words(client.get("/", {"q": security, "as_of": as_of}, follow=True))
    assert [
        root for root in ("A1", "B1") if f"{root} Delivers" in page.split("Matching")[0]
    ] == roots


def test_a_ticker_with_a_page_of_its_own_still_shows_who_delivers_it(client, holders):
    page = words(client.get("/", {"q": "A", "as_of": "2021-06-01"}, follow=True))
    assert ("became A1" in page, "B1 Delivers" in page) == (True, True)


def test_who_delivered_it_as_was_known_then(client, holders):
    then = timezone.now().isoformat()
    withdraw(holders, "Wrong.", None)
    query = {"delivers": "XWS", "as_of": "2021-09-01"}
    assert get(client, "terms", **query)["results"] == []
    assert get(client, "terms", **query, known_at=then)["results"][0]["symbol"] == "B1"


@pytest.mark.parametrize("part", ["harrow", "Har", "GATE", "harrowgate sys", "Harrowgate Syste"])
def test_part_of_a_name_finds_the_company(client, part):
    for number, issuer in enumerate(["Harrowgate Systems, Inc.", "Quillmere Corporation"], 1):
        published(memo(number, "2021-03-01", issuer=issuer, subject=f"{issuer} - Notice"))
    assert [each["ref"] for each in get(client, "memos", q=part)["results"]] == ["1"]
    page = client.get("/", {"q": part})
    assert ("<mark>" in page.text, "arrowg " in page.text) == (True, False)


@pytest.mark.parametrize("typed", ["X WS", "X/WS", "XWS"])
def test_a_price_is_taken_under_any_spelling_of_its_ticker(client, typed):
    adjusted(1, "A>A1", "10 X.WS + ~0.5 X.WS", "2021-03-01")
    worked = get(client, "contracts/A1220121C1", as_of="2021-03-02", price=f"{typed}:2")
    assert worked["deliverable_value"] == "21.00"
    for ticker in (typed, "X-WS"):
        finalize("A1", {ticker: Decimal(2)}, day("2021-03-05"), None)
    assert Finalization.objects.get().prices == {"X.WS": "2"}


def test_a_root_is_found_as_its_ticker_is_typed(client):
    adjusted(1, "BRKB", "100 BRK.B", "2021-03-01", strike_reduction="1")
    for typed in ("BRK.B", "brk b", "BRK/B"):
        assert get(client, f"terms/{typed}")["symbol"] == "BRKB"
        assert len(get(client, "memos", symbol=typed)["results"]) == 1
        assert client.get("/", {"q": typed})["Location"] == "/symbols/BRKB/"


def test_a_contract_or_root_may_be_typed_in_full_width(client):
    adjusted(1, "JD", "100 JD", "2022-05-19", strike_reduction="1.24")
    assert get(client, "contracts/ＪＤ２２０７０１Ｐ６２．５")["strike"] == "62.50"
    assert client.get("/", {"q": "ｊｄ"}).url == client.get("/", {"q": "JD"}).url
