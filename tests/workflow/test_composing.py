import pytest

from adjustments.describe import deliverable_text
from adjustments.events.compose import Plan
from adjustments.events.facts import read_facts
from adjustments.terms import Kind
from memos.store.records.rows import value_of
from memos.workflow.drafting.composing import compose_draft, confirm_anticipated
from memos.workflow.drafting.knock_on import draft_knock_on, knock_ons
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish
from tests.support.actions import finalized, published, published_file, terms_on
from tests.support.values import day, memo, series

pytestmark = pytest.mark.django_db
PLAN = Plan(day("2022-03-01"), day("2022-03-02"))


def composed(root, ticker, kind, facts):
    return compose_draft(read_facts(kind, ticker, facts), [root], PLAN, None)


def outline(draft):
    return [(*one.roots, deliverable_text(one)) for one in value_of(draft).series]


@pytest.fixture
def chevron():
    published_file("noble-adjustment")
    finalized()


def test_a_suggestion_avoids_roots_that_are_published_or_drafted(chevron):
    assert outline(composed("HES", "HES", Kind.MERGER, "1 CVX"))[0][1] == "CVX2"
    assert outline(composed("PDCE", "PDCE", Kind.MERGER, "2 CVX"))[0][1] == "CVX3"


def test_an_adjusted_root_with_no_terms_is_not_taken_for_100_shares():
    with pytest.raises(ActionRefused, match="No terms are in force for ABC1"):
        composed("ABC1", "ABC", Kind.SPLIT, "2 for 1")


def test_a_knock_on_is_listed_drafted_and_then_gone(chevron):
    cause = publish(composed("CVX", "CVX", Kind.SPLIT, "3 for 1"), None)
    assert [(each.root, each.draft) for each in knock_ons([cause])] == [("CVX1", None)]
    draft = draft_knock_on(cause, "CVX1", None)
    assert draft_knock_on(cause, "CVX1", None) == draft
    assert outline(draft) == [(root, "33 CVX + $66.39 cash") for root in ("CVX1", "1CVX1")]
    publish(draft, None)
    assert knock_ons([cause]) == []


def test_a_dividend_taken_off_standard_strikes_is_cash_in_a_mixed_deliverable(chevron):
    cause = publish(composed("CVX", "CVX", Kind.SPECIAL_DIVIDEND, "$2.00"), None)
    assert outline(draft_knock_on(cause, "CVX1", None))[0] == ("CVX1", "11 CVX + $88.39 cash")


def rounding_split(story):
    terms = series("CVX>CVX2", "34 CVX", "2022-03-02")
    return published(memo(9, "2022-03-01", terms, background=story, kinds=(Kind.REVERSE_SPLIT,)))


def test_a_knock_on_rounds_up_as_its_cause_does(chevron):
    cause = rounding_split("A 1-for-3 reverse split. Fractional shares will be rounded up.")
    draft = draft_knock_on(cause, "CVX1", None)
    assert outline(draft)[0] == ("CVX1", "4 CVX + $66.39 cash")
    publish(draft, None)
    assert [terms_on("CVX1", on)["cautions"] for on in ("2021-06-01", "2022-03-02")] == [[], []]


@pytest.mark.parametrize("story", ["Fractional shares will be rounded up.", "A 1-for-3 split."])
def test_a_knock_on_is_not_worked_out_from_a_rounded_count(chevron, story):
    with pytest.raises(ActionRefused, match="may have been rounded"):
        draft_knock_on(rounding_split(story), "CVX1", None)


def test_a_knock_on_leaves_a_pending_fraction_as_it_is_and_raises_no_doubt():
    published_file("noble-adjustment")
    cause = publish(composed("CVX", "CVX", Kind.SPLIT, "3 for 1"), None)
    draft = publish(draft_knock_on(cause, "CVX1", None), None)
    assert outline(draft)[0] == ("CVX1", "33 CVX + cash in lieu of 0.91 CVX")
    assert [terms_on("CVX1", on)["cautions"] for on in ("2021-06-01", "2022-03-02")] == [[], []]


def test_a_rename_reaches_deliverables_by_itself(chevron):
    cause = publish(
        composed("CVX", "CVX", Kind.SYMBOL_CHANGE, "Chevron (CHV) CUSIP 166764100"), None
    )
    assert terms_on("CVX1", "2022-03-01")["terms"]["legs"][0]["ticker"] == "CVX"
    assert terms_on("CVX1", "2022-03-02")["terms"]["legs"][0]["ticker"] == "CHV"
    assert knock_ons([cause]) == []


def test_an_anticipated_memo_with_no_symbol_is_given_one_or_gets_a_suggestion():
    proposed = published_file("anticipated-symbol-undecided")
    plan = Plan(day("2022-07-01"), day("2022-07-05"))
    assert confirm_anticipated(proposed, plan, None).series.first().symbol == "OSSP1"
    publish(
        confirm_anticipated(proposed, Plan(plan.date, plan.effective_date, symbol="OSSP2"), None),
        None,
    )
    found = terms_on("WHTP", "2022-07-05")
    assert (found["successor"], found["upcoming"]) == ("OSSP2", [])


def test_only_an_anticipated_memo_can_be_confirmed():
    with pytest.raises(ActionRefused, match="anticipated"):
        confirm_anticipated(
            published(memo(1, "2022-03-01", series("A", "1 A", "2022-03-01"))), PLAN, None
        )
