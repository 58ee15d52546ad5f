"""Random books through random chains of adjustments, with their costs and values."""

import datetime as dt
from decimal import Decimal

from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from adjustments.osi import Contract
from tests.support.members import adjusted
from tests.support.positions import booked

START, END = "2021-01-04", "2021-12-17"
events = st.one_of(
    st.tuples(st.just("whole split"), st.sampled_from(["2", "3", "7"])),
    st.tuples(st.just("odd split"), st.sampled_from(["1.5", "1.25", "1.04", "1.3333"])),
    st.tuples(st.sampled_from(["reverse split", "spin-off", "dividend"]), st.just("2")),
)
cents = st.integers(1, 30_000).map(lambda each: Decimal(each).scaleb(-2))
positions = st.tuples(
    st.builds(
        Contract,
        st.sampled_from(["A", "2A"]),
        st.integers(0, 70).map(lambda weeks: dt.date(2021, 1, 8) + dt.timedelta(weeks=weeks)),
        st.sampled_from(["call", "put"]),
        st.integers(40, 400).map(Decimal),
    ),
    st.integers(-300, 300),
    cents,
)
chains, books = (
    st.lists(events, min_size=1, max_size=4),
    st.lists(positions, min_size=1, max_size=5),
)


def publish_chain(chain):
    """One event on the first of every other month. Gives the multiplier from each day on."""
    root, shares, multiplier, extra, multipliers = "A", 100, 100, "", {dt.date.min: 100}
    for number, (kind, ratio) in enumerate(chain, 1):
        new, more = f"A{number}", {}
        if kind == "whole split":
            new, more = root, {"strike_divisor": ratio, "contract_multiplier": ratio}
        elif kind == "odd split":
            shares, multiplier = (int(each * Decimal(ratio)) for each in (shares, multiplier))
            more = {"strike_divisor": ratio}
        elif kind == "reverse split":
            shares //= 2
        elif kind == "spin-off":
            extra += f" + 10 KID{'ABCD'[number - 1]}"
        else:
            new, more = root, {"strike_reduction": "0.01"}
        day = dt.date(2021, 2 * number, 1)
        adjusted(
            number,
            f"{root}>{new}",
            f"{shares} A{extra}",
            str(day),
            multiplier=str(multiplier),
            **more,
        )
        root, multipliers[day] = new, multiplier
    return multipliers


def text_of(book):
    return "Symbol,Qty,Paid\n" + "".join(f"{each.osi},{n},{paid}\n" for each, n, paid in book)


@settings(max_examples=40)
@given(chains, books)
def test_a_book_costs_the_same_after_any_chain(chain, book):
    with transaction.atomic():
        multipliers = publish_chain(chain)
        rows = booked(text_of(book), START, END, cost="Paid")
        transaction.set_rollback(True)
    for (contract, count, paid), row in zip(book, rows, strict=True):
        multiplier = multipliers[max(day for day in multipliers if day <= contract.expiration)]
        size = multiplier * int(row["new_quantity"])
        assert abs(Decimal(row["new_cost"]) * size - paid * 100 * count) <= abs(size) / 19_999


@settings(max_examples=30)
@given(chains, books, st.dictionaries(st.sampled_from(["KIDA", "KIDB", "KIDC", "Z"]), cents), cents)
def test_a_valued_row_agrees_with_the_contracts_route(client, chain, book, others, price):
    prices = {"A": price, **others}
    file = "".join(f"{ticker},{each}\n" for ticker, each in prices.items())
    with transaction.atomic():
        publish_chain(chain)
        for row in booked(text_of(book), START, END, prices=file):
            path = f"/api/v1/contracts/{row['new_symbol']}/"
            needed = client.get(path, {"as_of": END}).json()["missing_prices"]
            pairs = [f"{ticker}:{prices[ticker]}" for ticker in needed if ticker in prices]
            reply = client.get(path, {"as_of": END, "price": pairs}).json()
            if reply["terms"] is None:
                assert row["deliverable"] == "100 A (assumed)"
                continue
            legs = [f"{leg['quantity']} {leg['ticker']}" for leg in reply["terms"]["legs"]]
            assert row["deliverable"] == " + ".join(legs)
            assert row["underlying_price"] == (reply["underlying_price"] or "")
            automatic = {True: "true", False: "false", None: ""}[reply["automatic_exercise"]]
            assert row["automatic_exercise"] == automatic
            assert all(f"No price for {x}." in row["caution"] for x in reply["missing_prices"])
        transaction.set_rollback(True)
