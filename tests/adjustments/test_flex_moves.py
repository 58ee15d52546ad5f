"""A FLEX consolidation moves the series that it lists, and no others."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import pytest

from adjustments.calculator import calculate, calculation_json
from adjustments.checks import check
from adjustments.describe import directive_text
from adjustments.flex_routes import contract_fate
from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.queries.impact import SERIES_STAY, impact
from adjustments.history.queries.lineage import with_twins
from adjustments.history.steps import step_from, step_json, without_series_moves
from adjustments.history.timeline import timeline
from adjustments.osi import parse_contract
from adjustments.settlement.exercises import settle
from adjustments.terms import Directive
from tests.support.flex import consolidation
from tests.support.values import day, memo, series

LIST = consolidation(10, "2021-06-01", "2ABC>ABC", "220121C50", "220121P40", issued="2021-05-28")


def split(number, date, root="ABC"):
    terms = series(root, f"100 {root}", date, strike_divisor="2", contract_multiplier="2")
    return memo(number, date, terms)


def merger(number, date):
    return memo(number, date, series("ABC>XYZ1", "50 XYZ", date))


def history(*memos):
    return cache(lambda symbol: timeline(symbol, memos))


def fate(memos, symbol, start="2021-01-04", end="2021-12-31"):
    return contract_fate(history(*memos), parse_contract(symbol), day(start), day(end))


def outcome(memos, symbol, *dates):
    """The new root and strike, how many each became, and the memos. A caution adds a `?`."""
    found = fate(memos, symbol, *dates)
    now = found.applied_to(parse_contract(symbol))
    text = f"{now.root} {now.strike.normalize():f} x{found.times} {' '.join(found.memos)}"
    return text.strip() + "?" * len(found.cautions)


def lookup(memos, symbol, date):
    return calculation_json(calculate(history(*memos), parse_contract(symbol), day(date), {}))


@pytest.mark.parametrize(
    ("symbol", "start", "end", "expected"),
    [
        ("2ABC220121C50", "2021-05-31", "2021-06-01", "ABC 50 x1 10"),
        ("2ABC220121P40", "2021-01-04", "2021-12-31", "ABC 40 x1 10"),
        ("2ABC220121C50", "2021-06-01", "2021-12-31", "2ABC 50 x1"),
        ("2ABC220121C50", "2021-01-04", "2021-05-31", "2ABC 50 x1"),
        ("2ABC220121P50", "2021-01-04", "2021-12-31", "2ABC 50 x1"),
        ("2ABC220218C50", "2021-01-04", "2021-12-31", "2ABC 50 x1"),
        ("1ABC220121C50", "2021-01-04", "2021-12-31", "1ABC 50 x1"),
        ("ABC220121C50", "2021-01-04", "2021-12-31", "ABC 50 x1"),
    ],
)
def test_only_a_listed_series_that_is_held_over_the_date_moves(symbol, start, end, expected):
    assert outcome([LIST], symbol, start, end) == expected


@pytest.mark.parametrize(
    ("other", "symbol", "expected"),
    [
        (split(20, "2021-09-01"), "2ABC220121C50", "ABC 25 x2 10 20"),
        (split(20, "2021-09-01"), "2ABC220121C100", "2ABC 50 x2 20"),
        (split(5, "2021-03-01"), "2ABC220121C100", "ABC 50 x2 5 10"),
        (split(5, "2021-03-01"), "2ABC220121C50", "2ABC 25 x2 5"),
        (split(11, "2021-06-01"), "2ABC220121C50", "ABC 25 x2 10 11"),
        (split(11, "2021-06-01"), "2ABC220121C100", "ABC 50 x2 11 10?"),
        (merger(20, "2021-09-01"), "2ABC220121C50", "XYZ1 50 x1 10 20"),
        (merger(20, "2021-09-01"), "2ABC220121C55", "2XYZ1 55 x1 20"),
    ],
)
def test_a_series_meets_what_befalls_each_root_while_it_is_there(other, symbol, expected):
    assert outcome([LIST, other], symbol) == expected


def test_a_series_is_listed_under_the_root_that_it_has_come_to():
    later = consolidation(10, "2021-06-01", "2XYZ1>XYZ1", "220121C50")
    memos = [merger(5, "2021-03-01"), later]
    assert outcome(memos, "2ABC220121C50") == "XYZ1 50 x1 5 10"
    assert lookup(memos, "2ABC220121C50", "2021-07-01")["becomes"] == "XYZ1  220121C00050000"


def test_a_series_can_move_twice_but_not_in_a_circle():
    first = consolidation(5, "2021-03-01", "1ABC>2ABC", "220121C50")
    assert outcome([first, LIST], "1ABC220121C50") == "ABC 50 x1 5 10"
    back = consolidation(6, "2021-03-01", "2ABC>1ABC", "220121C50")
    assert outcome([first, back], "1ABC220121C50") == "2ABC 50 x1 5"


def test_memos_that_send_one_series_to_two_roots_are_a_problem():
    other = consolidation(11, "2021-06-01", "2ABC>ABCW", "220121C50")
    assert "memo 10 and 11" in fate([LIST, other], "2ABC220121C50").problem


@pytest.mark.parametrize(
    ("symbol", "start", "expected"),
    [
        ("2ABC220121C50", "2021-05-31", "2ABC 50 x1?"),
        ("2ABC220121C50", "2021-06-01", "2ABC 50 x1"),
        ("2ABC210521C50", "2021-01-04", "2ABC 50 x1"),
        ("1ABC220121C50", "2021-01-04", "1ABC 50 x1"),
        ("ABC220121C50", "2021-01-04", "ABC 50 x1"),
    ],
)
def test_an_unread_list_is_a_caution_only_for_those_who_may_be_in_it(symbol, start, expected):
    unread = consolidation(10, "2021-06-01", "2ABC>ABC")
    assert outcome([unread], symbol, start, "2021-12-31") == expected


def test_an_unread_list_with_no_date_counts_from_the_memo():
    unread = [consolidation(10, None, "2ABC", issued="2021-05-28")]
    assert outcome(unread, "2ABC220121C50", "2021-05-28", "2021-06-30") == "2ABC 50 x1?"
    assert outcome(unread, "2ABC220121C50", "2021-06-01", "2021-06-30") == "2ABC 50 x1"
    assert "could not be read" in lookup(unread, "2ABC220121C50", "2021-07-01")["notes"][0]


def test_many_unread_lists_are_one_caution():
    unread = [consolidation(n, f"2021-06-{n}", "2ABC>ABC") for n in range(10, 20)]
    [caution] = fate(unread, "2ABC220121C50").cautions
    assert "Nor could 9 more" in caution.message


def later(*listed, date="2021-06-01", move="2ABC>ABC", **more):
    return consolidation(11, date, move, *listed, issued="2021-05-31", **more)


def in_words(kind, date=None):
    return memo(11, "2021-05-31", references=(10,), directives=(Directive(kind, date=day(date)),))


@pytest.mark.parametrize(
    ("second", "roots"),
    [
        (later("220121C60"), "ABC ABC ABC"),
        (later("220121C60", references=(10,)), "ABC ABC ABC"),
        (later("220121C50", "220121C60", references=(10,)), "ABC 2ABC ABC"),
        (later("220121C60", revision="correction"), "2ABC 2ABC ABC"),
        (later("220121C60", revision="correction", references=(10,)), "2ABC 2ABC ABC"),
        (later("220121C60", revision="update", references=(10,)), "ABC ABC ABC"),
        (later("220121C60", revision="update", date="2021-06-02"), "ABC ABC ABC"),
        (
            later("220121C60", revision="update", date="2021-06-02", references=(10,)),
            "2ABC 2ABC ABC",
        ),
        (later("220121C50", "220121P40", revision="update", date="2022-01-03"), "2ABC 2ABC 2ABC"),
        (later("220121C50", revision="correction", move="2ABC>ABCW"), "ABCW 2ABC 2ABC"),
        (later("220121C50", revision="correction", move="1ABC>ABC"), "ABC ABC 2ABC"),
        (
            later("220121C50", revision="update", move="1ABC>ABC", references=(10,)),
            "2ABC 2ABC 2ABC",
        ),
        (later("220121C60", anticipated=True), "ABC ABC 2ABC"),
        (memo(11, "2021-05-31", supersedes=("10",)), "2ABC 2ABC 2ABC"),
        (in_words("call_off"), "2ABC 2ABC 2ABC"),
        (in_words("postpone", "2021-07-01"), "ABC ABC 2ABC"),
        (in_words("postpone", "2022-01-03"), "2ABC 2ABC 2ABC"),
    ],
)
def test_what_a_later_memo_leaves_of_a_list(second, roots):
    for memos in permutations([LIST, second]):
        found = (fate(memos, f"2ABC220121{each}").root for each in ("C50", "P40", "C60"))
        assert " ".join(found) == roots


def test_an_update_replaces_only_its_own_list_of_the_day():
    other = consolidation(9, "2021-06-01", "2ABC>ABC", "220121C70", issued="2021-05-28")
    memos = [other, LIST, later("220121C50", revision="update")]
    assert [fate(memos, f"2ABC220121{each}").root for each in ("C70", "P40")] == ["ABC", "2ABC"]


def test_the_successor_of_a_replaced_list_gets_nothing():
    assert history(LIST, later("220121C50", revision="update", move="2ABC>DEF"))("ABC") == []


def test_lists_leave_the_terms_of_every_root_as_they_were():
    memos = [split(5, "2021-03-01"), merger(20, "2021-09-01")]
    plain, listed = history(*memos), history(*memos, LIST)
    for symbol in ("ABC", "2ABC", "1ABC", "XYZ1"):
        assert without_series_moves(with_twins(listed)(symbol)) == list(with_twins(plain)(symbol))
        was, now = (answer(each, symbol, day("2021-07-01")) for each in (plain, listed))
        assert (was and answer_json(was)) == (now and answer_json(now))


def test_a_list_is_stored_whole():
    [step] = history(LIST)("2ABC")
    assert step_from(step_json(step)) == step


def test_a_lookup_tells_where_a_series_went():
    memos = [LIST, merger(20, "2021-09-01")]
    found = lookup(memos, "2ABC220121C50", "2021-06-01")
    assert (found["status"], found["successor"], found["memo"]) == ("moved", "ABC", "10")
    assert (found["becomes"], found["cautions"]) == ("ABC   220121C00050000", [])
    assert lookup(memos, "2ABC220121C50", "2021-10-01")["becomes"] == "XYZ1  220121C00050000"
    assert lookup([LIST], "2ABC220121C50", "2021-05-31")["status"] == "unknown"
    assert lookup([LIST], "2ABC220121C55", "2021-06-01")["status"] == "unknown"


def test_a_symbol_that_a_split_has_since_given_to_others_has_both_meanings():
    found = lookup([LIST, split(20, "2021-09-01")], "2ABC220121C50", "2021-10-01")
    assert (found["status"], found["strike_amount"]) == ("in_force", "5000.00")
    assert found["held_before"][-1] == {
        **{"date": "2021-06-01", "memo": "10"},
        **{"becomes": "ABC   220121C00025000", "contracts": "2"},
    }


def test_an_exercise_of_a_moved_series_settles_under_the_successor_or_names_it():
    def exercised(memos, symbol):
        return settle(history(*memos), parse_contract(symbol), "exercised", 1, day("2021-10-01"))

    memos = [merger(5, "2021-03-01"), consolidation(10, "2021-06-01", "2XYZ1>XYZ1", "220121C50")]
    assert exercised(memos, "2XYZ1220121C50").delivery.root == "XYZ1"
    assert exercised(memos, "2XYZ1220121C55").delivery.root == "2XYZ1"
    assert "Give its ABC symbol" in exercised([LIST], "2ABC220121C50").problem


def test_the_effect_names_the_series_that_differ():
    [shift] = impact(history(), history(LIST), ["ABC", "2ABC"])
    assert (shift.symbol, shift.spans[0].before) == ("2ABC", SERIES_STAY)
    assert "$50.00 call and the January 21, 2022 $40.00 put (memo 10)" in shift.after
    update = later("220121C50", "220121C60", revision="update")
    [shift] = impact(history(LIST), history(LIST, update), ["2ABC"])
    assert "$40.00 put" in shift.before
    assert "$60.00 call" in shift.after
    assert "$50.00" not in shift.before + shift.after


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({}, None),
        ({"contract": None, "date": None, "successor": None}, None),
        ({"contract": "2ABC220121C50"}, "contract"),
        ({"contract": "2ABC  221321C00050000"}, "contract"),
        ({"contract": "1ABC  220121C00050000"}, "contract"),
        ({"contract": "2ABC  210521C00050000"}, "contract"),
        ({"kind": "consolidate"}, "contract"),
        ({"date": None}, "date"),
        ({"successor": None}, "successor"),
        ({"ticker": "ABCR"}, "ticker"),
        ({"kind": "extend", "contract": None, "ticker": "ABCR"}, None),
        ({"kind": "extend", "contract": None, "ticker": "?"}, "ticker"),
    ],
)
def test_the_checks_of_a_directive(changes, field):
    directive = replace(LIST.directives[0], **changes)
    found = [each.field for each in check(replace(LIST, directives=(directive,)))]
    assert found == ([f"directives.0.{field}"] if field else [])
    assert "None" not in directive_text(directive)


def test_one_memo_cannot_send_a_series_to_two_roots():
    twice = (LIST.directives[0], replace(LIST.directives[0], successor="ABCW"))
    [finding] = check(replace(LIST, directives=twice))
    assert finding.field == "directives.1.successor"
