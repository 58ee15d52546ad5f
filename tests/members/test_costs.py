"""What a position cost, after its adjustments."""

import pytest

from memos.positions.columns import Unclear
from tests.support.members import adjusted
from tests.support.positions import booked


@pytest.fixture(autouse=True)
def history():
    adjusted(1, "A", "100 A", "2021-03-01", strike_divisor="4", contract_multiplier="4")
    adjusted(2, "B>B1", "150 B", "2021-03-01", strike_divisor="1.5", multiplier="150")
    adjusted(3, "B1>C1", "75 C", "2021-09-01", multiplier="150")
    adjusted(4, "D>D1", "133 D", "2021-03-01", strike_divisor="1.3333", multiplier="133")
    adjusted(5, "E", "100 E", "2021-03-01", strike_reduction="1.24")
    adjusted(6, "F1>G1", "75 G", "2021-03-01", multiplier="150")


def costs(rows, *dates, name="Paid", **more):
    return booked(f"Symbol;Qty;{name}\n{rows}", *dates, cost=name.lower(), **more)


@pytest.mark.parametrize(
    ("symbol", "start", "end", "cost"),
    [
        ("A220121C400", "2021-01-01", "2021-12-31", "3.00"),
        ("2A220121C400", "2021-01-01", "2021-12-31", "3.00"),
        ("A220121C100", "2021-03-01", "2021-12-31", "12.00"),
        ("A210219C400", "2021-01-01", "2021-12-31", "12.00"),
        ("A220121C100", "2021-12-31", "2021-01-01", "48.00"),
        ("B220121C60", "2021-01-01", "2021-12-31", "8.00"),
        ("B1220121C40", "2021-06-01", "2021-12-31", "12.00"),
        ("C1220121C40", "2021-12-31", "2021-01-01", "18.00"),
        ("D220121C40", "2021-01-01", "2021-12-31", "9.0226"),
        ("E220121C40", "2021-01-01", "2021-12-31", "12.00"),
        ("F1220121C40", "2021-01-01", "2021-12-31", "12.00"),
    ],
)
def test_a_premium_of_twelve(symbol, start, end, cost):
    assert costs(f"{symbol};4;12.00", start, end)[0]["new_cost"] == cost


@pytest.mark.parametrize(
    ("written", "cost"),
    [
        *[("$12", "3.00"), ("-12.00", "-3.00"), ("($12.00)", "-3.00"), ("12,40", "3.10")],
        *[("1,200.40", "300.10"), ("1.200,40", "300.10"), (".10", "0.025"), ("1.234", "0.3085")],
        *[("0", "0.00"), ("", ""), ("--", ""), ("0.123456", "0.030864"), ("4E-01", "0.10")],
    ],
)
def test_a_cost_as_people_write_it(written, cost):
    [row] = costs(f"A220121C400;2;{written}", name="Price")
    assert (row["new_cost"], row["caution"]) == (cost, "")


@pytest.mark.parametrize(
    ("written", "cause"),
    [("gift", "not a figure"), ("1,234", "could be 1.234 or 1234"), ("=C1", "is a formula")],
)
def test_a_cost_that_cannot_be_read_is_named_and_the_position_is_still_converted(written, cause):
    [row] = costs(f"A220121C400;2;{written}")
    assert (row["new_quantity"], row["new_cost"], cause in row["caution"]) == ("8", "", True)


def test_the_member_may_say_which_mark_is_the_decimal_one():
    assert costs("A220121C400;2;1,240", read_as=["decimal-comma"])[0]["new_cost"] == "0.31"


@pytest.mark.parametrize(
    ("name", "cost", "warned"),
    [
        *[("Cost Basis", 12, True), ("Average Cost Basis", 12, False), ("Total Price", 12, True)],
        *[("Cost", -2400, True), ("Cost", 12, False), ("Trade Price", 500, False)],
    ],
)
def test_what_may_be_a_total_has_a_caution_where_that_matters(name, cost, warned):
    split, unchanged = costs(f"A220121C400;2;{cost}\nZ220121C400;2;{cost}", name=name)
    assert ("A total does not change" in split["caution"], unchanged["caution"]) == (warned, "")


def test_the_column_must_be_in_a_table_of_options():
    text = "Symbol,Qty,Paid\nA,100,5\nSymbol,Price,Qty\nA220121C400,12,1"
    assert booked(text, cost="price")[0]["new_cost"] == "3.00"
    with pytest.raises(Unclear, match='No column is named "Paid"'):
        booked(text, cost="Paid")
