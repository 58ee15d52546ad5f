"""Events against answers: on made-up chains, and on every day that matters in the market."""

import datetime as dt
import re
from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.calendar import DAY
from adjustments.history.queries.answer import answer, answer_json
from adjustments.history.steps import step_json
from adjustments.history.symbol_events.derive import events_in
from adjustments.history.symbol_events.event import MAIN_TYPES
from adjustments.history.timeline import timeline
from adjustments.terms import Directive, Leg
from benchmarks.market.checking import Checked
from benchmarks.market.judge import in_memory
from benchmarks.market.model.daily import daily_files
from benchmarks.market.model.lives import simulate
from memos.reading.parse import read_text
from tests.support.values import cash_in_lieu, day, memo, series

pytestmark = pytest.mark.no_database


def firm(steps):
    return [x for x in events_in(steps) if x.certainty == "firm" and x.type in MAIN_TYPES]


def told(symbol, *memos, retired=()):
    found = firm(timeline(symbol, memos, [*map(day, retired)]))
    return [f"{each.date} {each.type} {each.memo}" for each in found]


def said(number, date, kind, root, on=None, **more):
    return memo(number, date, directives=(Directive(kind, root, day(on), **more),))


def unexplained_days(timeline_of, symbol):
    """Each day on which the answer differs from the day before's, with no event on either."""

    def state(on):
        found = answer(timeline_of, symbol, on)
        return found and (found.status, answer_json(found)["terms"])

    steps = timeline_of(symbol)
    named = re.findall(r"\b20\d\d-\d\d-\d\d\b", str([*map(step_json, steps)]))
    days = sorted({day(text) + by * DAY for text in named for by in (-1, 0, 1, 2)})
    # The days between those are held to the same answer as their ends.
    states = {each: state(each) for each in [dt.date(1990, 1, 1), *days, dt.date(2090, 1, 1)]}
    events = {each.date for each in firm(steps)}
    return [
        (symbol, now)
        for was, now in zip(states, [*states][1:], strict=False)
        if states[was] != states[now] and not (now - was == DAY and events & {was, now})
    ]


@pytest.mark.parametrize(
    ("seed", "kept", "daily"),
    [(98, 1, False), (128, 1, False), (7, 1, False), (59, 0.85, False), (3, 0.85, True)],
)
def test_no_answer_in_the_market_changes_without_an_event(seed, kept, daily):
    market = simulate(seed, 2)
    papers = [each for each in market.papers if each.number * 37 % 100 < 100 * kept]
    timeline_of = in_memory({x.number: x.text for x in papers}, lambda *_: False).timeline_of
    if daily:
        timeline_of = Checked(timeline_of, daily_files(market)).timeline_of
    roots = sorted({root for each in papers for root in read_text(each.text).memo.roots})
    assert [each for root in roots for each in unexplained_days(timeline_of, root)] == []
    types = {each.type for root in roots for each in firm(timeline_of(root))}
    assert types >= {"terms", "moved", "cash_fixed", *["ended"] * daily}


def test_the_check_sees_a_missing_event(monkeypatch):
    steps = timeline("A", [memo(1, "2021-01-04", series("A", "$500", "2021-01-05"))])
    monkeypatch.setitem(globals(), "firm", lambda _: [])
    assert unexplained_days(lambda _: steps, "A") == [("A", day("2021-01-05"))]


def test_a_symbol_that_changes_a_day_after_the_terms():
    terms = series("A>B1", "150 B", "2021-01-05", "2021-01-06", strike_divisor="1.5")
    merger = memo(1, "2021-01-04", terms)
    assert told("A", merger) == ["2021-01-05 terms 1", "2021-01-06 moved 1"]
    assert told("B1", merger) == ["2021-01-06 terms 1"]
    assert [(each.summary, each.successor) for each in firm(timeline("A", [merger]))] == [
        ("Contracts deliver 150 B in place of 100 shares; strikes are divided by 1.5.", None),
        ("Contracts become B1, and still deliver 150 B.", "B1"),
    ]


def test_a_settlement_says_what_the_cash_replaces():
    merger = memo(1, "2021-01-04", series("A>B1", "11 B + ~0.5 B", "2021-01-05"))
    cash = cash_in_lieu("B", "0.5", "20", "10", "2021-01-05", "2021-01-12")
    fixed = memo(2, "2021-01-12", series("B1", "11 B + $10", "2021-01-12"), cash_in_lieu=cash)
    last = firm(timeline("B1", [merger, fixed]))[-1]
    assert (last.type, last.date, last.memo) == ("cash_fixed", day("2021-01-12"), "2")
    assert "11 B + $10.00 cash in place of 11 B + cash in lieu of 0.5 B" in last.summary


def test_a_right_lapses_once_on_its_latest_day():
    right = Leg("security", "AR", quantity=Decimal(100), lapses_on=day("2021-02-01"))
    terms = series("A>A1", "100 A", "2021-01-05")
    offer = memo(1, "2021-01-04", replace(terms, legs=(*terms.legs, right)))
    extension = said(2, "2021-01-28", "extend", "A1", "2021-02-08", ticker="AR")
    assert told("A1", offer)[1:] == ["2021-02-01 lapses 1"]
    assert told("A1", offer, extension)[1:] == ["2021-02-08 lapses 2"]
    assert told("A", offer) == ["2021-01-05 moved 1"]
    lapses = (firm(timeline("A1", memos))[-1] for memos in ([offer], [offer, extension]))
    assert len({each.identity for each in lapses}) == 1


def test_an_early_expiry_is_the_same_event_when_a_later_list_moves_it():
    merger = memo(1, "2021-01-04", series("A", "$500", "2021-01-05"))
    lists = [said(n, f"2021-01-0{n}", "expire", "A", f"2021-0{n - 5}-19") for n in (7, 8)]
    assert told("A", merger, lists[0])[1:] == ["2021-01-07 terms 7", "2021-02-19 expires_early 7"]
    first, second = (firm(timeline("A", [merger, *lists[:n]]))[-1] for n in (1, 2))
    assert (second.date, second.memo, second.identity) == (day("2021-03-19"), "8", first.identity)


def test_a_restriction_ends_by_its_own_memo_and_follows_a_move():
    begins = said(1, "2021-01-04", "broker_to_broker", "A", "2021-01-04")
    merger = memo(2, "2021-02-01", series("A>B1", "5 B", "2021-02-02"))
    ends = said(3, "2021-03-01", "end_broker_to_broker", "B1", "2021-03-02")
    assert told("A", begins, merger, ends) == ["2021-01-04 restricted 1", "2021-02-02 moved 2"]
    assert told("B1", begins, merger, ends)[1:] == [
        "2021-02-02 restricted 1",
        "2021-03-02 unrestricted 3",
    ]


def test_a_consolidation_and_a_retirement():
    spin_off = memo(1, "2021-01-04", series("A>A1", "100 A", "2021-01-05"))
    joined = said(2, "2021-03-01", "consolidate", "A1", "2021-03-08", successor="A")
    assert told("A1", spin_off, joined)[1:] == ["2021-03-08 moved 2"]
    assert told("A1", spin_off, retired=["2022-01-03"])[1:] == ["2022-01-03 ended None"]


def test_a_conflict_is_an_event_with_its_doubt_and_no_figure():
    rivals = [memo(n, "2021-01-04", series("A>A1", f"{n} A", "2021-01-05")) for n in (5, 6)]
    [event] = firm(timeline("A1", rivals))
    assert event.summary == "Memos 5 and 6 disagree. No terms can be given."
    assert [each.code for each in event.cautions] == ["unsettled_question"]
