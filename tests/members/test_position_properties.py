"""Random books, in random layouts and spellings."""

import csv
import datetime as dt
import io
import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adjustments.osi import Contract
from memos.positions.columns import CHOICES
from memos.positions.results import json_pieces
from memos.reading.result import UnreadableFile
from tests.support.members import adjusted
from tests.support.positions import conversion, outcomes, workbook

DATES = "2021-01-01", "2021-12-31"
SPELLINGS = [
    "{root:<6}{day:%y%m%d}{r}{digits}",
    "O:{root}{day:%y%m%d}{r}{digits}",
    "{root:-<6}{day:%y%m%d}{r}{digits}",
    " -{root}{day:%y%m%d}{r}{short}",
    "{root}_{day:%m%d%y}{r}{short}",
    "{root} {day:%m/%d/%Y} {strike:.2f} {r}",
    "{root} {day:%d%b%y} {short} {r}",
    "{root} {day:%b %d '%y} ${strike:,.2f} {right}",
    "{root} {day.month}/{day.day}/{day.year} {right} ${strike:.2f}",
    "{root} US {day:%m/%d/%y} {r}{short} Equity",
    "{right} {root} {short} EXP {day:%m-%d-%y}",
    "{root} {day:%y%m%d} {r} {strike:.2f}",
    "{root} ${short} {right} {day:%Y-%m-%d}",
    "{root}{letter}{day:%d%y}{cents:05}.U",
    *(f"{{root}}|{{day:{form}}}|{{right}}|{{short}}" for form in ("%Y%m%d", "%d-%b-%y", "%F")),
]
SIDES = {
    "Quantity": lambda n: [str(n)],
    "Qty (Quantity)": lambda n: [f"({-n:,})" if n < 0 else f"{n:,}"],
    "Position|Long/Short": lambda n: [f"{abs(n)}.00", "Short" if n < 0 else "Long"],
    "Long Qty|Short Qty": lambda n: [str(max(n, 0)), str(-n) if n < 0 else ""],
}
contracts = st.builds(
    Contract,
    st.sampled_from(["A", "B", "C", "J", "MAR", "X1", "2A"]),
    st.integers(0, 100).map(lambda weeks: dt.date(2021, 1, 8) + dt.timedelta(weeks=weeks)),
    st.sampled_from(["call", "put"]),
    st.integers(4, 1900).map(lambda halves: Decimal(halves) / 2),
)
books = st.lists(st.tuples(contracts, st.integers(-2000, 2000)), min_size=1, max_size=6)


@pytest.fixture(autouse=True)
def history():
    adjusted(1, "A", "100 A", "2021-03-01", strike_divisor="4", contract_multiplier="4")
    adjusted(2, "A>A1", "150 A", "2021-06-01", strike_divisor="1.5", multiplier="150")
    adjusted(3, "B>B1", "20 B", "2021-04-01")
    adjusted(4, "J", "100 J", "2021-02-01", strike_reduction="1.24")
    adjusted(5, "J", "100 J", "2021-09-01", strike_divisor="3", contract_multiplier="3")


def plain(book):
    return "Symbol,Quantity\n" + "".join(f"{contract.osi},{count}\n" for contract, count in book)


def spelt(contract, spelling):
    put, strike = contract.right == "put", contract.strike
    return spelling.format(
        **{"root": contract.root, "day": contract.expiration, "right": contract.right.title()},
        **{"r": "CP"[put], "strike": strike, "short": f"{strike.normalize():f}"},
        **{"digits": contract.osi[13:], "cents": int(strike * 100)},
        letter=chr(64 + contract.expiration.month + 12 * put),
    ).split("|")


@st.composite
def tables(draw, book):
    spelling, side = draw(st.sampled_from(SPELLINGS)), draw(st.sampled_from([*SIDES]))
    symbol = draw(st.sampled_from(["Symbol", "Instrument", "Security", "Option"]))
    names = ["Root", "Expiry", "Put/Call", "Strike"] if "|" in spelling else [symbol]
    spare = [""] * (len(names) - 1)
    names += [*side.split("|"), "Account", "Last Price", "Id"]
    rows = [
        [*spelt(contract, spelling), *SIDES[side](count), "U-001", "$3.10", "80962420"]
        for contract, count in book
    ]
    for other in draw(st.lists(st.sampled_from(["MSFT", "Cash", "Total", "BRK.B"]), max_size=3)):
        row = [other, *spare, *SIDES[side](300), "U-001", "1.00", "7"]
        rows.insert(draw(st.integers(0, len(rows))), row)
    order = draw(st.permutations(range(len(names))))
    title = draw(st.sampled_from([[], [["Account U-001, as of 01/01/2021"], []], [["Options"]]]))
    return title + [[row[at] for at in order] for row in [names, *rows]]


@st.composite
def files(draw):
    """A book, the rows that hold it, and their file."""
    parts = draw(st.lists(books, min_size=1, max_size=3))
    sheets = [draw(tables(part)) for part in parts]
    sheets[-1] += draw(st.sampled_from([[], [[], ["Puts and calls carry risk. (c) 2021"]]]))
    book, rows = [each for part in parts for each in part], [r for sheet in sheets for r in sheet]
    form = draw(st.sampled_from([",", ";", "\t", "xlsx"]))
    if form == "xlsx":
        return book, rows, workbook(*sheets)
    csv.writer(text := io.StringIO(), delimiter=form).writerows(rows)
    case = draw(st.sampled_from([str, str.upper, str.lower]))
    data = case(text.getvalue()).encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    return book, rows, data


@settings(max_examples=150)
@given(files())
def test_a_book_converts_as_its_plain_form_does_and_every_row_goes_out(made):
    book, rows, data = made
    assert outcomes(data, *DATES) == outcomes(plain(book), *DATES)
    out = [*conversion(data, *DATES).lines()]
    assert len({len(row) for row in out}) == 1
    assert len(out) - len(rows) in (0, 1)
    for given_row, row in zip(rows, out[len(out) - len(rows) :], strict=True):
        came = [cell.strip().lower() for cell in row[: len(given_row)]]
        assert came == [cell.strip().lower() for cell in given_row]


@settings(max_examples=150)
@given(books, st.dates(dt.date(2021, 1, 2), dt.date(2021, 12, 31)))
def test_forwards_then_backwards_gives_the_book_or_a_problem(book, until):
    dates = DATES[0], str(until)
    for (contract, count), (_, cells) in zip(book, conversion(plain(book), *dates), strict=True):
        new, quantity, *_ = cells[-4:]
        if new and contract.expiration >= until:
            [(_, (*_, old, held, _, problem))] = conversion(f"{new},{quantity}", *dates[::-1])
            # Only two roundings in a row can hide which of these strikes it was.
            assert (old, held) == (contract.osi, str(count)) or "was rounded" in problem


PIECES = [
    *("Symbol", "Qty", "Root", "Expiry", "Strike", "Side", "Long", "Short", "Description", "Type"),
    *("A220121C5", "A 21JAN22 5 P", "A", "C", "Put", "20220121", "5", "-2", "1,000", "", '"', "="),
    *("100 21 JAN 22 5 CALL", "Total", "Header", "Exp Day", "Exp Month", "Strike Decimal", "\0"),
]


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=6), max_size=6),
    st.dictionaries(
        st.sampled_from([*CHOICES]), st.sampled_from(["1", "2", "5", "Qty"]), max_size=2
    ),
)
def test_any_table_is_converted_or_refused_in_words(rows, choice):
    try:
        done = conversion("\n".join(map(",".join, rows)), **choice)
    except UnreadableFile as refusal:
        assert refusal.message.endswith(".")  # noqa: PT017
    else:
        reply = json.loads("".join(json_pieces(done)))
        assert {len(row["cells"]) for row in reply["results"]} <= {len(reply["columns"])}
