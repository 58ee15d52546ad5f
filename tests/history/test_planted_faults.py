"""The simulation can fail: each fault planted here gives answers that are wrong and silent."""

from dataclasses import replace
from functools import cache

import pytest

from adjustments import calculator
from adjustments.history import timeline
from adjustments.history.building import step_builder
from adjustments.history.matching import placement
from adjustments.history.statements import announcement_of
from adjustments.money import HUNDRED
from benchmarks.market.judge import in_memory, judge
from benchmarks.market.model.lives import simulate
from tests.history.test_simulation import COMPANIES, SEEDS


def every_memo_is_an_event(word, earlier, decision):
    return placement.Placement() if word.stages else PLACE(word, earlier, decision)


def multiplier_of_100(statement, before):
    return replace(statement.series, multiplier=statement.series.multiplier or HUNDRED), ()


def deaf_to(kind):
    def word(memo, root):
        heard = tuple(each for each in memo.directives if each.kind != kind)
        return announcement_of(replace(memo, directives=heard), root)

    return [
        (timeline, "announcement_of", word),
        (timeline, "announcement_by_citation", lambda *_: None),
    ]


PLACE = placement.place
FAULTS = {
    "an updated split is doubled": [(placement, "place", every_memo_is_an_event)],
    "a multiplier is lost": [(step_builder, "inherited", multiplier_of_100)],
    "a cancellation is ignored": deaf_to("call_off"),
    "a list of early expiries is ignored": deaf_to("expire"),
    "a twin is left behind": [
        (
            timeline,
            "announcement_of",
            lambda memo, root: announcement_of(memo, root) if root in memo.roots else None,
        )
    ],
    "a dead root lives on": [(calculator, "of_other_contracts", lambda *_: "")],
}
market = cache(lambda seed: simulate(seed, COMPANIES))


def silently_wrong():
    reports = (judge(market(seed), in_memory, 4000, seed=seed) for seed in SEEDS)
    return any(report.wrong[False, False] + report.wrong[False, True] for report in reports)


def test_with_no_fault_nothing_is_wrong():
    assert not silently_wrong()


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(monkeypatch, fault):
    for module, name, faulty in FAULTS[fault]:
        monkeypatch.setattr(module, name, faulty)
    assert silently_wrong()
