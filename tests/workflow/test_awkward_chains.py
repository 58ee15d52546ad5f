"""Sequences of memos in which a stale or doubled figure could pass unnoticed."""

from decimal import Decimal

import pytest

from adjustments.calculator import calculate
from adjustments.describe import deliverable_text
from adjustments.events.compose import Plan
from adjustments.events.facts import read_facts
from adjustments.history.queries.lineage import between
from adjustments.osi import parse_contract
from adjustments.terms import Kind
from memos.store.history.timelines import timelines
from memos.store.queries.pending import all_pending
from memos.store.records.rows import value_of
from memos.workflow.drafting.composing import compose_draft
from memos.workflow.drafting.drafts import discard
from memos.workflow.drafting.knock_on import draft_knock_on
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish
from tests.support.actions import drafted, finalized, published, published_file, terms_on
from tests.support.values import cash_in_lieu, day, memo, series

pytestmark = pytest.mark.django_db


@pytest.fixture
def noble():
    return published_file("noble-adjustment")


def chevron(kind, facts, date):
    plan = Plan(day(date), day(date))
    return publish(compose_draft(read_facts(kind, "CVX", facts), ["CVX"], plan, None), None)


def applied(symbol):
    return [
        step.memo for step in between(timelines(), symbol, day("2000-01-01"), day("2030-01-01"))
    ]


def split(number, date, effective, **more):
    terms = series("ABC", "100 ABC", effective, contract_multiplier="4", strike_divisor="4")
    return memo(number, date, terms, **more)


def dividend(number, date, effective, amount, **more):
    return memo(number, date, series("ABC", "100 ABC", effective, strike_reduction=amount), **more)


def test_a_draft_composed_from_terms_that_have_since_changed_is_stopped(noble):
    finalized()
    causes = [
        chevron(Kind.SPLIT, "2 for 1", "2021-10-11"),
        chevron(Kind.SPECIAL_DIVIDEND, "$1", "2021-11-11"),
    ]
    first, second = (draft_knock_on(cause, "CVX1", None) for cause in causes)
    publish(first, None)
    with pytest.raises(ActionRefused):
        publish(second, None)
    discard(second, None)
    again = publish(draft_knock_on(causes[1], "CVX1", None), None)
    assert deliverable_text(value_of(again).series[0]) == "22 CVX + $88.39 cash"


def test_a_price_that_is_corrected_behind_a_composed_memo_flows_into_it(noble):
    wrong = finalized(CVX="27.96")
    publish(draft_knock_on(chevron(Kind.SPLIT, "2 for 1", "2021-10-11"), "CVX1", None), None)
    finalized(corrects=wrong)
    found = terms_on("CVX1", "2022-01-04")
    assert (found["status"], found["cautions"]) == ("in_force", [])
    assert [leg.get("amount") for leg in found["terms"]["legs"]] == [None, "66.39"]


def test_terms_carry_a_caution_until_a_knock_on_is_published(noble, client):
    finalized()
    cause = chevron(Kind.SPLIT, "2 for 1", "2021-10-11")
    assert terms_on("CVX1", "2021-10-08")["not_followed_up"] == []
    assert terms_on("CVX1", "2021-10-11")["not_followed_up"] == [cause.ref]
    assert "may be out of date" in client.get("/symbols/CVX1/").text
    assert "may be out of date" in client.get("/api/v1/contracts/CVX1220121C00007500/").text
    publish(draft_knock_on(cause, "CVX1", None), None)
    assert terms_on("CVX1", "2021-10-11")["not_followed_up"] == []


def test_a_split_moved_without_saying_so_is_a_conflict_and_not_two_splits():
    published(split(1, "2020-09-01", "2020-10-05"))
    published(split(2, "2020-09-20", "2020-10-12"))
    assert terms_on("ABC", "2020-11-02")["conflicts"] == ["1", "2"]


def test_a_split_postponed_on_its_day_happens_once():
    published(split(1, "2020-09-01", "2020-10-05"))
    published(split(2, "2020-10-05", None, anticipated=True, revision="update"))
    assert terms_on("ABC", "2020-10-06")["status"] == "upcoming"
    published(split(3, "2020-12-01", "2020-12-07"))
    assert applied("ABC") == ["3"]


def test_an_update_replaces_only_the_event_that_it_is_about():
    published(dividend(1, "2020-09-01", "2020-09-15", "1"))
    published(dividend(2, "2020-09-02", "2020-12-15", "2"))
    published(dividend(3, "2020-09-03", "2020-09-15", "1.10", revision="update", references=(1,)))
    assert applied("ABC") == ["3", "2"]


def test_a_late_update_does_not_quietly_reopen_settled_cash(noble):
    notice = finalized()
    published(
        memo(2, "2020-10-20", series("CVX1", "11 CVX + ~0.91 CVX", "2020-10-20"), revision="update")
    )
    assert terms_on("CVX1", "2020-10-21")["conflicts"] == ["2", notice.ref]
    assert all_pending(day("2020-11-02")) == []


def settlement(root):
    fixed = cash_in_lieu("CVX", "0.91", "72.96", "66.39", "2020-10-05", "2020-10-14")
    return memo(2, "2020-10-14", series(root, "11 CVX + $66.39", "2020-10-14"), cash_in_lieu=fixed)


def test_a_twin_left_out_of_a_settlement_is_settled_with_its_root(noble):
    draft = drafted(settlement("CVX1"))
    assert [each.code for each in review(draft).findings] == ["unchecked_price"]
    publish(draft, None)
    assert terms_on("1CVX1", "2020-10-14")["terms"]["legs"][1]["amount"] == "66.39"
    assert all_pending(day("2020-11-02")) == []


def test_a_root_takes_the_price_that_a_memo_gave_only_its_twin(noble):
    published(settlement("1CVX1"))
    with pytest.raises(ActionRefused, match=r"\$72.96"):
        finalized(CVX="80")
    assert finalized().symbols == ["CVX1"]


def cashed_out(number, date, expiry, effective="2020-10-05", **more):
    return memo(number, date, series("ABC", "$2140", effective, accelerated_to=day(expiry)), **more)


def test_an_update_that_is_silent_on_early_expiry_leaves_it():
    published(cashed_out(1, "2020-10-05", "2020-10-16"))
    published(cashed_out(2, "2020-10-06", None, revision="update"))
    assert terms_on("ABC", "2020-10-19")["status"] == "ended"


def test_the_latest_word_on_early_expiry_holds():
    published(cashed_out(1, "2020-10-05", "2020-10-16"))
    published(cashed_out(2, "2020-10-12", "2020-11-20", effective="2020-10-12"))
    assert [terms_on("ABC", date)["status"] for date in ("2020-10-26", "2020-11-23")] == [
        "in_force",
        "ended",
    ]


def test_a_contract_of_a_later_company_does_not_get_a_dead_one_s_terms():
    published(cashed_out(1, "2020-10-05", "2020-10-16"))
    done = calculate(
        timelines(), parse_contract("ABC281215C00010000"), day("2028-01-03"), {"ABC": Decimal(9)}
    )
    assert (done.status, done.valuation) == ("unknown", None)


def test_correcting_one_stage_flags_the_other():
    def stage(count, date, cash=""):
        return series("ABC1", f"100 ABC + {count} SPN{cash}", date)

    published(memo(1, "2020-10-01", stage(10, "2020-10-05", " + $5"), stage(10, "2020-10-06")))
    published(memo(2, "2020-10-07", stage(20, "2020-10-05", " + $5"), revision="correction"))
    assert terms_on("ABC1", "2020-10-06")["conflicts"] == ["1", "2"]


def test_a_spin_off_does_not_cancel_an_anticipated_merger():
    published(memo(1, "2020-10-01", series("ABC>XYZ1", "50 XYZ"), anticipated=True))
    published(memo(2, "2020-11-02", series("ABC>ABC1", "100 ABC + 10 SPN", "2020-11-03")))
    assert terms_on("XYZ1", "2020-12-01")["status"] == "upcoming"
