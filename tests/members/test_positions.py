import io
import json
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from memos.positions import conversion as positions
from tests.support.members import adjusted, body, csv_rows, words
from tests.support.positions import convert
from tests.support.values import day

BOOK = "Account,Symbol,Quantity\nx,A220121C400,-2\ny,nonsense,1\nz,B220121P5,3\n"


@pytest.fixture
def split():
    adjusted(1, "A", "100 A", "2021-03-01", strike_divisor="4", contract_multiplier="4")


def test_a_chain_rounds_at_each_step_and_stops_at_expiry(split):
    listed = ((Decimal("100.63"), Decimal("67.09")),)
    adjusted(
        2, "A>A1", "150 A", "2021-06-01", strike_divisor="1.5", multiplier="150", strikes=listed
    )
    adjusted(3, "A1>B1", "75 B", "2021-09-01", multiplier="150")
    assert convert("A220121C402.5,-2\nA210301C400,1\nA210226C400,1") == [
        ["B1    220121C00067090", "-8", "1 2 3", ""],
        ["A     210301C00100000", "4", "1", ""],
        ["A     210226C00400000", "1", "", ""],
    ]


@pytest.mark.parametrize(
    ("line", "start", "end", "symbol"),
    [
        ("A220121C60,1", "2021-02-26", "2021-03-01", "A     220121C00040000"),
        ("A220121C40,1", "2021-03-01", "2021-03-02", "A1    220121C00040000"),
        ("A220121C60,1", "2021-02-26", "2021-03-02", "A1    220121C00040000"),
        ("A220121C60,1", "2021-03-02", "2021-04-01", "A     220121C00060000"),
    ],
)
def test_terms_that_change_before_the_symbol_are_applied_once(line, start, end, symbol):
    adjusted(1, "A>A1", "150 A", "2021-03-01", "2021-03-02", strike_divisor="1.5", multiplier="150")
    assert convert(line, start, end)[0][0] == symbol


def test_early_expiry():
    adjusted(1, "A", "$7700", "2021-03-01", accelerated_to=day("2021-03-19"))
    assert convert("A220121C70,1", end="2021-03-19") == [["A     210319C00070000", "1", "1", ""]]
    assert convert("A220121C70,1\nA210312C70,1") == [
        ["", "", "1", "The contract expired early, on 2021-03-19."],
        ["A     210312C00070000", "1", "1", ""],
    ]
    assert convert("A270115C70,1", "2026-01-02", "2026-06-01")[0][3] == ""


def test_nothing_is_converted_through_a_conflict():
    adjusted(1, "A", "100 A", "2021-03-01", strike_reduction="2.10")
    adjusted(2, "A", "100 A", "2021-03-01", strike_reduction="2.01")
    adjusted(3, "B>C1", "5 C", "2021-03-01")
    adjusted(4, "D>C1", "6 C", "2021-03-01")
    assert convert("A220121C70,1\nB220121C5,1\nA210226C70,1") == [
        ["", "", "1 2", "Memos 1 and 2 disagree about A."],
        ["", "", "3 4", "Memos 3 and 4 disagree about C1."],
        ["A     210226C00070000", "1", "", ""],
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (",1", "No symbol"),
        ("A 220121 5,1", "not a contract symbol"),
        ("A Jan 2022 5 Call,1", "lacks the day"),
        ("A220121X00005000,1", "not a contract symbol"),
        ("A 01/21/22 5 C ADJ,1", "not a contract symbol"),
        ("21 JAN 22 5 CALL,1", "no root"),
        ("#REF!,1", "not a contract symbol or a ticker"),
        ("x,A220121C5", "not in the column of contracts"),
        ("A221321C5,1", "not a date"),
        ("A220121C0,1", "not a strike"),
        ("A220121C5", "No quantity"),
        ("A220121C5,1.5", "not a whole number"),
        ("A220121C5,1.000", "could be 1 or 1000"),
        ("A220121C5,1,000", "more cells"),
        ("A201218C5,1", "already expired"),
        ("A220121C1,1", "no valid strike"),
        ("B220121C5,1", "had already become C1"),
    ],
)
def test_a_bad_row_has_its_own_message_and_stops_no_other(line, cause):
    adjusted(1, "A", "100 A", "2021-03-01", strike_reduction="1.24")
    adjusted(2, "B>C1", "5 C", "2020-12-01")
    bad, good = convert(f"Symbol,Qty\n{line}\nA220121C5,1")
    assert (bad[:2], cause in bad[3]) == (["", ""], True), bad
    assert good == ["A     220121C00003760", "1", "1", ""]


def test_queries_do_not_grow_with_rows_or_roots(split, django_assert_num_queries):
    with django_assert_num_queries(1):
        assert len(convert("".join(f"R{n % 800}X220121C5,1\n" for n in range(12_000)))) == 12_000


def post(client, path, **data):
    return client.post(path, {"file": SimpleUploadedFile("book.csv", BOOK.encode()), **data})


def test_the_command_the_api_and_the_page_agree(client, split, tmp_path):
    (file := tmp_path / "book.csv").write_text(BOOK)
    printed, dates = io.StringIO(), {"from": "2021-01-01", "to": "2021-12-31"}
    with pytest.raises(CommandError, match="1 of 3 rows"):
        call_command(
            "convert_positions",
            file,
            "--from=2021-01-01",
            "--to=2021-12-31",
            stdout=printed,
            stderr=io.StringIO(),
        )
    first = csv_rows(printed.getvalue())[0]
    assert [*first][3:] == ["new_symbol", "new_quantity", "memos", "problem", "caution"]
    assert [*first.values()] == [
        "x",
        "A220121C400",
        "-2",
        "A     220121C00100000",
        "-8",
        "1",
        "",
        "",
    ]
    assert body(post(client, "/api/v1/positions/", **dates, format="csv")) == printed.getvalue()
    row = json.loads(body(post(client, "/api/v1/positions/", **dates)))["results"][0]
    assert (row["row"], row["new_strike"], row["new_quantity"]) == (2, "100.00", -8)
    form = {"start": "2021-01-01", "end": "2021-12-31"}
    assert body(post(client, "/positions/", **form, download="1")) == printed.getvalue()
    assert "1 of 3 positions. 1 could not be" in words(post(client, "/positions/", **form))


def test_too_many_rows_give_an_error_and_no_partial_result(client, monkeypatch):
    monkeypatch.setattr(positions, "MAX_ROWS", 2)
    response = post(client, "/api/v1/positions/", **{"from": "2021-01-01", "to": "2021-12-31"})
    assert (response.status_code, response.json()["error"]["code"]) == (413, "too_large")


def test_the_page_keeps_pasted_positions_beside_an_error(client):
    page = client.post("/positions/", {"pasted": BOOK, "start": "2021-02-30", "end": "2021-01-01"})
    assert (page.status_code, "valid date" in page.text, BOOK in page.text) == (
        400,
        True,
        True,
    )


def test_the_reply_says_how_the_file_was_read_and_why_a_row_changed(client, split):
    dates = {"from": "2021-01-01", "to": "2021-12-31"}
    reply = json.loads(body(post(client, "/api/v1/positions/", **dates)))
    [table] = reply["understood"]["tables"]
    assert table["columns"] == {"symbol": "Symbol", "quantity": "Quantity"}
    assert table["spellings"] == [{"form": "root, expiry, right, strike", "example": "A220121C400"}]
    assert "Options: 3. Changed: 1." in reply["understood"]["summary"]
    assert "divided by 4" in reply["results"][0]["reason"]


def test_the_command_the_api_and_the_page_take_one_choice(client, split, tmp_path):
    text = "Symbol,Monday,Friday\nA220121C40000,1,2\n"
    (file := tmp_path / "book.csv").write_text(text)
    command = ["convert_positions", file, "--from=2021-01-01", "--to=2021-12-31"]
    streams = {"stdout": io.StringIO(), "stderr": io.StringIO()}
    with pytest.raises(CommandError, match="Use --quantity-column"):
        call_command(*command, **streams)
    with pytest.raises(CommandError, match="--read-as dollars or thousandths"):
        call_command(*command, "--quantity-column=3", stdout=io.StringIO(), stderr=io.StringIO())
    call_command(*command, "--quantity-column=friday", "--read-as=thousandths", **streams)
    printed = streams["stdout"].getvalue()
    assert "A     220121C00010000,8," in printed
    assert 'quantities in "Friday"' in streams["stderr"].getvalue()
    choice = {"quantity_column": "Friday", "read_as": "thousandths"}
    api = {"from": "2021-01-01", "to": "2021-12-31", "format": "csv", **choice}
    assert body(client.post("/api/v1/positions/", {"file": file.open("rb"), **api})) == printed
    form = {"pasted": text, "start": "2021-01-01", "end": "2021-12-31"}
    assert "Choose the quantity column" in words(client.post("/positions/", form))
    assert body(client.post("/positions/", {**form, **choice, "download": "1"})) == printed


def test_a_workbook_holds_text_as_text_and_quantities_as_numbers(client, split):
    text = "Account,Symbol,Quantity,Note\n007,-A220121C400,-2,=1+1\x07\n"
    form = {"pasted": text, "start": "2021-01-01", "end": "2021-12-31", "download": "xlsx"}
    sheet = openpyxl.load_workbook(io.BytesIO(client.post("/positions/", form).getvalue())).active
    assert [cell.value for cell in sheet[2]][:6] == [
        *("007", "-A220121C400", -2, "=1+1\ufffd", "A     220121C00100000", -8)
    ]
    assert {cell.data_type for cell in sheet[2]} == {"s", "n"}
