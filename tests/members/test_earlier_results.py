"""The site's own result, converted again."""

import io
from pathlib import Path

import pytest

from memos.books.book import Book
from memos.positions.columns import Unclear
from memos.positions.results import workbook_of
from memos.reading.result import UnreadableFile
from tests.support.members import adjusted
from tests.support.values import day

CALL = "XYZ220121C00040000"
TRADES = f"Trades\nSymbol,Qty\n{CALL},7\n"
BOOK = f"My account\nWritten options\nSymbol,Qty,Paid\n{CALL},2,12\nXYZ,100\nXYZ JAN 40 C,1\n"
SPLIT, BOTH = ["XYZ   220121C00010000", "-8"], ["XYZ1  220121C00008000", "-8"]
EXPORTS = sorted(Path(__file__).parent.glob("*/*.csv"))


@pytest.fixture(autouse=True)
def history():
    adjusted(1, "XYZ", "100 XYZ", "2021-03-01", strike_divisor="4", contract_multiplier="4")
    adjusted(2, "XYZ>XYZ1", "125 XYZ", "2021-09-01", strike_divisor="1.25", multiplier="125")


def book(text, start, end, **more):
    data = text.encode() if isinstance(text, str) else text
    return Book(data, day(f"2021-{start}"), day(f"2021-{end}"), **more)


def result(*given, **more):
    return "".join(book(*given, **more).csv())


def options(done):
    """The new symbol and quantity, memos, problem and caution of each option."""
    return [each.cells[-5:] for each in done.results() if each.cells[-5] or each.cells[-2]]


def test_it_goes_on_from_the_date_to_which_it_was_brought():
    twice = result(result(BOOK + TRADES, "01-01", "02-01"), "02-01", "06-01")
    new, failed = options(done := book(twice, "06-01", "12-31"))
    assert new == [*BOTH, "2", "", ""]
    assert (
        failed[3]
        == 'From the earlier conversion: "XYZ JAN 40 C" lacks the day or the year of its expiry.'
    )
    assert "with its new symbols held on 2021-06-01" in done.notes[-1]
    assert done.names[3:9] == [
        "new_symbol",
        "new_quantity",
        "memos",
        "problem",
        "caution",
        "new_symbol",
    ]


@pytest.mark.parametrize(
    ("end", "want"), [("06-01", SPLIT), ("12-31", BOTH), ("02-01", ["XYZ   220121C00040000", "-2"])]
)
def test_with_its_first_date_it_is_not_adjusted_twice(end, want):
    with workbook_of(book(BOOK, "01-01", "06-01")) as file:
        done = book(io.BytesIO(file.read()), "01-01", end)
    assert (options(done)[0][:2], done.cautions) == (want, 0)
    assert "with its first symbols" in done.notes[-1]


def test_one_made_backwards_is_not_taken_back_twice():
    back = result("Symbol,Qty\nXYZ220121C10,16", "06-01", "01-01")
    assert options(book(back, "06-01", "01-01")) == [["XYZ   220121C00040000", "4", "1", "", ""]]


def test_it_goes_back_to_what_it_was():
    [back, _] = options(book(result(BOOK, "01-01", "06-01"), "06-01", "01-01"))
    assert back == ["XYZ   220121C00040000", "-2", "1", "", ""]


def test_where_its_first_columns_are_unclear_a_repeated_memo_is_a_caution():
    first = result(f"Symbol,Mon,Fri\n{CALL},-2,5", "01-01", "06-01", columns={"quantity": "Mon"})
    assert options(book(first, "06-01", "12-31"))[0] == [*BOTH, "2", "", ""]
    assert "Memo 1 changed it before" in options(book(first, "01-01", "06-01"))[0][-1]


@pytest.mark.parametrize(
    ("choice", "want"), [("new_symbol", SPLIT), ("4", SPLIT), ("Symbol", None)]
)
def test_a_member_may_choose_which_symbols(choice, want):
    done = book(result(BOOK, "01-01", "06-01"), "06-01", "06-02", columns={"symbol": choice})
    assert options(done)[0][:2] == (want or ["XYZ   220121C00040000", "-2"])


def test_a_row_that_was_added_since_is_not_passed_over():
    *_, added = options(book(result(BOOK, "01-01", "06-01") + "B220121C5,3", "06-01", "12-31"))
    assert "has no new_symbol" in added[3]


def test_its_cautions_are_kept():
    first = result("Symbol,Long,Short\nA220121C5,2,3", "01-01", "06-01")
    [(*_, caution)] = options(book(first, "06-01", "12-31"))
    assert caution == "From the earlier conversion: This is the net of 2 long and 3 short."


@pytest.mark.parametrize("name", ["Paid", "new_cost"])
def test_its_cost_goes_on_from_its_new_cost(name):
    text = BOOK
    for dates in [("01-01", "02-01"), ("02-01", "06-01")]:
        text = result(text, *dates, cost_column="Paid")
    done = book(text, "06-01", "12-31", cost_column=name)
    assert [each.figures["new_cost"] for each in done.results() if each.fate] == ["2.40"]


def test_a_cost_from_before_its_memos_is_refused():
    with pytest.raises(Unclear, match="earlier result with no new_cost"):
        book(result(BOOK, "01-01", "06-01"), "06-01", "12-31", cost_column="Paid")


def test_the_result_of_every_export_gives_its_positions_again(subtests):
    for path in EXPORTS:
        try:
            first = options(book(path.read_bytes(), "01-01", "06-01"))
        except UnreadableFile:
            continue
        if not any(row[0] for row in first):
            continue
        with subtests.test(path.name):
            again = options(book(result(path.read_bytes(), "01-01", "06-01"), "06-01", "06-02"))
            assert [row[:2] for row in again] == [row[:2] for row in first]
