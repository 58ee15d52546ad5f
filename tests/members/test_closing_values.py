"""A book at one day's closing prices."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from adjustments.terms import Directive
from memos.books import prices as price_files
from memos.books.prices import ClosingPrices, UnreadablePrices
from tests.support.actions import published
from tests.support.members import adjusted, body, csv_rows, words
from tests.support.positions import booked, workbook
from tests.support.values import day, memo, series

DATES = "2021-01-04", "2021-06-18"
PRICES = "CVX,73.40\nBRK.B,280\nUNUSED,n/a\nKID,10\nNIL,0"


@pytest.fixture(autouse=True)
def history():
    adjusted(1, "NBL>CVX1", "11 CVX + $66.39", "2021-03-01")
    adjusted(2, "MOM>MOM1", "100 MOM + 25 KID", "2021-03-01")
    adjusted(3, "REV>CVX2", "12 CVX + ~0.5 CVX", "2021-03-01")
    adjusted(4, "GONE", "$1250.00", "2021-06-01")


def valued(symbol, prices=PRICES):
    [row] = booked(f"Symbol,Qty\n{symbol},1", *DATES, prices=prices)
    return row["deliverable"], row["underlying_price"], row["automatic_exercise"], row["caution"]


@pytest.mark.parametrize(
    ("symbol", "figures"),
    [
        ("NBL210618C7.5", ("11 CVX + $66.39 cash", "8.74", "true")),
        ("NBL210618P7.5", ("11 CVX + $66.39 cash", "8.74", "false")),
        ("NBL220121P10", ("11 CVX + $66.39 cash", "8.74", "true")),
        ("GONE210618C12.5", ("$1,250.00 cash", "12.50", "false")),
        ("BRKB210618C279.99", ("100 BRKB (assumed)", "280.00", "true")),
        ("2BRKB210618C280", ("100 BRKB (assumed)", "280.00", "false")),
    ],
)
def test_a_position_is_valued_as_it_is_on_the_day(symbol, figures):
    assert valued(symbol) == (*figures, "")


@pytest.mark.parametrize(
    ("symbol", "price", "automatic", "cause"),
    [
        ("MOM210618C5", "", "", "No price for MOM."),
        ("UNUSED210618C5", "", "", 'No price for UNUSED: "n/a" is not a figure.'),
        ("NIL210618P5", "0.00", "true", "since its price is 0"),
        ("ANY1210618C5", "", "", "do not assume 100 shares"),
        ("SPX210618C04000000", "", "", "index option"),
        ("REV210618C5", "9.18", "true", "is an estimate"),
        ("NBL210618C8.73", "8.74", "true", "only if the underlying price is rounded"),
        ("NBL210521C5", "8.74", "true", "It expired on May 21, 2021"),
    ],
)
def test_what_is_not_sure_is_said(symbol, price, automatic, cause):
    _, *figures, caution = valued(symbol)
    assert (figures, cause in caution) == ([price, automatic], True), caution


def test_a_suspension_of_automatic_exercise_counts_with_or_without_terms():
    stops = [
        Directive("no_automatic_exercise", root, day("2021-06-01")) for root in ("CVX1", "KID")
    ]
    published(memo(5, "2021-06-01", directives=(*stops,)))
    for symbol in ("NBL210618C5", "KID210618C5"):
        *_, automatic, caution = valued(symbol)
        assert (automatic, caution.count("instruction")) == ("false", 1)


def test_a_standard_contract_listed_after_the_old_ones_left_has_100_shares():
    [row] = booked("Symbol,Qty\nMOM210618C5,1", "2021-04-01", DATES[1], prices="MOM,6")
    assert (row["deliverable"], row["automatic_exercise"]) == ("100 MOM (assumed)", "true")


@pytest.mark.parametrize(
    "data",
    [
        "cvx,$1073.40",
        "Closing prices\n\nTicker;Kurs\nCVX;1.073,40\n;\n",
        '1073.4\tCVX US Equity\n"12"\tKID\n'.encode("utf-16"),
        'Date,Symbol,Open,Close,Adj Close\n6/18/21,CVX,70,"1,073.40",69\n6/17/21,CVX,,9',
        "Symbol,Current Price,Close (Previous)\nCVX,1073.40,1070",
        "Price,Ticker\n1073.40,CVX\n1073.4,cvx\n--,CVX",
        workbook([["Ticker", "Closing price"], ["CVX", 1073.4]]),
    ],
    ids=lambda data: data[:20] if isinstance(data, str) else "bytes",
)
def test_prices_as_people_save_them(data):
    prices = ClosingPrices(data.encode() if isinstance(data, str) else data, day(DATES[1]))
    assert f"{prices.price_of('CVX'):.2f}" == "1073.40"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("CVX,73.40\nCVX,73.50\nCVX,73.40", "both 73.40 and 73.50"),
        ("CVX,73.40,,2021-06-17", "of 2021-06-17, and not of 2021-06-18"),
        ("CVX,73.40,71.00", "both 73.40 and 71.00"),
        ("CVX,-73.40", "below zero"),
        ('CVX,"1,234"', "could be 1.234 or 1234"),
        ("CVX,1,,,073.40", "not a figure"),
    ],
)
def test_a_doubtful_price_is_not_used(rows, cause):
    _, price, _, caution = valued("NBL210618C5", f"Ticker,Last,Close,Date\n{rows}\nKID,10")
    assert (price, cause in caution) == ("", True), caution


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "Prices: The file is empty"),
        ("Ticker,Price\n", "No row has a ticker and a price"),
        ("CVX,73.40,74.10", "Row 1 has 3 cells"),
        ("Symbol,Previous Close\nCVX,1", '"Previous Close" is not the day'),
        ("CVX,1\n" * 4, "over the limit of 3 rows"),
    ],
)
def test_a_file_of_prices_that_cannot_be_used_is_refused(text, cause, monkeypatch):
    monkeypatch.setattr(price_files, "MAX_ROWS", 3)
    with pytest.raises(UnreadablePrices, match=cause):
        ClosingPrices(text.encode(), day(DATES[1]))


BOOK = "Symbol,Qty,Paid\nNBL220121C5,1,2\nNBL,100,9\nMOM210618C5,1,2\nNBL210618C7.5,-2,1.5\n"


def files(prices=PRICES):
    given = {"file": BOOK, "prices": prices}
    return {name: SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in given.items()}


def test_the_command_the_api_and_the_page_agree(client, tmp_path):
    (tmp_path / "book").write_text(BOOK)
    (tmp_path / "prices").write_text(PRICES)
    out, err = io.StringIO(), io.StringIO()
    options = [f"--from={DATES[0]}", f"--to={DATES[1]}", f"--prices={tmp_path / 'prices'}"]
    command = ["convert_positions", tmp_path / "book", *options, "--cost-column=Paid"]
    call_command(*command, stdout=out, stderr=err)
    assert [*csv_rows(out.getvalue())[0]][-5:] == [
        *("caution", "new_cost", "deliverable", "underlying_price", "automatic_exercise")
    ]
    assert "There is no price for MOM." in err.getvalue()
    assert "With a caution: 1." in err.getvalue()
    api = {"from": DATES[0], "to": DATES[1], "cost_column": "Paid"}
    reply = client.post("/api/v1/positions/", api | files() | {"format": "csv"})
    assert body(reply) == out.getvalue()
    _, stock, _, last = json.loads(body(client.post("/api/v1/positions/", api | files())))[
        "results"
    ]
    assert [*last.values()][-4:] == ["1.50", "11 CVX + $66.39 cash", "8.74", True]
    assert [*stock.values()][-4:] == [None] * 4
    form = {"start": DATES[0], "end": DATES[1], "cost_column": "Paid", "download": "1"}
    assert body(client.post("/positions/", form | files())) == out.getvalue()


def test_nothing_is_added_unless_it_is_asked_for(client):
    reply = client.post(
        "/api/v1/positions/", {"from": DATES[0], "to": DATES[1], "file": files()["file"]}
    )
    assert [*json.loads(body(reply))["results"][0]][-1] == "cells"
    assert [*booked(BOOK, *DATES)[0]][-1] == "caution"


def test_the_page_puts_first_what_expires_that_day(client):
    text = words(client.post("/positions/", {"start": DATES[0], "end": DATES[1]} | files()))
    order = ["There is no price for MOM.", "Expiring on June 18, 2021 2", "210618C00007500"]
    places = [text.index(each) for each in [*order, "220121C00005000", "Other expiries 1"]]
    assert places == sorted(places)


def test_bad_prices_are_blamed_on_their_own_file(client):
    page = client.post("/positions/", {"start": DATES[0], "end": DATES[1]} | files("a,b,1"))
    assert 'name="prices" accept=".csv,.tsv,.txt,.xlsx" aria-invalid' in page.text
    reply = client.post("/api/v1/positions/", {"from": DATES[0], "to": DATES[1]} | files("a,b,1"))
    assert (reply.status_code, reply.json()["error"]["message"][:7]) == (422, "Prices:")


def test_the_page_says_what_is_ahead_of_a_position(client):
    adjusted(5, "SOON", "100 SOON", "2021-07-01", strike_divisor="2", contract_multiplier="2")
    published(memo(6, "2021-05-03", series("MAYBE>BIG1", "40 BIG"), anticipated=True))

    def page(*symbols):
        form = {"start": DATES[0], "end": DATES[1], "pasted": "".join(f"{s},1\n" for s in symbols)}
        return words(client.post("/positions/", form))

    text = page("SOON220121C5", "SOON210625C5", "2MAYBE220121C5", "NBL220121C5")
    assert text.count("Upcoming event") == 2
    assert "Jul 1, 2021. " in text
    assert "Anticipated As proposed, contracts would deliver 40 BIG. Memo 6" in text
    assert "Upcoming for your roots" not in page("SOON210625C5", "MAYBE210618C5", "NBL220121C5")
