"""Text that the site wrote follows the figures, and a memo can be composed again."""

from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.events.facts import facts_text, read_facts
from adjustments.terms import Kind
from memos.store.queries.upcoming import disputes
from memos.store.records.rows import value_of
from memos.workflow.cash_in_lieu.notice_text import write_notice
from memos.workflow.drafting.drafts import create_draft, save_draft, start_correction
from memos.workflow.drafting.review import review
from memos.workflow.publishing import publish
from tests.support.actions import composed, published_file, terms_on
from tests.support.members import adjusted
from tests.support.values import cash_in_lieu, day, legs

pytestmark = pytest.mark.django_db


def edited(draft, background=None, **changes):
    """The draft, saved with these changes to each of its series."""
    value = value_of(draft)
    series = tuple(replace(each, **changes) for each in value.series)
    text = background or value.background
    return save_draft(draft, replace(value, series=series, background=text), None)


def with_cash(draft, amount):
    *others, cash = value_of(draft).series[0].legs
    return (*others, replace(cash, amount=Decimal(amount)))


@pytest.fixture
def merger():
    return composed("MERGER", "ABC", "0.5 XYZ plus $3.25", "2021-03-01")


@pytest.mark.parametrize("as_correction", [False, True])
def test_a_composed_memos_text_follows_its_cash(merger, as_correction):
    draft = start_correction(publish(merger, None), None) if as_correction else merger
    text = publish(edited(draft, legs=with_cash(draft, "352.00")), None).background
    assert "50 XYZ and $352.00 cash" in text
    assert "325" not in text
    assert "3.25" not in text


def test_a_new_date_or_symbol_keeps_what_each_share_becomes(merger):
    text = edited(merger, symbol="XYZ7", effective_date=day("2021-03-02")).background
    assert "From March 2, 2021, each share of ABC becomes 0.5 XYZ and $3.25 in cash." in text
    assert "ABC becomes XYZ7" in text


def test_what_staff_add_is_kept_and_a_stale_amount_in_it_is_warned_of(merger):
    own = "Branches: the $325.00 is gross."
    draft = edited(merger, f"{merger.background}\n\n{own}")
    assert review(draft).findings == []
    draft = edited(draft, legs=with_cash(draft, "352.00"))
    assert "$352.00 cash" in draft.background
    assert draft.background.endswith(own)
    assert [each.code for each in review(draft).findings] == ["stray_amount"]


def test_a_sentence_added_to_the_sites_paragraph_does_not_keep_its_old_figures(merger):
    draft = edited(merger, f"{merger.background} Call the desk.", legs=legs("55 XYZ + $325.00"))
    assert "55 XYZ" in draft.background
    assert "50" not in draft.background
    assert draft.background.endswith("do not change.\n\nCall the desk.")
    assert "facts" not in draft.facts


def test_a_reworded_sentence_with_an_old_count_is_warned_of(merger):
    reworded = merger.background.replace("One contract delivers", "Each gives")
    [finding] = review(edited(merger, reworded, legs=legs("55 XYZ + $325.00"))).findings
    assert finding.message.startswith("Text that staff wrote gives 50,")


def test_a_notices_draft_reads_as_if_its_new_price_had_been_entered():
    published_file("noble-adjustment")
    wrong, right = (
        write_notice("CVX1", {"CVX": Decimal(price)}, day("2020-10-14"))
        for price in ("27.96", "72.96")
    )
    draft = create_draft(wrong, None, origin="composed")
    fixed = cash_in_lieu("CVX", "0.91", "72.96", "66.39")
    series = tuple(replace(each, legs=with_cash(draft, "66.39")) for each in wrong.series)
    value = replace(
        wrong, series=series, cash_in_lieu=replace(wrong.cash_in_lieu, prices=fixed.prices)
    )
    saved = publish(save_draft(draft, value, None), None)
    assert saved.background == right.background
    assert saved.as_published().series[0].example == right.series[0].example


def test_a_notice_whose_figures_are_half_typed_gives_no_old_ones():
    published_file("noble-adjustment")
    notice = write_notice("CVX1", {"CVX": Decimal("72.96")}, day("2020-10-14"))
    draft = create_draft(notice, None, origin="composed")
    draft = save_draft(draft, replace(notice, cash_in_lieu=None), None)
    assert "72.96" not in draft.background
    assert (
        save_draft(draft, replace(notice, background=draft.background), None).background
        == notice.background
    )


def test_composing_an_event_in_conflict_again_corrects_its_memo_and_keeps_the_root():
    first = adjusted(1, "ABC>ABC1", "50 ABC", "2021-01-04")
    made = publish(composed("MERGER", "ABC", "2 XYZ", "2021-03-01", "ABC1"), None)
    publish(edited(start_correction(first, None), legs=legs("60 ABC")), None)
    assert disputes()
    again = publish(composed("MERGER", "ABC", "2 XYZ", "2021-03-01", "ABC1"), None)
    assert (again.ref, again.version, again.source) == (made.ref, 2, "composed")
    assert terms_on("XYZ1", "2021-03-01")["terms"]["legs"][0]["quantity"] == "120"
    assert not disputes()


@pytest.mark.parametrize(
    ("kind", "typed"),
    [
        (Kind.MERGER, "2.1243 AstraZeneca PLC (AZN) CUSIP 046353108 plus $60.00 a share"),
        (Kind.CASH_MERGER, "$21.40 and $0.10"),
        (Kind.SPLIT, "3 for 2"),
        (Kind.REVERSE_SPLIT, "1 for 3, rounded up"),
        (Kind.STOCK_DIVIDEND, "2.5%"),
        (Kind.SPECIAL_DIVIDEND, "about $0.48"),
        (Kind.SPIN_OFF, "0.10 CHUBA and 1 WLO for 3"),
        (Kind.SYMBOL_CHANGE, "SIVBQ"),
        (Kind.CANCELLATION, ""),
    ],
)
def test_the_facts_that_are_kept_read_back_as_the_same_event(kind, typed):
    event = read_facts(kind, "ABC", typed)
    assert read_facts(kind, "ABC", facts_text(event)) == event
