"""What the memos that are here show of those that are not."""

from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.history.queries.answer import answer
from adjustments.history.timeline import timeline
from adjustments.terms import Directive, Kind, Leg
from tests.support.values import cash_in_lieu, day, memo, series


def doubted(symbol, date, *memos):
    cautions = (each for step in timeline(symbol, memos) for each in step.cautions)
    return any(c.code == "missing_memo" and c.since <= day(date) <= c.until for c in cautions)


def born(deliverable):
    return memo(1, "2015-01-05", series("OLD>BIG1", deliverable, "2015-01-05"))


def further(deliverable, story="", **more):
    terms = series("BIG1", deliverable, "2015-06-01")
    return memo(8, "2015-06-01", terms, background=story, **more)


@pytest.mark.parametrize(
    ("story", "fitting", "stale", "after"),
    [
        ("BIG has announced a 1-for-5 reverse split.", "10 BIG", "20 BIG", "2 BIG"),
        ("BIG splits 2 for 1.", "10 BIG", "20 BIG", "20 BIG"),
        ("BIG splits three for two.", "10 BIG + $7", "10 BIG + $5", "15 BIG + $7"),
        ("A 1 for 3 split. Fractions are rounded up.", "10 BIG", "20 BIG", "4 BIG"),
        ("A 1-for-8 reverse split.", "10 BIG", "12 BIG", "1 BIG + ~0.25 BIG"),
        ("BIG pays a 5% stock dividend.", "40 BIG", "20 BIG", "42 BIG"),
        ("BIG pays $1.50 a share.", "80 BIG", "90 BIG", "80 BIG + $120"),
        ("Each share becomes 0.64 NEW and $2.", "50 BIG", "40 BIG", "32 NEW + $100"),
        ("Each share becomes 2 NEW, and 0.5 TWO.", "10 BIG", "20 BIG", "20 NEW + 5 TWO"),
        ("One right for every four shares.", "40 BIG", "20 BIG", "40 BIG + 10 BIGR"),
        ("The rights have expired.", "40 BIG + 40 BIGR", "50 BIG + 50 BIGR", "40 BIG"),
    ],
)
def test_a_further_adjustment_is_held_against_its_own_figures(story, fitting, stale, after):
    assert not doubted("BIG1", "2015-03-02", born(fitting), further(after, story))
    assert doubted("BIG1", "2015-03-02", born(stale), further(after, story))
    assert not doubted("BIG1", "2015-06-01", born(stale), further(after, story))


@pytest.mark.parametrize(
    "story",
    [
        "",
        "BIG doubles its shares on 6/1/2015. See memo #1.",
        "Holders get one half of a share for each share, and then half as many again.",
        "A 2 for 0 split.",
    ],
)
def test_prose_with_no_ratio_to_read_raises_no_doubt(story):
    assert not doubted("BIG1", "2015-03-02", born("40 BIG"), further("80 BIG", story))


def test_a_memo_that_restates_the_terms_may_recall_their_split():
    restated = further("10 BIG", "BIG had a 1-for-10 split.", kinds=(Kind.BROKER_TO_BROKER,))
    assert not doubted("BIG1", "2015-03-02", born("10 BIG"), restated)


def test_a_rename_leaves_the_count_as_it_was():
    rename = further("40 NEW", kinds=(Kind.NAME_CHANGE, Kind.SYMBOL_CHANGE))
    assert not doubted("BIG1", "2015-03-02", born("40 BIG"), rename)
    assert doubted("BIG1", "2015-03-02", born("20 BIG"), rename)


def estimated(value):
    [terms] = value.series
    legs = tuple(replace(leg, approximate=True) for leg in terms.legs)
    return replace(value, series=(replace(terms, legs=legs),))


ELECTION = estimated(memo(7, "2015-06-01", series("BIG>NEW1", "106 NEW + $3011", "2015-06-01")))
ELECTED = estimated(further("77 NEW + $2167.92", "About 1.0696 NEW and $30.11 for each share."))


def test_an_estimate_reveals_that_the_standard_memo_is_missing():
    assert doubted("BIG", "2015-06-02", born("72 BIG"), ELECTED)
    assert not doubted("BIG", "2015-06-02", born("72 BIG"), ELECTED, ELECTION)


@pytest.mark.parametrize("standard", [(), (ELECTION,)])
def test_an_estimate_is_held_against_the_terms_before_it(standard):
    assert not doubted("BIG1", "2015-03-02", born("72 BIG"), ELECTED, *standard)
    assert doubted("BIG1", "2015-03-02", born("73 BIG"), ELECTED, *standard)


def test_a_memo_with_no_terms_ties_a_company_to_its_root():
    said = (Directive("call_off", "OLD"),)
    off = memo(2, "2014-04-01", issuer="Oldfield Inc.", directives=said)
    orphan = further("40 BIG", issuer="Oldfield Inc.")
    assert doubted("OLD", "2015-06-01", off, orphan)
    assert not doubted("OLD", "2015-06-01", replace(off, issuer="Other Inc."), orphan)


def test_a_determination_reveals_that_a_postponed_event_got_its_date():
    def on(value, date):
        return replace(value, series=(series("BIG1", "74 NEW + $2167.92", date),))

    put_off = memo(9, "2015-06-01", directives=(Directive("postpone", "BIG1"),), references=(8,))
    fixed = memo(12, "2015-08-10", kinds=(Kind.DETERMINATION,), references=(9,))
    known = (born("72 BIG"), replace(ELECTED, date=day("2015-05-27")), put_off)
    days = ("2015-05-29", "2015-08-07", "2015-08-10")
    assert [doubted("BIG1", each, *known, on(fixed, "2015-08-10")) for each in days] == [
        False,
        True,
        False,
    ]
    # One that goes back to the day of the event says when that was.
    assert not doubted("BIG1", "2015-07-31", *known, on(fixed, "2015-08-03"))


def test_a_second_wait_for_the_same_security_reveals_the_adjustment_that_began_it():
    def settled(number, deliverable, price, amount, since, date):
        cash = cash_in_lieu("BIG", "0.8", price, amount, since, date)
        return memo(number, date, series("BIG1", deliverable, date), cash_in_lieu=cash)

    known = (
        born("48 BIG + ~0.8 BIG"),
        settled(2, "48 BIG + $8", "10", "8", "2015-01-05", "2015-01-12"),
        settled(9, "4 BIG + $88", "100", "80", "2015-06-01", "2015-06-10"),
    )
    days = ("2015-05-29", "2015-06-01", "2015-06-10")
    assert [doubted("BIG1", each, *known) for each in days] == [False, True, False]


def test_a_large_payment_does_not_hide_a_missing_settlement():
    bought = memo(7, "2015-06-01", series("BIG", "$9000", "2015-06-01"))
    known = (born("197 BIG + ~0.1 BIG"), bought)
    assert not doubted("BIG1", "2015-03-02", *known, further("$17739"))
    assert doubted("BIG1", "2015-03-02", *known, further("$17738.15"))


def test_a_root_with_no_birth_reveals_the_lapse_of_rights_that_another_holds():
    def other(story):
        return memo(8, "2015-06-01", series("BIG2", "100 BIG", "2015-06-01"), background=story)

    holder = born("12 BIG + 12 BIGR")
    for story in ("The rights (BIGR) have expired.", "The BIGR rights lapse."):
        assert doubted("BIG1", "2015-06-01", holder, other(story))
        assert not doubted("BIG1", "2015-05-29", holder, other(story))
    assert not doubted("BIG1", "2015-06-01", holder, other("The BIGW warrants have expired."))


def test_a_root_with_stale_terms_still_reveals_that_the_standard_memo_is_missing():
    def dividend(number, date):
        return memo(number, date, series("BIG", "100 BIG", date, strike_reduction="1"))

    known = (born("40 BIG"), dividend(2, "2015-03-02"), further("40 BIG + $80"))
    assert doubted("BIG", "2015-06-01", *known)
    assert not doubted("BIG", "2015-06-01", *known, dividend(7, "2015-06-01"))


def test_a_merger_that_is_here_is_not_reported_missing_by_a_root_that_missed_it():
    merger = memo(2, "2015-03-02", series("BIG>NEW1", "50 NEW", "2015-03-02"))
    first = memo(1, "2015-01-05", series("OLD>OLD1", "100 OLD + 40 BIG", "2015-01-05"))
    later = memo(8, "2015-06-01", series("OLD1", "100 OLD + 20 NEW + $20", "2015-06-01"))
    assert not doubted("BIG", "2015-06-01", first, merger, later)


def test_a_consolidation_in_prose_reveals_that_the_contracts_had_left():
    said = Directive("consolidate", "BIG4", day("2016-08-01"), "BIG")
    back = memo(8, "2016-07-26", directives=(said,))
    assert doubted("BIG", "2016-06-29", back)
    assert not doubted("BIG", "2016-08-02", back)
    left = memo(1, "2016-05-19", series("BIG>BIG4", "100 BIG", "2016-05-19"))
    assert not doubted("BIG", "2016-06-29", left, back)


def test_the_cash_in_a_list_of_early_expiries_is_held_against_the_last_terms():
    def listed(cash):
        said = Directive("expire", "BIG1", day("2015-12-18"), cash=Decimal(cash))
        return memo(9, "2015-12-11", directives=(said,))

    first = born("2 BIG + ~0.5 BIG")
    bought = memo(7, "2015-12-01", series("BIG", "$4000", "2015-12-01"))
    assert doubted("BIG1", "2015-03-02", first, listed(130))
    assert doubted("BIG1", "2015-03-02", first, bought, listed(130))
    assert not doubted("BIG1", "2015-03-02", first, bought, listed(100))


def test_rights_that_expire_must_have_been_in_the_deliverable():
    lapse = further("100 BIG", "The rights (BIGR) have expired.")
    assert doubted("BIG1", "2015-03-02", born("25 BIG"), lapse)
    assert not doubted("BIG1", "2015-03-02", born("100 BIG + 100 BIGR"), lapse)


@pytest.mark.parametrize(
    ("story", "doubt"),
    [
        ("Newco (NEW) gives one right for each share.", True),
        ("Newco (NEW) buys Bigco, and gives one right for each share.", False),
        ("Each BIG share becomes one NEW share and one right.", False),
    ],
)
def test_a_security_is_not_swapped_by_a_memo_that_never_speaks_of_it(story, doubt):
    [terms] = born("18 BIG").series
    named = replace(terms, legs=(replace(terms.legs[0], name="Bigco Inc."),))
    later = further("18 NEW + 18 NEWR", story)
    assert doubted("BIG1", "2015-03-02", memo(1, "2015-01-05", named), later) == doubt


def test_a_takeover_that_only_a_settlement_shows_is_doubted_for_other_holders_too():
    cash = cash_in_lieu("NEW", "0.5", "10", "5", "2015-06-01", "2015-06-10")
    terms = series("NEW4", "2 NEW + $5", "2015-06-10")
    fixed = memo(8, "2015-06-10", terms, cash_in_lieu=cash, issuer="Big Inc.")
    spun = memo(1, "2015-01-05", series("BIG>BIG1", "100 BIG + 9 TWO", "2015-01-05"))
    known = (replace(spun, issuer="Big Inc."), fixed)
    assert [doubted("BIG1", each, *known) for each in ("2015-05-29", "2015-06-01")] == [False, True]
    assert not doubted("BIG1", "2015-06-01", replace(spun, issuer="Other Inc."), fixed)


ROUNDS_UP = "BIG has announced a 1-for-3 reverse split. Fractions will be rounded up."


def reverse_split(story=ROUNDS_UP):
    terms = series("BIG>BIG2", "34 BIG", "2015-06-01")
    return memo(7, "2015-06-01", terms, background=story, kinds=(Kind.REVERSE_SPLIT,))


@pytest.mark.parametrize(
    ("held", "after", "doubt"),
    [
        ("10 BIG", "4 BIG", False),
        ("1 BIG", "1 BIG", False),
        ("300 BIG", "100 BIG", False),
        ("10 BIG", "3 BIG", True),
        ("10 BIG", "5 BIG", True),
        ("300 BIG", "102 BIG", True),
    ],
)
def test_shares_may_be_rounded_as_the_memo_says_and_no_further(held, after, doubt):
    known = (born(held), reverse_split(), further(after, ROUNDS_UP))
    assert doubted("BIG1", "2015-03-02", *known) == doubt


def test_shares_are_not_rounded_where_no_memo_says_so():
    story = "A 1-for-4 reverse split. Strikes are rounded up to the next cent."
    event = memo(7, "2015-06-01", series("BIG>BIG2", "25 BIG", "2015-06-01"), background=story)
    assert doubted("BIG1", "2015-03-02", born("10 BIG"), event, further("3 BIG", story))


def test_an_unknown_amount_may_be_supplied_by_the_next_adjustment():
    [terms] = born("10 BIG").series
    first = memo(1, "2015-01-05", replace(terms, legs=(*terms.legs, Leg("cash"))))
    split = memo(7, "2015-06-01", series("BIG", "100 BIG", "2015-06-01", contract_multiplier="2"))
    assert not doubted("BIG1", "2015-03-02", first, split, further("20 BIG + $31"))
    assert doubted("BIG1", "2015-03-02", first, split, further("22 BIG + $31"))


@pytest.mark.parametrize("after", ["20 BIG + ~0.3 BIG", "20 BIG + ~0.6 BIG"])
@pytest.mark.parametrize("with_standard_memo", [False, True])
def test_a_fraction_may_still_be_pending_at_the_next_event(after, with_standard_memo):
    split = memo(7, "2015-06-01", series("BIG", "100 BIG", "2015-06-01", contract_multiplier="2"))
    known = [born("10 BIG + ~0.3 BIG"), further(after, "BIG splits 2 for 1.")]
    assert not doubted("BIG1", "2015-03-02", *known, *[split] * with_standard_memo)


def test_a_settlement_alone_reveals_the_days_since_the_adjustment():
    cash = cash_in_lieu("BIG", "0.8", "10", "8", "2015-01-05", "2015-01-12")
    alone = memo(2, "2015-01-12", series("BIG1", "48 BIG + $8", "2015-01-12"), cash_in_lieu=cash)
    days = ("2015-01-02", "2015-01-05", "2015-01-09", "2015-01-12")
    assert [doubted("BIG1", each, alone) for each in days] == [False, True, True, False]
    found = answer(lambda symbol: timeline(symbol, [alone]), "BIG1", day("2015-01-08"))
    assert [each.code for each in found.cautions] == ["missing_memo"]
    assert not doubted("BIG1", "2015-01-08", born("48 BIG + ~0.8 BIG"), alone)
