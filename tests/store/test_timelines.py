"""What is stored for speed always equals what the memos give."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from django.utils import timezone

from adjustments.history.timeline import timeline
from adjustments.terms import Kind, Leg
from memos.made_up.archive import made_up_memos
from memos.models import Holding, Memo, Mention, SearchEntry, StoredAnswer, StoredEvent, SymbolStep
from memos.store.history.timelines import timelines
from memos.store.rebuild import rebuild_derived
from memos.store.records.documents import parse, roots_of
from memos.workflow.amending.retiring import reinstate, retire
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import drafted, published, terms_on
from tests.support.stored_answers import assert_stored_answers_are_right
from tests.support.values import day, memo, series

pytestmark = pytest.mark.django_db


def holding(move, ticker, date, cusip="037833100"):
    leg = Leg("security", ticker, "Birch Inc.", Decimal(100), cusip)
    return replace(series(move, "", date), legs=(leg,))


RENAME = {"kinds": (Kind.SYMBOL_CHANGE,), "issuer": "Birch Inc."}
TANGLE = [
    memo(1, "2020-01-02", series("AAA>BBB1", "5 BBB"), anticipated=True),
    memo(2, "2020-02-03", holding("AAA>BBB2", "BBB", "2020-02-04")),
    memo(3, "2020-06-01", holding("BBB>CCC", "CCC", "2020-06-02"), **RENAME),
    memo(4, "2020-06-01", holding("BBB>CCC", "CCC", "2020-06-09"), revision="update", **RENAME),
    memo(5, "2021-06-01", holding("CCC>DDD", "DDD", "2021-06-02", None), **RENAME),
    memo(6, "2022-01-03", series("BBB2>EEE1", "7 EEE", "2022-01-04")),
    memo(7, "2022-01-03", series("BBB2>EEE2", "8 EEE", "2022-01-04")),
    memo(8, "2022-01-05", supersedes=("7",)),
    memo(9, "2022-01-03", series("FFF>EEE1", "9 EEE", "2022-01-04")),
]
SYMBOLS = sorted({root for value in TANGLE for root in roots_of(value)})


def answers(known_at=None):
    dates = ("2020-01-15", "2020-06-05", "2021-07-01", "2023-01-01")
    return {
        (symbol, date): terms_on(symbol, date, known_at) for symbol in SYMBOLS for date in dates
    }


def assert_in_step():
    everything = [parse(row.document) for row in Memo.objects.published()]
    for symbol in SYMBOLS:
        assert timelines()(symbol) == timeline(symbol, everything)


def test_shuffling_the_uploads_changes_no_answer():
    outcomes = []
    for seed in range(8):
        with transaction.atomic():
            for value in random.Random(seed).sample(TANGLE, len(TANGLE)):
                published(value)
                assert_in_step()
            outcomes.append(answers())
            transaction.set_rollback(True)
    assert outcomes[0]["BBB2", "2021-07-01"]["terms"]["legs"][0]["ticker"] == "DDD"
    assert all(outcome == outcomes[0] for outcome in outcomes)


@pytest.mark.parametrize("seed", range(3))
def test_an_answer_known_in_the_past_never_changes(seed):
    chance, seen = random.Random(seed), []
    for value in chance.sample(TANGLE, len(TANGLE)):
        published(value)
        row = chance.choice(Memo.objects.published().order_by("pk"))
        match chance.randrange(4):
            case 0:
                withdraw(row, "Mistaken", None)
            case 1:
                other = replace(chance.choice(TANGLE), number=row.number, symbols=(*row.symbols,))
                publish(drafted(other), None, correcting=True)
        assert_in_step()
        seen.append((timezone.now(), answers()))
    retirement = retire(SymbolStep.objects.first().symbol, day("2021-01-04"), "Expired", None)
    seen.append((timezone.now(), answers()))
    reinstate(retirement, None)
    assert answers() == seen[-2][1] != seen[-1][1]
    assert assert_stored_answers_are_right()
    for moment, then in chance.sample(seen[:-1], 3) + seen[-1:]:
        assert answers(moment) == then


def test_derived_rows_are_rebuilt_and_the_damage_counted():
    for value in TANGLE:
        published(value)
    before = answers()
    assert not any(rebuild_derived().values())
    SymbolStep.objects.filter(symbol="AAA").update(symbol="STRAY")
    Memo.objects.filter(number=1).update(listing="{}")
    for model in (Mention, Holding, SearchEntry, StoredAnswer, StoredEvent):
        model.objects.all().delete()
    assert all(rebuild_derived().values())
    assert (answers(), terms_on("STRAY", "2021-01-01")) == (before, None)
    assert not any(rebuild_derived().values())


def test_a_generated_archive_is_as_if_published_one_by_one():
    call_command("generate_memos", 300)
    assert Memo.objects.published().count() == 300
    assert not any(rebuild_derived().values())
    assert not SymbolStep.objects.filter(disputed=True).exists()
    with pytest.raises(CommandError, match="already holds"):
        call_command("generate_memos", 1)


def test_a_generated_archive_has_chains_in_order_of_date():
    memos = list(made_up_memos(1500, day("2026-01-05")))
    assert [each.date for each in memos] == sorted(each.date for each in memos)
    kinds = {kind for each in memos for kind in each.kinds}
    assert {Kind.CASH_IN_LIEU, Kind.FURTHER_ADJUSTMENT, Kind.SPLIT, Kind.MERGER} <= kinds
