"""Finding the positions in a file, whoever wrote it. The files in `layouts/` are made up."""

import csv
import datetime as dt
import io
from itertools import product
from pathlib import Path

import pytest

from memos.positions import conversion as positions
from memos.positions.cells import parse_quantity
from memos.positions.understood import sentences
from memos.reading.result import UnreadableFile
from tests.support.positions import conversion, convert, outcomes, workbook

FIVE = "A220121C00005000"
BOOK = [
    *("HRWG260116C00400000 x 2", "HRWG260116P00402500 x -3", "YUNX250620C00085000 x 5"),
    *("QLMR260116P00002500 x -10", "MSFT250620C00450000 x 1"),
]


@pytest.mark.parametrize(
    "file", sorted(Path(__file__).with_name("layouts").iterdir()), ids=lambda f: f.stem
)
def test_an_export_converts_as_it_is_and_loses_no_row(file):
    assert outcomes(file.read_bytes()) == BOOK
    given = [*csv.reader(io.StringIO(file.read_text("utf-8-sig")), skipinitialspace=True)]
    names, *rows = conversion(file.read_bytes()).lines()
    assert {len(row) for row in rows} == {len(names)}
    came = [names, *rows] if len(rows) < len(given) else rows
    filled = [[cell for cell in row[:-5] if cell and "column " not in cell] for row in came]
    assert filled == [[cell for cell in row if cell] for row in given]


@pytest.mark.parametrize(
    ("header", "cells", "outcome"),
    [
        ("Side,Quantity", "Short,3", -3),
        ("Long/Short,Quantity", "S,-3", -3),
        ("Side,Quantity", "long,3", 3),
        ("Side,Quantity", "Call,3", 3),
        ("Type,Qty", "Sell to open,3", -3),
        ("Position,Contracts", "Short,3", -3),
        ("Quantity,Position", "3,-3", -3),
        ("Holding Period,Quantity", "Short,3", 3),
        ("Quantity,Short Quantity", "0,3", -3),
        ("Quantity,Short Quantity", ",(3)", -3),
        ("Quantity,Short Quantity", "-3,3", -3),
        ("Quantity,Short Quantity", "2,", 2),
        ("Long,Short", "--,3", -3),
        ("Qty (Long),Qty (Short)", "0,3", -3),
        ("Long Pos,Short Pos,Net Pos", "2,3,-1", -1),
        ("LongQty,ShortQty,Quantity", "0,3,3", -3),
        ("Size,Quantity,Position $", "100,2,620", 2),
        ("Side,Quantity", "Short.,3", -3),
        ("Side,Quantity", "Myynti,3", 'The side "Myynti" is not long or short.'),
        ("Short,Quantity", "Y,3", -3),
        ("Position,Contracts", "S,3", -3),
        (
            "Value,Quantity",
            "(930),3",
            'The quantity has no sign, but "Value" is negative. Say which side it is on.',
        ),
        ("Side,Quantity", "Long,-3", 'The side is "Long", but the quantity is -3.'),
        ("Quantity,Short Quantity", "2,3", "It has both 2 and 3 short. Give each a row."),
    ],
)
def test_a_short_position_never_comes_out_long(header, cells, outcome):
    want = outcome if isinstance(outcome, str) else f"{FIVE} x {outcome}"
    assert outcomes(f"Symbol,{header}\nA220121C5,{cells}") == [want]


def test_a_row_with_both_sides_gives_its_net_and_says_so():
    [(_, cells)] = conversion("Symbol,Long,Short\nA220121C5,2,3").rows()
    assert cells[-4:] == ["-1", "", "", "This is the net of 2 long and 3 short."]


def test_a_heading_or_a_second_line_of_the_header_may_give_the_side():
    table = "Symbol,Qty\nA220121C5,2\n"
    headed = f"Short positions\n{table}\nLong positions\n{table}Written calls\nA220121C5,1"
    assert outcomes(headed) == [f"{FIVE} x {n}" for n in (-2, 2, -1)]
    assert outcomes(f"Short Duration Fund\n{table}") == [f"{FIVE} x 2"]
    assert outcomes("Symbol,Quantity,\n,Long,Short\nA220121C5,0,3") == [f"{FIVE} x -3"]


@pytest.mark.parametrize(
    ("quantity", "price", "read_as", "outcome"),
    [
        ("1,000", "3.10", (), 1000),
        ("1.000", "$1,203.10", (), 1),
        ("1.000", "3,10", (), 1000),
        ("1,000", "3,10", (), 1),
        ("1,000", "21.01.2022", (), None),
        ("1.000", "3", ["decimal-point"], 1),
    ],
)
def test_other_figures_show_which_mark_is_the_decimal_one(quantity, price, read_as, outcome):
    [found] = outcomes(f"Symbol;Qty;Price\nA220121C5;{quantity};{price}", read_as=read_as)
    assert found == f"{FIVE} x {outcome}" if outcome else "could be 1 or 1000" in found


def test_quantities_as_people_write_them():
    written = ["-5", "(5)", "5-", "\u22125", "+5", " 5.00 ", "5,0", "1,200", "1 200", "1,200.000"]
    assert [parse_quantity(text) for text in written] == [-5] * 4 + [5] * 3 + [1200] * 3


@pytest.mark.parametrize(
    "data",
    [
        "A220121C5,-2",
        "Kontrakt;Anzahl\nA220121C5;-2",
        "Positions;as of 1 January\n\nQty (Quantity);Ticker;OCC Symbol\n;;\n(2);A;A220121C5\n\n",
        "Position\tContracts\r\nA220121C5\t-2\r\n".encode("utf-16"),
        "Underlying|Exp Date|Type|Strike Price|Qty\nA|21-Jan-22|Call|$5.00|-2\nA||Stock||100",
        "Symbol;Expiry;C/P;Strike;Pos\nA;21.01.2022;C;5,00;-2",
        "Root,Maturity,PutCall,Strike,Net\nA,44582,C,00005000,-2",
        "Symbol,Description,Quantity\nA,CALL AGILE TECH INC $5 EXP 01/21/22,-2\nA,AGILE TECH INC,9",
        "Symbol,Description,Quantity\nA/21F22C5:xcbf,A JAN 21 2022 $5 CALL,-2",
        "Root,Expiry,Right,Strike,Qty\nA,20220121.0,C,5.0E+00,-2E+00\nTotal,20220121,,5,-2",
        "Instrument,Qty\nA\nJan21'22 5 CALL,-2",
        workbook([["My positions"], [], ["Price", "Option", "Net Qty"], [9.5, "A220121C5", -2.0]]),
        workbook(
            [["Root", "Expiry", "Right", "Strike", "Qty"], ["A", dt.date(2022, 1, 21), "C", 5, -2]]
        ),
    ],
    ids=lambda data: data[:30] if isinstance(data, str) else "bytes",
)
def test_files_as_people_save_them(data):
    assert outcomes(data) == [f"{FIVE} x -2"]


@pytest.mark.parametrize(
    "row",
    [
        *("AAPL,100", "BRK B,1.5", "SPAXX**,", "Cash & Cash Investments,--", "Total,5"),
        *("Subtotal A220121C5,1", "912828C57,1000", "US0378331005,7", "XYZ 4.5% 01/16/26 CALL,5"),
        *("NASDAQ 100 COVERED CALL ETF,20", "Downloaded Jun-07-2024 7:04 p.m ET", "/ESZ4,1"),
    ],
)
def test_what_is_no_option_passes_through(row):
    other, _ = convert(f"Symbol,Qty\n{row}\nA220121C5,1")
    assert other == [""] * 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Instrument,Qty\nA,\n12/100 (US$ 8.18) 21 JAN 22 5 CALL,1\n100 21 JAN 22 5 CALL,1",
            "No root here delivers 12 A + $8.18 cash",
        ),
        ("Symbol,Qty\nABC2221A5,1\nA220121C5,1", "not a contract"),
        ("Instrument,Qty\nA,\nMy hedges,\n100 21 JAN 22 5 CALL,1", "no root"),
        ("Underlying,Expiry,P/C,Strike,Mult,Qty\nA,20220121,C,5,150,1", "multiplier is 150"),
        ("Symbol,Description,Qty\nA1/F22C5.21,A JAN 21 2022 $5 CALL,1", "not a contract"),
        ("Symbol,Type,Qty\n9ABC1,Option,1\nA220121C5,Option,1", "not a contract"),
    ],
)
def test_a_stock_does_not_stand_in_for_what_may_be_an_adjusted_root(text, cause):
    assert cause in outcomes(text)[0]


def test_each_table_is_read_by_its_own_columns():
    first, second = "Symbol,Qty,Id\nA220121C5,2,7\n", "Symbol,Id,Qty\nA220121C5,80962420,1\n"
    foreign = "Paperi,Numero,Kpl\nA220121C5,80962420,4\n"
    many = first + "A220121C5,2,7\n" * 99
    *known, unknown, last = outcomes(many + second + foreign + first)
    assert [*known[-2:], last] == [f"{FIVE} x {n}" for n in (2, 1, 2)]
    assert "Choose the quantity column" in unknown
    assert outcomes(first + foreign, quantity="Kpl") == [f"{FIVE} x 2", f"{FIVE} x 4"]


def test_trades_are_passed_over_unless_they_are_all_there_is():
    trades = "Trade Date,Symbol,Qty\n2021-01-04,A220121C5,7\n"
    both = conversion(f"{trades}Symbol,Qty\nA220121C5,2\n")
    assert [cells[-3] for _, cells in both if cells[-4]] == ["2"]
    assert "row 1 lists what look like trades, not positions" in sentences(both)[0]
    assert outcomes(trades) == outcomes(f"Symbol,Qty\nA,100\n{trades}") == [f"{FIVE} x 7"]
    assert outcomes(f"Symbol,Qty\nA,100\nTransactions\n{trades}") == []


@pytest.mark.parametrize(
    ("rows", "strike"),
    [
        ("A220121C85000,,1", None),
        ("A220121C85000,,1\nA220121C85,,1", None),
        ("A220121C85000,,1\nA220121C00085000,,1", None),
        ("A220121C85000,,1\nA220121C400000,,1", "00085000"),
        ("A220121C85000,A 220121 85.00C,1", "00085000"),
        ("A220121C500,,1", "00500000"),
        ("A220121C500,,1\nA220121C400000,,1", "00000500"),
        ("A220121C2500,,1\nA220121C402.5,,1", "02500000"),
        ("A220121C2500,,1\nA220121C402.5,,1\nA220121C400000,,1", None),
    ],
)
def test_a_strike_with_two_readings_is_settled_by_the_file_or_not_at_all(rows, strike):
    first = outcomes(f"Symbol,Name,Qty\n{rows}")[0]
    assert first == f"A220121C{strike} x 1" if strike else "could be" in first


@pytest.mark.parametrize(
    ("days", "read_as", "first"),
    [
        (["02/04/2022"], (), "220204"),
        (["04/02/2022"], (), None),
        (["04/02/2022", "21/01/2022"], (), "220204"),
        (["04/02/2022"], ["day-first"], "220204"),
        (["03/01/2022", "01/21/2022"], (), "220301"),
    ],
)
def test_a_column_of_dates_may_have_the_day_first(days, read_as, first):
    rows = "".join(f"A,{day},C,5,1\n" for day in days)
    found = outcomes(f"Root,Expiry,Right,Strike,Qty\n{rows}", read_as=read_as)[0]
    assert found == f"A{first}C00005000 x 1" if first else "could be" in found


@pytest.mark.parametrize(
    ("text", "cause", "choice"),
    [
        ("", "empty", None),
        ("Name,Age\nAnn,5", "No contract symbols", None),
        ("Symbol,Price\nA220121C5,2", '"Symbol" and "Price"', {"quantity": "price"}),
        ("Symbol,Qty,Qty\nA220121C5,1,2", "Two columns", {"quantity": "3"}),
        ("Symbol,Quantity,Position\nA220121C5,1,2", "they differ", {"quantity": "Position"}),
        ("Old,New,Qty\nA220121C6,A220121C5,2", "they differ", {"symbol": "New"}),
        ("Symbol,Expiry,Strike,Qty\nA,20220121,5,2", "right column", None),
        (
            "Symbol,Fin,Prix,Genre,Qty\nA,20220121,5,Call,2",
            "expiry column",
            {"expiry": "2", "strike": "3"},
        ),
        ("Symbol,Shares,Stk\nA220121C5,200,2", "they differ", {"quantity": "Stk"}),
        ("x,A220121C5,2", "no names", {"quantity": "3"}),
        ("Root,When,Right,Strike,Qty\nA,20220121,C,5,2", "expiry column", {"expiry": "When"}),
    ],
)
def test_a_file_that_would_need_a_guess_asks(text, cause, choice):
    with pytest.raises(UnreadableFile, match=cause):
        convert(text)
    assert not choice or outcomes(text, **choice) == [f"{FIVE} x 2"]


@pytest.mark.parametrize("choice", ["Amount", "3", "0", "00001999"])
def test_a_choice_must_name_a_column(choice):
    with pytest.raises(UnreadableFile, match=f'No column is named "{choice}"'):
        convert("Symbol,Qty,\nA220121C5,1,", quantity=choice)


def test_names_in_an_unknown_code_page_stop_no_position():
    data = f"Owner,Symbol,Qty\n“Tanaka”{' ' * 100},A220121C5,1".encode("cp932")
    assert outcomes(data) == [f"{FIVE} x 1"]
    assert "not in UTF-8" in sentences(conversion(data))[-1]


def test_a_column_with_an_adjusted_root_wins_whatever_its_name():
    text = "Symbol,Series,Expiry,Right,Strike,Qty\nA,A1,20220121,C,5,1"
    assert outcomes(text) == ["A1220121C00005000 x 1"]


@pytest.mark.parametrize(
    "text", ["{root} {day:%m/%d/%Y} {strike} C", "{root}{day:%y%m%d}C{strike}"]
)
def test_a_long_file_is_read_as_its_rows_are_alone(text, monkeypatch):
    monkeypatch.setattr(positions, "_BATCH_SIZE", 7)
    days = [dt.date(2022, 1, 21), dt.date(2022, 11, 4)]
    book = [*product(["A", "A1", "2AB"], days, ["5", "5.5", "21"])] * 3
    rows = [f"{text.format(root=root, day=day, strike=strike)},1" for root, day, strike in book]
    assert outcomes("\n".join(rows)) == [
        f"{root}{day:%y%m%d}C{float(strike) * 1000:08.0f} x 1" for root, day, strike in book
    ]
