"""Rights whose offering is extended count through their new last day."""

from dataclasses import replace
from itertools import permutations

import pytest

from adjustments.history.timeline import timeline
from adjustments.terms import Directive
from memos.store.rebuild import rebuild_derived
from memos.workflow.publishing import withdraw
from tests.support.actions import published, terms_on
from tests.support.values import day, memo, series


def offering(number, move, issued="2024-03-01", effective="2024-03-05", **last_days):
    terms = series(move, " + ".join(f"100 {each}" for each in ["ABC", *last_days]), effective)
    shares, *rights = terms.legs
    rights = [
        replace(leg, security_type="right", lapses_on=day(last_days[leg.ticker])) for leg in rights
    ]
    return memo(number, issued, replace(terms, legs=(shares, *rights)), issuer="Abacus Inc.")


def extension(number, issued, to, ticker=None, root="ABC1"):
    return memo(number, issued, directives=(Directive("extend", root, day(to), ticker=ticker),))


def last_days(*memos, symbol="ABC1"):
    steps = [step for step in timeline(symbol, memos) if step.start]
    return [str(leg.lapses_on) for step in steps for leg in step.terms.legs[1:]]


RIGHTS = offering(1, "ABC>ABC1", ABCR="2024-04-10")
EXTENDED = extension(2, "2024-04-08", "2024-04-19")


@pytest.mark.parametrize("issued", ["2024-03-04", "2024-04-08", "2024-04-11"])
def test_it_holds_whether_it_comes_before_the_old_day_or_just_after(issued):
    assert last_days(RIGHTS, extension(2, issued, "2024-04-19")) == ["2024-04-19"]


def test_the_latest_extension_holds_in_any_order():
    again = extension(3, "2024-04-18", "2024-05-03")
    for memos in permutations([RIGHTS, EXTENDED, again]):
        assert last_days(*memos) == ["2024-05-03"]


def test_it_leaves_another_year_s_rights_alone():
    earlier = offering(8, "ABC>ABC1", "2019-03-01", "2019-03-05", ABCR="2019-04-10")
    later = offering(9, "ABC>ABC1", "2029-03-01", "2029-03-05", ABCR="2029-04-10")
    assert last_days(earlier, RIGHTS, EXTENDED, later) == ["2019-04-10", "2024-04-19", "2029-04-10"]


def test_of_two_it_takes_the_one_that_it_names_or_else_the_first_to_lapse():
    both = offering(1, "ABC>ABC1", ABCW="2026-01-15", ABCR="2024-04-10")
    assert last_days(both, EXTENDED) == ["2026-01-15", "2024-04-19"]
    named = extension(2, "2024-04-08", "2027-01-15", "ABCW")
    assert last_days(both, named) == ["2027-01-15", "2024-04-10"]


@pytest.mark.parametrize(
    ("given", "holds"),
    [(None, "2024-04-19"), ("2024-04-10", "2024-04-19"), ("2024-04-26", "2024-04-26")],
)
def test_a_later_update_changes_it_only_with_a_later_day(given, holds):
    update = replace(offering(3, "ABC>ABC1", "2024-04-09", ABCR=given), revision="update")
    assert last_days(RIGHTS, EXTENDED, update) == [holds]


def test_a_right_with_no_day_gains_one():
    assert last_days(offering(1, "ABC>ABC1", ABCR=None), EXTENDED) == ["2024-04-19"]


def test_a_named_right_is_extended_in_every_root_until_the_memo_is_withdrawn(db):
    published(RIGHTS)
    published(offering(3, "XYZ2", ABCR="2024-04-10"))
    row = published(extension(2, "2024-04-08", "2024-04-19", "ABCR"))

    def lapsed(symbol, on):
        return "lapsed" in [each["code"] for each in terms_on(symbol, on)["cautions"]]

    for symbol in ("ABC1", "XYZ2"):
        assert (lapsed(symbol, "2024-04-19"), lapsed(symbol, "2024-04-20")) == (False, True)
    assert "Memo 2 moves" in terms_on("ABC1", "2024-04-19")["timeline"][0]["why"]
    assert not any(rebuild_derived().values())
    withdraw(row, "Mistaken", None)
    assert [lapsed(symbol, "2024-04-11") for symbol in ("ABC1", "XYZ2")] == [True, True]
