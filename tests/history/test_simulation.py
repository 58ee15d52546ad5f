"""The site against a made-up market that keeps its own record of what each contract delivers."""

import subprocess
import sys
from pathlib import Path

import pytest

from adjustments.findings import errors_in
from benchmarks.market.database import in_database
from benchmarks.market.judge import in_memory, judge
from benchmarks.market.model.actions import KINDS
from benchmarks.market.model.lives import simulate
from benchmarks.market.model.wording import ROLES
from memos.reading.parse import read_text
from memos.store.rebuild import rebuild_derived
from tests.support.stored_answers import assert_stored_answers_are_right

# Publishing is what takes the time, so these are small markets that between them hold everything.
SEEDS, SEED_WITH_GAPS, COMPANIES, ANSWERS = (98, 128), 59, 2, 5000
TRAITS = {
    *KINDS,
    *ROLES,
    *("adjustment", "lapse", "equal dividend", "settlement", "one of two fractions"),
    *("consolidation", "consolidation in prose", "monthly list", "expiry stated"),
    *("multiplier not 100 unchanged", "twin left out", "symbol a day later", "dotted ticker"),
    *("rounded up", "flex consolidation"),
    *("citing", "not citing", "marked", "unmarked"),
}


@pytest.mark.parametrize("seed", SEEDS)
def test_with_every_memo_no_answer_is_wrong(db, seed):
    report = judge(simulate(seed, COMPANIES), in_database, ANSWERS, seed=seed)
    shown = f"{report}\n{report.details(5)}"
    assert not report.drafts, shown
    assert not report.wrong, shown
    assert report.questions < 0.02 * report.memos, shown
    assert not any(rebuild_derived().values()), "Publishing left a timeline stale"
    assert assert_stored_answers_are_right() > 500


def test_every_gap_that_a_memo_reveals_is_told(db):
    # A twentieth of so few memos would leave hardly a gap.
    report = judge(simulate(SEED_WITH_GAPS, COMPANIES), in_database, ANSWERS, missing=0.15)
    shown = f"{report}\n{report.details(5)}"
    assert not report.silent_revealed, shown
    assert report.wrong[True, True], "No gap was revealed, so this seed tests nothing."
    assert not any(rebuild_derived().values()), "Publishing left a timeline stale"
    assert assert_stored_answers_are_right() > 1000


def test_the_seeds_hold_every_kind_of_event_and_memo():
    markets = [simulate(seed, COMPANIES) for seed in SEEDS]
    assert not TRAITS.difference(*(paper.traits for each in markets for paper in each.papers))
    contracts = [contract for each in markets for contract in each.contracts]
    assert any(contract.prefix for contract in contracts)
    assert any(contract.inherits_root for contract in contracts)
    steps = {state.step for contract in contracts for state in contract.states if state.step}
    born = [step.new for step in steps if step.old != step.new and step.new[-1].isdigit()]
    assert len(set(born)) < len(born), "No adjusted root is used twice."


@pytest.mark.parametrize("seed", range(4))
def test_unrelated_remarks_change_no_answer(seed):
    texts = [
        {paper.number: paper.text for paper in simulate(seed, COMPANIES, remarks).papers}
        for remarks in (False, True)
    ]
    assert texts[0].keys() == texts[1].keys()
    assert sum(texts[0][number] != text for number, text in texts[1].items()) > 10
    plain, remarked = (in_memory(each, lambda *_: False) for each in texts)
    assert (remarked.drafts, remarked.questions) == (plain.drafts, plain.questions)
    for root in {root for text in texts[0].values() for root in read_text(text).memo.roots}:
        assert remarked.timeline_of(root) == plain.timeline_of(root), root


def test_memos_with_a_deliverable_read_without_error():
    for paper in simulate(1, COMPANIES).papers:
        if "New Deliverable" in paper.text:
            assert not errors_in(read_text(paper.text).findings), paper.text


def test_a_seed_always_gives_the_same_memos():
    assert simulate(1, COMPANIES).papers == simulate(1, COMPANIES).papers


def test_the_model_imports_nothing_of_the_product():
    code = (
        "import sys, benchmarks.market.model.lives, benchmarks.market.model.gaps\n"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    top = Path(__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=top, text=True).split()
    assert "benchmarks" in loaded
    assert not {"adjustments", "memos", "occsite", "django"}.intersection(loaded)
