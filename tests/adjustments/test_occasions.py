"""Which event a memo is about."""

from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest

from adjustments.history.matching import placement
from adjustments.history.matching.event_matching import weigh
from adjustments.history.matching.precedence import Statement, replaces
from adjustments.history.timeline import timeline
from adjustments.terms import Directive
from tests.support.values import day, memo, series

UPDATE, CITES = {"revision": "update"}, {"references": (2,)}
REPLACES = "This replaces Information Memo #10002."


def split(number, date, effective, **more):
    terms = series("ABC", "100 ABC", effective, contract_multiplier="2", strike_divisor="2")
    return memo(number, date, terms, issuer="Abacus Inc.", **more)


def dividend(number, date, effective, amount="1", **more):
    terms = series("ABC", "100 ABC", effective, strike_reduction=amount)
    return memo(number, date, terms, issuer="Abacus Inc.", **more)


def told(number, date, kind, text="", new_date=None, **more):
    said = Directive(kind, "ABC", day(new_date))
    return memo(number, date, directives=(said,), background=text, **more)


def applied(*memos, symbol="ABC"):
    steps = timeline(symbol, memos)
    if any(step.question for step in steps):
        return "asks"
    return [f"{step.memo} {step.start}" for step in steps if step.start]


SPLIT, DIVIDEND = split(1, "2020-03-02", "2020-04-01"), dividend(2, "2020-03-03", "2020-04-15")
FIRST, SECOND = "1 2020-04-01", "2 2020-04-15"


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        (split(3, "2020-03-20", "2020-09-01"), [SECOND, "3 2020-09-01"]),
        (split(3, "2020-04-01", "2020-09-01", **UPDATE), [SECOND, "3 2020-09-01"]),
        (split(3, "2020-04-20", "2020-09-01", references=(1,), **UPDATE), [SECOND, "3 2020-09-01"]),
        (split(3, "2020-04-06", "2020-04-01"), ["3 2020-04-01", SECOND]),
        (split(3, "2020-04-06", "2020-05-01"), "asks"),
        (split(3, "2022-03-01", "2022-04-01", references=(1,)), [FIRST, SECOND, "3 2022-04-01"]),
        (dividend(3, "2020-03-20", "2020-04-15", "1.10", **UPDATE), [FIRST, "3 2020-04-15"]),
        (dividend(3, "2020-03-20", "2020-04-15", "1.10"), "asks"),
        (dividend(3, "2020-03-20", "2020-05-15", "2"), [FIRST, SECOND, "3 2020-05-15"]),
        (dividend(3, "2020-03-20", "2020-05-15", "2", references=(2,)), "asks"),
        (dividend(3, "2020-03-20", "2020-05-15", "2", background="Not April 15, 2020."), "asks"),
        (dividend(3, "2020-03-20", "2020-05-15"), "asks"),
        (
            dividend(3, "2020-03-20", "2020-05-15", subject="Abacus Inc. - Dividend Postponed"),
            [FIRST, "3 2020-05-15"],
        ),
        (
            dividend(3, "2020-03-20", "2020-05-15", "2", references=(2,), background=REPLACES),
            [FIRST, "3 2020-05-15"],
        ),
        (dividend(3, "2020-05-05", "2020-05-15", **UPDATE), [FIRST, SECOND, "3 2020-05-15"]),
        (dividend(3, "2020-03-20", "2020-04-01"), "asks"),
        (told(3, "2020-03-20", "call_off", subject="Split Withdrawn"), [SECOND]),
        (told(3, "2020-03-20", "call_off", "Nothing changes on April 1, 2020."), [SECOND]),
        (told(3, "2020-03-20", "call_off", "The $1.00 is not paid."), [FIRST]),
        (told(3, "2020-03-20", "call_off", references=(2,)), [FIRST]),
        (told(3, "2020-03-20", "call_off"), "asks"),
        (told(3, "2020-03-20", "call_off", "Its merger is off."), [FIRST, SECOND]),
        (told(3, "2020-03-20", "call_off", "A dividend is off."), "asks"),
        (dividend(3, "2020-03-20", "2020-04-16", "1.10", background="It was $1.00."), "asks"),
        (told(3, "2020-03-20", "call_off", "The split is withdrawn."), "asks"),
        (told(3, "2020-03-20", "call_off", "The dividend stands.", references=(1,)), "asks"),
        (told(3, "2020-03-20", "call_off", "The merger is off.", references=(1,)), "asks"),
        (told(3, "2020-03-20", "call_off", subject="Split Withdrawn", references=(2,)), [SECOND]),
        (told(3, "2020-03-20", "call_off", subject="Merger Terminated"), [FIRST, SECOND]),
        (told(3, "2021-06-01", "call_off", subject="Split Withdrawn"), [FIRST, SECOND]),
        (
            told(3, "2020-03-20", "postpone", "", "2020-06-01", subject="Split Postponed"),
            [SECOND, "3 2020-06-01"],
        ),
        (told(3, "2020-03-20", "postpone", subject="Split Postponed"), [SECOND]),
    ],
)
def test_a_later_memo_finds_its_occasion(later, expected):
    assert applied(SPLIT, DIVIDEND, later) == expected


@pytest.mark.parametrize(
    "remark",
    [
        "The annual meeting has been rescheduled.",
        "The call with analysts is postponed, and has a new date.",
        "Last quarter's accounts were revised. Members are reminded of the holiday.",
        "This corrects an internal memo on staffing.",
        "The board also declared a second dividend on its preferred shares.",
    ],
)
def test_a_remark_changes_no_answer(remark):
    days = [("03-20", "04-15"), ("03-20", "05-15"), ("04-17", "04-20"), ("05-05", "05-15")]
    for (issued, effective), amount, more in product(days, "12", [{}, UPDATE, CITES]):
        later = dividend(3, f"2020-{issued}", f"2020-{effective}", amount, **more)
        assert applied(DIVIDEND, replace(later, background=remark)) == applied(DIVIDEND, later)


def test_a_company_s_name_is_no_mark():
    name = "Corrections Update Corp."
    first, second = (
        replace(each, issuer=name, subject=f"{name} - Cash Distribution")
        for each in (DIVIDEND, dividend(3, "2020-03-20", "2020-05-15", "2"))
    )
    assert applied(first, second) == [SECOND, "3 2020-05-15"]


def test_a_memo_is_weighed_against_a_few_occasions_however_many_there_are(monkeypatch):
    weighed = []
    monkeypatch.setattr(placement, "weigh", lambda *pair: weighed.append(pair) or weigh(*pair))
    days = [day("2000-01-03") + timedelta(weeks=4 * n) for n in range(200)]
    memos = [dividend(n, str(on), str(on + timedelta(7))) for n, on in enumerate(days, 1)]
    late = dividend(201, "2020-01-02", "2000-01-10", "2", **UPDATE)
    assert len(applied(*memos)) == 200
    assert len(weighed) < 2 * 200
    assert applied(*memos, late)[:2] == ["201 2000-01-10", "2 2000-02-07"]


def test_calling_a_memo_off_does_so_for_every_root_in_it():
    both = replace(SPLIT, series=(*SPLIT.series, series("ABC1", "20 ABC", "2020-04-01")))
    assert applied(both, told(3, "2020-03-20", "call_off", references=(1,)), symbol="ABC1") == []


def test_a_twin_goes_with_its_root_unless_the_memo_says_otherwise():
    earlier = memo(9, "2019-01-02", series("2ABC", "100 ABC", "2019-01-03", strike_reduction="1"))
    assert applied(earlier, SPLIT, symbol="2ABC") == ["9 2019-01-03", FIRST]
    spared = replace(SPLIT, directives=(Directive("call_off", "2ABC"),))
    assert applied(earlier, spared, symbol="2ABC") == ["9 2019-01-03"]


def test_a_step_says_why_it_is_there_and_what_it_replaced():
    update = split(3, "2020-03-20", "2020-09-01", references=(1,), **UPDATE)
    assert timeline("ABC", [SPLIT, update])[0].explanation == (
        "Memo 3 is the latest word on its event. It cites memo 1, which tells of the same event. "
        "It replaces memo 1."
    )


def test_two_statements_can_be_compared_alone():
    update = split(3, "2020-03-20", "2020-09-01", **UPDATE)
    old, new, other = (Statement(each, each.series[0]) for each in (SPLIT, update, DIVIDEND))
    assert [replaces(new, old), replaces(old, new), replaces(other, old)] == [True, False, False]
