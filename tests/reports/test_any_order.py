"""The answers depend on which memos and files count, never on the order in which they came."""

import datetime as dt
import random
from functools import partial

import pytest
from django.db import transaction
from django.utils import timezone

from adjustments.history.queries.answer import answer, answer_json
from benchmarks.market.checking import Checked
from benchmarks.market.database import in_database
from benchmarks.market.judge import in_memory, judge
from benchmarks.market.model.daily import daily_files
from benchmarks.market.model.lives import simulate
from memos.models import Listing, Report, SymbolStep
from memos.store.history.timelines import Timelines, timelines
from memos.store.rebuild import rebuild_derived
from memos.workflow.daily_files import accept, import_report, set_aside
from tests.support.actions import published
from tests.support.reports import directory, report
from tests.support.stored_answers import assert_stored_answers_are_right
from tests.support.values import day, memo, series

MEMOS = [
    memo(1, "2020-04-01", series("AAA>AAA1", "5 AAA", "2020-04-03")),
    memo(2, "2020-04-08", series("AAA1", "10 AAA", "2020-04-11")),
    memo(3, "2020-04-20", series("AAA1>BBB1", "5 BBB", "2020-05-20")),
    memo(4, "2020-04-02", series("CCC", "$5", "2020-04-06", accelerated_to=day("2020-04-17"))),
    memo(5, "2020-04-02", *(series(x, "5 DDD", "2020-04-07") for x in ("DDD>DDD1", "1DDD>1DDD1"))),
]
ROOTS = ["AAA1", "1AAA1", "BBB1", "CCC", "DDD1", "1DDD1", "EEE1"]
DAYS = [day("2020-04-01") + dt.timedelta(days) for days in range(0, 75, 5)]


def files(chance):
    """Some days have none, and some two of a kind."""
    for date in chance.choices(DAYS, k=14):
        says = {
            root: chance.choice([f"5 {root.strip('1')}"] * 3 + ["10 AAA", "$5", "5 DDD + ..."])
            for root in chance.sample(ROOTS, 5)
        }
        yield report(str(date), says), None
    for date in chance.choices(DAYS, k=10):
        yield directory(" ".join(chance.sample(ROOTS, 3))), date


def answers(known_at=None):
    timeline_of = timelines(known_at)
    found = (answer(timeline_of, root, date) for root in ROOTS for date in DAYS)
    return [each and answer_json(each) for each in found], [*map(timeline_of, ROOTS)]


def deeds(chance):
    loads = [partial(import_report, data, "a.txt", None, date) for data, date in files(chance)]
    return [*loads, *(partial(published, each) for each in MEMOS)]


@pytest.mark.parametrize("seed", range(4))
def test_any_order_gives_the_same_answers_and_the_same_rows(db, seed):
    chance, seen = random.Random(seed), []
    todo = deeds(chance)
    for _ in range(3):
        with transaction.atomic():
            for deed in chance.sample(todo, len(todo)):
                deed()
            rows = Listing.objects.values_list("source", "root", "first", "until", "says")
            seen.append((answers(), sorted(rows)))
            assert not any(rebuild_derived().values())
            transaction.set_rollback(True)
    assert seen[0] == seen[1] == seen[2]


@pytest.mark.parametrize("seed", range(3))
def test_what_was_known_at_a_time_never_changes(db, seed):
    chance, then = random.Random(seed), {}
    todo = deeds(chance)
    for at, deed in enumerate(chance.sample(todo, len(todo))):
        deed()
        if at % 2 and (held := list(Report.objects.order_by("pk"))):
            row = chance.choice(held)
            twins = Report.objects.filter(reading_sha256=row.reading_sha256, day=row.day)
            row = twins.latest("pk")
            (accept if row.set_aside_at else set_aside)(row, "A slip", None)
            assert not any(rebuild_derived().values())
        if at % 3 == 0:
            then[timezone.now()] = answers()
    for moment, given in then.items():
        assert answers(moment) == given


@pytest.mark.slow
@pytest.mark.no_database
def test_with_every_memo_nothing_differs_from_the_markets_reports():
    found = judge(simulate(62, 2), in_memory, 5000, seed=62, daily=True)
    assert not found.wrong, found.details(5)
    assert [*found.outcomes] == ["agrees"]


@pytest.mark.slow
@pytest.mark.no_database
def test_with_a_twentieth_missing_every_wrong_deliverable_in_a_report_is_told():
    market = simulate(1, 12)
    alone, checked = (judge(market, in_memory, 20_000, 0.05, 1, daily) for daily in (False, True))
    assert alone.reportable[False], "The memos alone reveal every gap, so this seed tests nothing."
    assert checked.reportable[True]
    assert not checked.reportable[False], checked.details(5)


@pytest.mark.slow
def test_the_database_gives_what_the_market_was_judged_on(db):
    market, chance = simulate(59, 2), random.Random(0)
    texts = {each.number: each.text for each in market.papers if chance.random() > 0.15}
    some = [each for each in daily_files(market) if each[0].toordinal() % 90 == 0]
    expected = Checked(in_memory(texts, lambda *_: False).timeline_of, some)
    late = chance.sample(some, len(some))
    for date, text in late[::2]:
        import_report(text.encode(), "a.txt", None, date)
    in_database(texts, lambda *_: False)
    for date, text in late[1::2]:
        import_report(text.encode(), "a.txt", None, date)
    for row in Report.objects.filter(counted_at=None):
        accept(row, "It is whole", None)
    symbols = {*SymbolStep.objects.values_list("symbol", flat=True)}
    stored = Timelines(symbols)
    assert any(step.delisted for symbol in symbols for step in stored(symbol))
    assert {x: stored(x) for x in symbols} == {x: expected.timeline_of(x) for x in symbols}
    assert not any(rebuild_derived().values())
    assert assert_stored_answers_are_right() > 1000
