"""Terms from an event's facts. The figures are those of real adjustments."""

import csv
import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adjustments.checks import check
from adjustments.describe import deliverable_text
from adjustments.events.adjust import adjust, standard
from adjustments.events.compose import Plan, compose, confirmed
from adjustments.events.facts import read_facts
from adjustments.events.inferred import events_in
from adjustments.findings import errors_in
from adjustments.pricing import holdings, pricing_of
from adjustments.terms import Kind
from tests.support import REAL, SHARED, needs_shared
from tests.support.values import day, memo, series

DAY = day("2021-07-21")


def composed(ticker, kind, facts, before=None, taken=(), **plan):
    plan = Plan(**{"date": DAY, "effective_date": DAY, **plan})
    event = read_facts(kind, ticker, facts)
    made = compose(
        event, [before or standard(ticker, ticker)], plan, lambda root: root not in taken
    )
    assert errors_in(check(made)) == []
    return made


def outline(made):
    one = made.series[0]
    figures = (one.contract_multiplier, one.strike_divisor, one.strike_reduction, one.multiplier)
    return one.symbol, deliverable_text(one), " ".join(map(str, figures))


@pytest.mark.parametrize(
    ("ticker", "kind", "facts", "expected"),
    [
        ("ISRG", Kind.SPLIT, "3 for 1", ("ISRG", "100 ISRG", "3 3 0 100")),
        ("PCAR", Kind.SPLIT, "3-for-2", ("PCAR1", "150 PCAR", "1 1.5 0 150")),
        (
            "ODD",
            Kind.SPLIT,
            "4:3",
            ("ODD1", "133 ODD + cash in lieu of about 0.3333 ODD", "1 1 0 100"),
        ),
        ("CX", Kind.STOCK_DIVIDEND, "4%", ("CX1", "104 CX", "1 1.04 0 104")),
        (
            "USO",
            Kind.REVERSE_SPLIT,
            "1 for 8",
            ("USO1", "12 USO + cash in lieu of 0.5 USO", "1 1 0 100"),
        ),
        ("VMIN", Kind.SPECIAL_DIVIDEND, "$9.9202", ("VMIN", "100 VMIN", "1 1 9.9202 100")),
        (
            "BABA",
            Kind.SPECIAL_DIVIDEND,
            "about $0.66",
            ("BABA1", "100 BABA + about $66.00 cash", "1 1 0 100"),
        ),
        ("MDU", Kind.SPIN_OFF, "1 KNF for 4", ("MDU1", "100 MDU + 25 KNF", "1 1 0 100")),
        ("SHLD", Kind.RIGHTS, "1 SHLDR", ("SHLD1", "100 SHLD + 100 SHLDR", "1 1 0 100")),
        ("QIHU", Kind.CASH_MERGER, "$76.95 a share", ("QIHU", "$7,695.00 cash", "1 1 0 100")),
        ("EXXIQ", Kind.CANCELLATION, "", ("EXXIQ", "nothing", "1 1 0 100")),
        ("SIVB", Kind.SYMBOL_CHANGE, "sivbq", ("SIVBQ", "100 SIVBQ", "1 1 0 100")),
    ],
)
def test_each_kind_of_event(ticker, kind, facts, expected):
    assert outline(composed(ticker, kind, facts)) == expected


def test_with_only_cash_left_expiry_comes_forward_and_avoids_a_holiday():
    made = composed(
        "Q", Kind.CASH_MERGER, "$5", date=day("2019-04-01"), effective_date=day("2019-04-01")
    )
    assert made.series[0].accelerated_to == day("2019-04-18")


@pytest.mark.parametrize(
    ("effective", "expiry"), [("2021-07-14", "2021-07-16"), ("2021-07-15", "2021-08-20")]
)
def test_an_early_expiry_is_counted_from_the_day_of_closing(effective, expiry):
    # A merger that closes on the Tuesday of expiry week is adjusted for on the Wednesday.
    plan = {"date": day(effective), "effective_date": day(effective)}
    assert composed("Q", Kind.CASH_MERGER, "$5", **plan).series[0].accelerated_to == day(expiry)
    proposed = replace(composed("Q", Kind.CASH_MERGER, "$5", effective_date=None), ref="7")
    assert confirmed(proposed, Plan(**plan)).series[0].accelerated_to == day(expiry)


@pytest.mark.parametrize(
    ("facts", "shares"),
    [
        ("1 for 3, rounded up", "34 A"),
        ("1 for 4, rounded up", "25 A"),
        ("1 for 6 rounded down", "16 A"),
        ("1 for 6, rounded to the nearest share", "17 A"),
    ],
)
def test_a_fraction_can_be_rounded_and_the_memo_says_so(facts, shares):
    made = composed("A", Kind.REVERSE_SPLIT, facts)
    assert outline(made)[1] == shares
    ((_, event),) = events_in(made)
    typed = read_facts(Kind.REVERSE_SPLIT, "A", facts)
    assert (event.own_ratio, event.rounding) == (typed.own_ratio, typed.rounding)


@needs_shared
@pytest.mark.parametrize(
    ("file", "ticker", "kind", "facts"),
    [
        (
            "000",
            "LVGO",
            Kind.MERGER,
            "0.5920 TDOC Common Shares, plus $4.24 cash and $7.09 special cash dividend",
        ),
        (
            "001",
            "DGI",
            Kind.MERGER,
            "0.3132 MacDonald, Dettwiler and Associates Ltd. (MDA) plus $17.50",
        ),
        ("004", "ALXN", Kind.MERGER, "2.1243 AZN plus $60.00 a share"),
        ("003", "LVNTA", Kind.SPIN_OFF, "0.10 of a CHUBA share and 0.20 of a CHUBK share"),
    ],
)
def test_real_memos_follow_from_their_backgrounds(file, ticker, kind, facts):
    real = json.loads(next(REAL.glob(f"{file}*.json")).read_text())["series"][0]
    made = composed(ticker, kind, facts).series[0]
    sizes = [
        (leg["kind"], leg.get("ticker"), Decimal(leg.get("quantity") or leg["amount"]))
        for leg in real["legs"]
    ]
    assert [(leg.kind, leg.ticker, leg.size) for leg in made.legs] == sizes
    assert pricing_of(made).coefficients == {
        k: Decimal(v) for k, v in real["pricing"]["coefficients"].items()
    }
    assert pricing_of(made).constant == Decimal(real["pricing"]["constant"])
    # OCC shortened LVNTA to LVNA1, which no rule gives.
    assert made.symbol == real["symbol"].replace("LVNA", "LVNT")


@needs_shared
def test_every_published_strike():
    rows = list(csv.DictReader((SHARED / "data" / "published_strikes.csv").open()))
    for row in rows:
        kind, facts = Kind.SPLIT, f"{row['operand']} for 1"
        if row["operation"] == "subtract":
            kind, facts = Kind.SPECIAL_DIVIDEND, f"${row['operand']}"
        made = composed("X", kind, facts, strikes=[Decimal(row["old_strike"])])
        assert str(made.series[0].strikes[0][1]) == row["published_new_strike"]
    assert len(rows) == 41


def test_an_adjusted_deliverable_is_adjusted_again():
    before = series("CVX1", "11 CVX + $66.39", "2020-10-14")
    assert outline(composed("CVX", Kind.SPLIT, "2 for 1", before))[:2] == (
        "CVX1",
        "22 CVX + $66.39 cash",
    )
    merged = composed("CVX", Kind.MERGER, "1.5 XOM plus $10", before)
    assert outline(merged)[:2] == ("XOM1", "16 XOM + cash in lieu of 0.5 XOM + $176.39 cash")
    assert Kind.FURTHER_ADJUSTMENT in merged.kinds


def test_the_suggested_symbol_is_free():
    assert outline(composed("ALXN", Kind.MERGER, "2 AZN", taken={"AZN1", "AZN2"}))[0] == "AZN3"


@pytest.mark.parametrize(
    ("kind", "facts", "complaint"),
    [
        (Kind.SPLIT, "1 for 8", "not a split"),
        (Kind.REVERSE_SPLIT, "1 for 0", "above zero"),
        (Kind.MERGER, "2 AZN plus $1,5", '"$1,5" cannot be read'),
        (Kind.MERGER, "2 AZN plus a contingent right", "cannot be read"),
        (Kind.CASH_MERGER, "2 AZN", "cannot be read"),
        (Kind.SPECIAL_DIVIDEND, "$0.12", "causes no adjustment"),
    ],
)
def test_facts_that_make_no_sense_are_refused(kind, facts, complaint):
    with pytest.raises(ValueError, match=complaint.replace("$", r"\$")):
        read_facts(kind, "X", facts)


def test_an_anticipated_memo_becomes_the_adjustment():
    proposed = memo(
        7,
        "2021-05-01",
        series("A>B1", "5 B"),
        anticipated=True,
        subject="A - Anticipated Adjustment",
    )
    made = confirmed(proposed, Plan(DAY, DAY))
    assert (made.subject, made.anticipated, made.supersedes) == ("A - Adjustment", False, ("7",))
    assert made.series[0].effective_date == DAY


@pytest.mark.parametrize(("kind", "facts"), [(Kind.CASH_MERGER, "$60.00"), (Kind.MERGER, "2 B")])
def test_by_way_of_an_anticipated_memo_the_terms_are_the_same(kind, facts):
    proposed = replace(composed("A", kind, facts, effective_date=None), ref="7")
    assert confirmed(proposed, Plan(DAY, DAY)).series == composed("A", kind, facts).series


def test_an_event_is_read_back_from_a_memo_with_its_exact_ratio():
    ((_, event),) = events_in(composed("QLMR", Kind.REVERSE_SPLIT, "1 for 15"))
    assert event.own_ratio == Fraction(1, 15)


def figures(low, high, places):
    return st.decimals(Decimal(low), Decimal(high), places=places)


DELIVERABLES = st.sampled_from(
    ["100 A", "12 A", "11 A + ~0.91 A", "100 A + 20 B + $4.12", "7 B + 3 A + ~0.5 B + $850.00"]
)
FACTS = st.one_of(
    st.tuples(st.just(Kind.SPLIT), st.sampled_from(["2 for 1", "3 for 2", "4 for 3", "7 for 1"])),
    st.tuples(st.just(Kind.REVERSE_SPLIT), st.integers(2, 250).map("1 for {}".format)),
    st.tuples(st.just(Kind.STOCK_DIVIDEND), figures("0.5", 25, 1).map("{}%".format)),
    st.tuples(st.just(Kind.SPECIAL_DIVIDEND), figures("0.2", 9, 4).map("${}".format)),
    st.tuples(st.just(Kind.SPIN_OFF), figures("0.01", 3, 5).map("{} B".format)),
    st.tuples(
        st.just(Kind.MERGER),
        st.builds("{} C plus ${}".format, figures("0.01", 3, 4), figures(0, 90, 2)),
    ),
    st.tuples(st.just(Kind.CASH_MERGER), figures(1, 300, 2).map("${}".format)),
)


@given(DELIVERABLES, FACTS, figures(1, 200, 2), figures(10, 300, 2))
def test_an_adjustment_keeps_a_position_s_value(deliverable, facts, price, strike):
    before, event = series("A1", deliverable, "2021-01-04"), read_facts(facts[0], "A", facts[1])
    after = adjust(before, event, DAY, [strike])
    prices = {"A": Fraction(price), "B": Fraction(31), "C": Fraction(47)}
    share = sum(p.ratio * prices[p.ticker] for p in event.payouts) + Fraction(sum(event.cash))

    def value(terms, prices, strike):
        # An earlier event's fraction waits for its own price.
        legs = [*terms.legs]
        for leg in before.fractions:
            legs.remove(leg)
        shares, cash = holdings(replace(terms, legs=tuple(legs)))
        held = sum(Fraction(count) * prices[ticker] for ticker, count in shares.items())
        return held + Fraction(cash) - Fraction(strike * terms.multiplier)

    contracts = Fraction(after.contract_multiplier)
    new_strike = dict(after.strikes).get(strike, strike)
    drift = contracts * value(after, prices, new_strike) - value(
        before, {**prices, "A": share}, strike
    )
    # Half a cent on the strike and on the cash, and half the last place of a rounded fraction.
    on_strike = Fraction(after.multiplier) * contracts / 200 if after.strikes else 0
    assert abs(drift) <= on_strike + Fraction(1, 200) + max(prices.values()) / 20_000
