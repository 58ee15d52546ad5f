import io
import json
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from memos.positions import conversion as positions
from memos.positions.columns import parse_quantity
from memos.positions.conversion import Conversion
from memos.reading.result import Refused
from tests.support.members import adjusted, body, csv_rows, words
from tests.support.values import day

BOOK = "Account,Symbol,Quantity\nx,A220121C400,-2\ny,nonsense,1\nz,B220121P5,3\n"


def convert(text, start="2021-01-01", end="2021-12-31"):
    data = text.encode() if isinstance(text, str) else text
    return [cells[-4:] for _, cells in Conversion(data, day(start), day(end))]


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
        ("AAPL,100", "not a contract symbol"),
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


@pytest.mark.parametrize(
    ("header", "cells", "outcome"),
    [
        ("Side,Quantity", "Short,3", "-3"),
        ("Long/Short,Quantity", "S,-3", "-3"),
        ("Side,Quantity", "long,3", "3"),
        ("Side,Quantity", "Call,3", "3"),
        ("Side,Quantity", "Long,-3", 'The side is "Long", but the quantity is -3.'),
        ("Quantity,Short Quantity", "0,3", "-3"),
        ("Quantity,Short Quantity", ",(3)", "-3"),
        ("Quantity,Short Quantity", "2,", "2"),
        ("Quantity,Short Quantity", "2,3", "It has both 2 and 3 short. Give each a row."),
    ],
)
def test_a_short_position_never_comes_out_long(header, cells, outcome):
    [(_, quantity, _, problem)] = convert(f"Symbol,{header}\nA220121C5,{cells}")
    assert (quantity or problem) == outcome


def test_a_second_table_is_not_read_by_the_columns_of_the_first():
    first, second = "Symbol,Qty,Id\nA220121C5,2,7\n", "Symbol,Id,Qty\nA220121C5,80962420,1\n"
    rows = convert(first + second + first)
    assert [row[1] for row in rows] == ["2", "", "", "2"]
    assert "Row 3 starts a table with other columns" in rows[2][3]


def test_a_strike_that_may_be_in_thousandths_names_both_readings():
    rows = convert("A220121C85000,1\n.A220121C5000,1\nA220121C5000.0,1")
    assert "85000 or 85" in rows[0][3]
    assert [row[0] for row in rows[1:]] == ["A     220121C05000000"] * 2


@pytest.mark.parametrize(
    "symbol", ["BRK.B 220121C00495000", "BRK B 21JAN22 495 C", "BRK/B220121C495"]
)
def test_a_class_of_shares_joins_its_root(symbol):
    assert convert(f"Symbol,Quantity\n{symbol},1") == [["BRKB  220121C00495000", "1", "", ""]]


def test_quantities_as_people_write_them():
    written = ["-5", "(5)", "5-", "\u22125", "+5", " 5.00 ", "5,0", "1,200", "1 200", "1,200.000"]
    assert [parse_quantity(text) for text in written] == [-5] * 4 + [5] * 3 + [1200] * 3


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        "A220121C400,-2",
        "Kontrakt;Anzahl\nA220121C400;-2",
        "Positions;as of 1 January\n\nQty (Quantity);Ticker;OCC Symbol\n;;\n(2);A;A220121C400\n\n",
        "Position\tContracts\r\nA220121C400\t-2\r\n".encode("utf-16"),
        workbook(["My positions"], [], ["Price", "Option", "Net Qty"], [9.5, "A220121C400", -2.0]),
    ],
    ids=["no header", "other names", "title", "utf-16", "xlsx"],
)
def test_files_as_people_save_them(split, data):
    assert convert(data) == [["A     220121C00100000", "-8", "1", ""]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Name,Age\nAnn,5", "No contract symbols"),
        ("Symbol,Long,Short\nA220121C5,1,2", '"Symbol", "Long" and "Short"'),
        ("Symbol,Price\nA220121C5,2", '"Symbol" and "Price"'),
        ("Symbol,Qty,Qty\nA220121C5,1,2", "Two columns"),
    ],
)
def test_a_file_that_would_need_a_guess_is_refused(text, cause):
    with pytest.raises(Refused, match=cause):
        convert(text)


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
            "convert_positions", file, "--from=2021-01-01", "--to=2021-12-31", stdout=printed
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
    page = client.post("/positions/", {"pasted": BOOK, "start": "2021-02-01", "end": "2021-01-01"})
    assert (page.status_code, "is before the first" in page.text, BOOK in page.text) == (
        400,
        True,
        True,
    )
