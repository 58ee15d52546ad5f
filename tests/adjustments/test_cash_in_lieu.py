from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adjustments.cash_in_lieu import (
    amount_due,
    follows_from,
    settled,
    settlement_of,
    shares_settled_through,
)
from adjustments.describe import deliverable_text
from adjustments.pricing import pricing_of
from adjustments.terms import Leg
from tests.support.values import day, series

SINCE, FIXED = day("2020-10-05"), day("2020-10-14")


def fixed(pending, **prices):
    cash = settlement_of(
        pending, {key: Decimal(price) for key, price in prices.items()}, SINCE, FIXED
    )
    return cash, settled(pending, cash, FIXED)


def test_the_cash_joins_what_was_there():
    _, after = fixed(series("DM1", "214 DM + ~0.16 DM + $850.00", "2020-10-05"), DM="5.33")
    assert deliverable_text(after) == "214 DM + $850.85 cash"
    assert pricing_of(after).written() == "2.14 (DM) + 8.5085"


def test_cash_of_an_unknown_amount_stays_unknown():
    pending = series("X1", "~0.5 X", "2020-10-05")
    _, after = fixed(replace(pending, legs=(*pending.legs, Leg("cash"))), X="10")
    assert [leg.amount for leg in after.legs] == [Decimal("5.00"), None]
    assert pricing_of(after).constant is None


def test_a_fee_comes_off_but_never_makes_a_debt():
    assert amount_due(Decimal("0.3333"), Decimal(3), Decimal("0.12")) == Decimal("0.88")
    assert amount_due(Decimal("0.01"), Decimal(3), Decimal("0.12")) == 0


@pytest.mark.parametrize(
    ("fixed_on", "through"),
    [("2020-10-14", "2020-10-13"), ("2021-09-07", "2021-09-03"), ("2020-10-05", None)],
)
def test_shares_have_settled_through_the_business_day_before(fixed_on, through):
    assert shares_settled_through(SINCE, day(fixed_on)) == day(through)


@pytest.mark.parametrize(
    ("prices", "complaint"),
    [
        ({}, "needs a price for X"),
        ({"X": "1", "Y": "1"}, "no pending fraction of Y"),
        ({"X": "0"}, "above zero"),
    ],
)
def test_prices_must_fit_the_fractions(prices, complaint):
    with pytest.raises(ValueError, match=complaint):
        fixed(series("X1", "~0.5 X", "2020-10-05"), **prices)


@given(
    st.integers(1, 300),
    st.decimals("0.0001", "0.9999", places=4),
    st.decimals("0.01", 5000, places=6),
    st.sampled_from(["100", "104", "150"]),
)
def test_finalizing_at_a_price_keeps_the_underlying_price_there(
    shares, fraction, price, multiplier
):
    pending = series(
        "X1", f"{shares} X + ~{fraction} X + $17.50", "2020-10-05", multiplier=multiplier
    )
    cash, after = fixed(pending, X=price)
    drift = pricing_of(after).at({"X": price}) - pricing_of(pending).at({"X": price})
    assert abs(drift * Decimal(multiplier)) <= Decimal("0.01")
    assert follows_from(pending, cash, after)
