"""An exercise as movements, from timelines that are held in memory."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal
from functools import cache

import holidays
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adjustments.calculator import calculate
from adjustments.calendar import is_business_day, settlement_day
from adjustments.history.timeline import timeline
from adjustments.osi import Contract
from adjustments.settlement.exercises import settle
from adjustments.settlement.owed import what_is_owed
from adjustments.settlement.statement import summary
from adjustments.terms import CashInLieu, Directive, Kind, Leg
from tests.support.values import cash_in_lieu, day, legs, memo, series

MERGER = memo(
    1,
    "2021-07-21",
    series("ALX>AZN1", "212 AZN + ~0.43 AZN + $6000.00", "2021-07-21", "2021-07-22"),
)
PRICED = memo(
    5,
    "2021-07-28",
    series("AZN1", "212 AZN + $6024.51", "2021-07-28"),
    cash_in_lieu=cash_in_lieu("AZN", "0.43", "57.00", "24.51", "2021-07-21", "2021-07-28"),
    references=(1,),
)


def history(*memos):
    return cache(lambda symbol: timeline(symbol, memos))


def settled(memos, root, date, side="assigned", right="call", strike="170", quantity=10):
    contract = Contract(root, day("2021-12-17"), right, Decimal(strike))
    return settle(history(*memos), contract, side, quantity, day(date))


def moves(exercise):
    return [
        (each.ticker or each.kind, each.amount, str(each.settles_on or each.released_on))
        for each in exercise.movements
    ]


def with_leg(value, at, **changes):
    [terms] = value.series
    changed = [*terms.legs[:at], replace(terms.legs[at], **changes), *terms.legs[at + 1 :]]
    return replace(value, series=(replace(terms, legs=tuple(changed)),))


@pytest.mark.parametrize("root", ["ALX", "AZN1"])
@pytest.mark.parametrize(("date", "booked"), [("2021-07-21", "ALX"), ("2021-07-22", "AZN1")])
def test_it_uses_the_root_of_that_day_and_all_the_cash(root, date, booked):
    done = settled([MERGER, PRICED], root, date)
    assert done.delivery.root == booked
    cycle = str(settlement_day(day(date)))
    assert moves(done) == [
        ("AZN", -2120, cycle),
        ("strike", 170000, cycle),
        ("cash", Decimal("-60245.10"), "2021-07-28"),
    ]
    assert "you owe 2,120 AZN and $60,245.10 cash, and receive" in summary(done)


def test_the_cash_is_null_until_it_is_fixed_and_on_time_afterwards():
    assert moves(settled([MERGER], "AZN1", "2021-07-23"))[-1] == ("cash", None, "None")
    on_the_day, after = (settled([MERGER, PRICED], "AZN1", f"2021-07-{n}") for n in (28, 29))
    assert [each.movements[-1].delayed for each in (on_the_day, after)] == [True, False]
    assert moves(after)[-1] == ("cash", Decimal("-60245.10"), "2021-08-02")


def test_two_fractions_are_owed_together_when_the_last_is_fixed():
    terms = series("OAK>OAK1", "10 OAK + ~0.5 OAK + 3 ELM + ~0.25 ELM", "2021-07-01")
    first = memo(
        2,
        "2021-07-08",
        series("OAK1", "10 OAK + 3 ELM + ~0.25 ELM + $5.00", "2021-07-08"),
        cash_in_lieu=cash_in_lieu("OAK", "0.5", "10", "5.00"),
    )
    second = memo(
        3,
        "2021-07-15",
        series("OAK1", "10 OAK + 3 ELM + $7.00", "2021-07-15"),
        cash_in_lieu=cash_in_lieu("ELM", "0.25", "8", "2.00", "2021-07-01", "2021-07-15"),
    )
    memos = [memo(1, "2021-07-01", terms), first, second]
    for date in ("2021-07-02", "2021-07-08", "2021-07-12"):
        assert moves(settled(memos[:2], "OAK1", date))[-1] == ("cash", None, "None")
        assert moves(settled(memos, "OAK1", date))[-1] == ("cash", -70, "2021-07-15")
    assert "all of it still waits" in what_is_owed(history(*memos), first)[0]


def test_cash_that_a_later_event_adds_is_not_owed_for_an_earlier_exercise():
    dividend = memo(
        3,
        "2021-07-26",
        series("AZN1", "212 AZN + ~0.43 AZN + $6212.00", "2021-07-26"),
        kinds=(Kind.FURTHER_ADJUSTMENT,),
    )
    priced = replace(PRICED, series=(series("AZN1", "212 AZN + $6236.51", "2021-07-28"),))
    memos = [MERGER, dividend, priced]
    assert settled(memos, "AZN1", "2021-07-23").movements[-1].amount == Decimal("-60245.10")
    assert settled(memos, "AZN1", "2021-07-27").movements[-1].amount == Decimal("-62365.10")
    assert "Memo 3 changed the cash" in what_is_owed(history(*memos), priced)[0]


def test_a_fraction_that_changed_while_it_waited_gives_no_figure():
    split = memo(
        3,
        "2021-07-26",
        series("AZN1", "424 AZN + ~0.86 AZN + $6000.00", "2021-07-26"),
        kinds=(Kind.FURTHER_ADJUSTMENT,),
    )
    priced = replace(
        PRICED,
        series=(series("AZN1", "424 AZN + $6024.51", "2021-07-28"),),
        cash_in_lieu=cash_in_lieu("AZN", "0.86", "28.50", "24.51", "2021-07-21", "2021-07-28"),
    )
    done = settled([MERGER, split, priced], "AZN1", "2021-07-23")
    assert done.movements[-1].amount is None
    assert "no_figure" in [each.code for each in done.delivery.cautions]


def test_an_estimate_is_owed_as_it_was_fixed():
    paid = with_leg(
        memo(1, "2021-07-01", series("OAK>OAK1", "100 OAK + $80", "2021-07-01")),
        1,
        approximate=True,
    )
    fixed = memo(
        2,
        "2021-07-20",
        series("OAK1", "100 OAK + $83.00", "2021-07-20"),
        cash_in_lieu=CashInLieu((), day("2021-07-01"), day("2021-07-20")),
    )
    assert moves(settled([paid], "OAK1", "2021-07-06"))[-1] == ("cash", None, "None")
    assert moves(settled([paid, fixed], "OAK1", "2021-07-06"))[-1] == ("cash", -830, "2021-07-20")


@pytest.mark.parametrize(
    ("firm", "determined", "expected"),
    [
        ("", "40 ELM + $1250.00", [("ELM", 80), ("strike", -6000), ("cash", 2500)]),
        ("", "$3100.00", [("cash", 200)]),
        ("100 OAK", "103 OAK + $9.00", [("OAK", 200), ("OAK", 6), ("strike", -6000), ("cash", 18)]),
    ],
)
def test_an_election_is_owed_as_it_was_determined(firm, determined, expected):
    terms = series("OAK>OAK1", firm, "2021-07-01")
    terms = replace(terms, legs=(*terms.legs, Leg("security", name="Non-electing consideration")))
    later = series("OAK1", determined, "2021-07-12")
    memos = [
        memo(1, "2021-07-01", terms),
        memo(2, "2021-07-12", later, kinds=(Kind.DETERMINATION,)),
    ]
    waiting, done = (
        settled(some, "OAK1", "2021-07-02", "exercised", strike="30", quantity=2)
        for some in (memos[:1], memos)
    )
    assert [each.code for each in waiting.delivery.cautions] == ["no_figure"]
    assert [each[:2] for each in moves(done)] == expected
    assert (done.movements[-1].released_on, done.delivery.cautions) == (day("2021-07-12"), ())


def test_cash_that_the_memo_lets_settle_is_not_owed_twice():
    memos = [with_leg(MERGER, 2, delayed=False), PRICED]
    assert moves(settled(memos, "AZN1", "2021-07-22"))[2:] == [
        ("cash", -60000, "2021-07-26"),
        ("cash", Decimal("-245.10"), "2021-07-28"),
    ]
    assert what_is_owed(history(*memos), PRICED)[0].startswith("$24.51 is now owed")


@pytest.mark.parametrize("revision", [None, "update"])
def test_a_delayed_security_waits_for_the_memo_that_gives_it_without_delay(revision):
    terms = series("OAK>OAK1", "100 OAK + 12 OAKW", "2021-07-01")
    first = with_leg(memo(1, "2021-06-29", terms), 1, delayed=True)
    restated = terms if revision else series("OAK1", "100 OAK + 12 OAKW", "2021-08-03")
    later = memo(2, "2021-08-03", restated, revision=revision, references=(1,))
    assert moves(settled([first], "OAK1", "2021-07-06"))[1] == ("OAKW", -120, "None")
    assert moves(settled([first, later], "OAK1", "2021-07-06")) == [
        ("OAK", -1000, "2021-07-08"),
        ("OAKW", -120, "2021-08-03"),
        ("strike", 170000, "2021-07-08"),
    ]
    assert moves(settled([first, later], "OAK1", "2021-08-04"))[1] == ("OAKW", -120, "2021-08-06")


@pytest.mark.parametrize(
    ("deliverable", "right", "amount", "words"),
    [
        ("$7700.00", "call", 700, "pays you $700.00"),
        ("$7700.00", "put", -700, "costs you $700.00"),
        ("", "put", 7000, "pays you $7,000.00"),
    ],
)
def test_a_contract_with_no_security_pays_the_difference(deliverable, right, amount, words):
    memos = [memo(1, "2021-07-01", series("OAK", deliverable, "2021-07-01"))]
    done = settled(memos, "OAK", "2021-07-06", "exercised", right, "70", 1)
    assert [(each.kind, each.amount, each.via) for each in done.movements] == [
        ("cash", amount, "occ")
    ]
    assert words in calculate(history(*memos), done.contract, done.day, {}).sentence


@pytest.mark.parametrize(
    ("memos", "root", "date", "words"),
    [
        ([], "OAK", "2021-07-06", "No memo here sets terms"),
        ([MERGER], "ALX", "2021-07-20", "No memo here sets terms"),
        ([MERGER], "AZN1", "2021-07-24", "the market is closed"),
        ([MERGER], "AZN1", "2021-12-20", "already expired"),
        ([MERGER], "ALX", "2021-12-01", "give its AZN1 symbol"),
        (
            [memo(1, "2021-07-01", series("OAK>OAK1", "100 OAK + 5 ELM", "2021-07-01"))],
            "OAK",
            "2021-07-06",
            "give its OAK1 symbol",
        ),
        (
            [MERGER, memo(2, "2021-07-22", series("FIR>AZN1", "5 AZN", "2021-07-22"))],
            "AZN1",
            "2021-07-23",
            "disagree",
        ),
    ],
)
def test_without_sure_terms_there_is_no_figure(memos, root, date, words):
    done = settled(memos, root, date)
    assert done.movements == ()
    assert words in done.problem


@pytest.mark.parametrize(
    ("traded", "settles"),
    [
        ("2016-07-26", "2016-07-29"),
        ("2017-09-01", "2017-09-07"),
        ("2017-09-05", "2017-09-07"),
        ("2020-10-08", "2020-10-13"),
        ("2020-10-12", "2020-10-14"),
        ("2018-11-08", "2018-11-13"),
        ("2023-11-08", "2023-11-10"),
        ("2024-05-24", "2024-05-29"),
        ("2024-05-28", "2024-05-29"),
        ("2025-11-10", "2025-11-12"),
    ],
)
def test_the_stocks_cycle(traded, settles):
    assert settlement_day(day(traded)) == day(settles)


@pytest.mark.parametrize(
    ("price", "automatic", "rounded"),
    [("75.79", False, False), ("75.83", True, True), ("75.88", True, False)],
)
def test_automatic_exercise_needs_a_cent(price, automatic, rounded):
    memos = [memo(1, "2020-10-05", series("NBL>CVX1", "11 CVX + $66.39", "2020-10-05"))]
    call = Contract("CVX1", day("2020-10-16"), "call", Decimal(9))
    done = calculate(history(*memos), call, call.expiration, {"CVX": Decimal(price)})
    assert (done.valuation.in_the_money, done.automatic_exercise) == (True, automatic)
    assert any("rounded" in note for note in done.notes) == rounded
    manual = Directive("no_automatic_exercise", "CVX1", day("2020-10-15"))
    memos.append(memo(2, "2020-10-15", directives=(manual,)))
    suspended = calculate(history(*memos), call, call.expiration, {"CVX": Decimal(price)})
    assert suspended.automatic_exercise is False


def cents(low, high):
    return st.integers(low, high).map(lambda count: Decimal(count).scaleb(-2))


@st.composite
def exercises(draw):
    """A history with one adjustment, a contract, a quantity and a day."""
    counts = draw(st.lists(st.integers(1, 500), max_size=3))
    held = legs(" + ".join(f"{count} {name}" for count, name in zip(counts, "ABC", strict=False)))
    cash = tuple(Leg("cash", amount=each) for each in draw(st.lists(cents(1, 10**6), max_size=2)))
    shares = (("A", Decimal("33.3")), ("B", Decimal("66.7"))) if len(counts) == 2 else ()
    date = draw(st.dates(dt.date(2010, 1, 1), dt.date(2035, 1, 1)).filter(is_business_day))
    multiplier = draw(st.sampled_from(["100", "104", "150"]))
    terms = series("OAK>OAK1", "", str(date), multiplier=multiplier, allocations=shares)
    memos = [memo(1, str(date), replace(terms, legs=held + cash))]
    strike = Decimal(draw(st.integers(1, 10**6))).scaleb(-3)
    contract = Contract("OAK1", date, draw(st.sampled_from(["call", "put"])), strike)
    return history(*memos), contract, draw(st.integers(1, 10**5)), date


@given(exercises())
def test_the_two_sides_cancel(case):
    timeline_of, contract, quantity, date = case
    holder, writer = (
        settle(timeline_of, contract, side, quantity, date).movements
        for side in ("exercised", "assigned")
    )
    assert holder
    assert [each._replace(amount=-each.amount) for each in holder] == [*writer]
    for each in holder:
        assert not each.allocation or sum(dict(each.allocation).values()) == abs(each.amount)


@given(exercises(), st.lists(cents(0, 10**5), min_size=3, max_size=3))
def test_the_movements_are_worth_what_the_calculator_gives(case, figures):
    timeline_of, contract, quantity, date = case
    movements = settle(timeline_of, contract, "exercised", quantity, date).movements
    prices = {each.ticker: figures.pop() for each in movements if each.ticker}
    worth = sum(each.amount * prices.get(each.ticker, 1) for each in movements)
    assert worth == calculate(timeline_of, contract, date, prices).valuation.gain * quantity


@given(exercises(), st.integers(0, 40))
def test_nothing_settles_on_a_holiday(case, days_into_october):
    timeline_of, contract, _, date = case
    found = [
        each.settles_on for each in settle(timeline_of, contract, "assigned", 1, date).movements
    ]
    autumn = dt.date(date.year, 10, 4) + dt.timedelta(days_into_october)
    for settles in [*found, settlement_day(autumn)]:
        federal = holidays.US(years=settles.year).get(settles, "")
        # Banks stay open on the Friday before a holiday that falls on a Saturday.
        assert (
            not federal
            or (settles.weekday() == 4 and "observed" in federal)
            or "Juneteenth" in federal
        )
        assert settles.weekday() < 5
        assert settles not in holidays.financial_holidays("XNYS", years=settles.year)
