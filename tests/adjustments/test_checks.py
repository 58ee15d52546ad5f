import datetime as dt
from dataclasses import replace
from decimal import Decimal as D

import pytest

from adjustments.checks import check
from adjustments.findings import errors_in
from adjustments.terms import CashInLieu, FractionPrice, Kind, Leg, Memo, Series

DAY = dt.date(2021, 7, 21)
SHARES = Leg("security", "ACME", "Acme", D(212), "99101A206")
FRACTION = Leg("cash_in_lieu", "ACME", quantity=D("0.43"))
CASH = Leg("cash", amount=D("6000.00"), working="$60.00 x 100")
SERIES = Series("OLD", "ACME1", "option", DAY, DAY, legs=(SHARES, FRACTION, CASH))
MEMO = Memo(90001, DAY, subject="Old - Contract Adjustment", kinds=(Kind.MERGER,), series=(SERIES,))


def errors(memo: Memo = MEMO, **terms) -> list[tuple[str, str]]:
    findings = check(replace(memo, series=(replace(SERIES, **terms),)))
    return [(finding.code, finding.field) for finding in errors_in(findings)]


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"formula": "2.1243 (ACME) + 60.00", "example": "2.1243 (10.00) + 60.00 = 81.24"},
        {"formula": "2.1243 (ACME WI) + 60"},
        {"legs": (replace(CASH, working="$59.50 + $0.50 dividend x 100"),)},
        {"legs": (replace(CASH, working="$60.05 less $0.05 = $60.00 x 100"),)},
        {"legs": (SHARES, Leg("cash")), "formula": "2.12 (ACME) + 0.62"},
        {"strike_divisor": D("1.5"), "multiplier": D(150), "strikes": ((D(40), D("26.67")),)},
    ],
)
def test_sound_terms_have_no_error(terms):
    assert errors(**terms) == []


@pytest.mark.parametrize(
    ("terms", "code", "field"),
    [
        ({"formula": "2.1244 (ACME) + 60.00"}, "formula", "formula"),
        ({"formula": "2.1243 (ACMEW) + 60.00"}, "formula", "formula"),
        ({"formula": "2.1243 (ACME)"}, "formula", "formula"),
        ({"example": "2.1243 (10.00) + 60.00 = 81.25"}, "example", "example"),
        ({"legs": (replace(CASH, amount=D(600)),)}, "cash_arithmetic", "legs.0.amount"),
        (
            {"legs": (replace(CASH, working="$61 less $2 = $60 x 100"),)},
            "unreadable_arithmetic",
            "legs.0.working",
        ),
        ({"legs": (replace(SHARES, cusip="99101A207"),)}, "cusip", "legs.0.cusip"),
        ({"legs": ()}, "no_deliverable", "legs"),
        ({"allocations": (("ACME", D(90)),)}, "allocation_sum", "allocations"),
        ({"allocations": (("NONE", D(100)),)}, "allocation_ticker", "allocations.0.ticker"),
        ({"strike_reduction": D(1), "strikes": ((D(40), D(38)),)}, "strike_table", "strikes"),
        ({"contract_multiplier": D(2)}, "split_disagrees", "contract_multiplier"),
        ({"strike_divisor": D(2)}, "split_disagrees", "strike_divisor"),
        ({"symbol": None}, "no_symbol", "symbol"),
        ({"symbol_date": DAY - dt.timedelta(1)}, "date_order", "symbol_date"),
        ({"effective_date": None}, "no_effective_date", "effective_date"),
    ],
)
def test_a_fault_is_an_error_on_its_field(terms, code, field):
    assert errors(**terms) == [(code, f"series.0.{field}")]


def test_an_anticipated_memo_may_leave_symbol_and_date_open():
    assert errors(replace(MEMO, anticipated=True), symbol=None, effective_date=None) == []


def test_cash_in_lieu_is_the_fraction_times_the_price():
    def settled(amount: str) -> Memo:
        line = FractionPrice("ACME", D("0.91"), D("72.96"), D(amount))
        return replace(MEMO, cash_in_lieu=CashInLieu((line,)))

    assert errors(settled("66.39")) == []
    assert errors(settled("66.40")) == [("cash_in_lieu_arithmetic", "cash_in_lieu.prices.0.amount")]
