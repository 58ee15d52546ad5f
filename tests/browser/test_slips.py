"""Each slip that new staff make: it is stopped, or undone with the public answers as they were."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import follow, press, says, upload
from tests.reading.documents import pdf
from tests.support.browser import violations

MEMO = """#{number}
Date: October 2, 2018
Subject: {name}, Inc. - Reverse Split
Option Symbol: {root}
New Symbol: {root}1
Contract Adjustment
Effective Date: October 5, 2018
Option Symbol: {root} changes to {root}1
New Deliverable Per Contract: 1) 12 {name}, Inc. ({root}) Common Shares
2) Cash in lieu of 0.5 fractional {root} shares
"""


@pytest.fixture
def bring(desk, running_site, tmp_path):
    """Upload a company's memo, which leaves its draft open."""

    def uploaded(number, name, kind="txt"):
        text = MEMO.format(number=number, name=name, root=name[:4].upper())
        (path := tmp_path / f"{number}.{kind}").write_bytes(
            pdf(text) if kind == "pdf" else text.encode()
        )
        upload(desk, running_site, path)
        return path

    return uploaded


@pytest.fixture
def terms(desk, running_site):
    def of(symbol):
        return desk.request.get(
            f"{running_site.url}/api/v1/terms/{symbol}/?as_of=2018-10-20"
        ).json()

    return of


def publish(page, button="Publish"):
    press(page, button)
    says(page, "Published as memo")


def change(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    press(page, "Save and check")


def confirm(page, button):
    page.get_by_label("Reason").fill("A slip")
    press(page, button)
    expect(page.locator(".messagelist .success")).to_be_visible()


def test_a_slipped_price_is_stopped_and_once_corrected_never_returns(
    desk, bring, terms, running_site
):
    bring(98101, "Vantry")
    publish(desk)
    pending = terms("VANT1")["terms"]
    desk.goto(f"{running_site.url}/admin/memos/pendingcashinlieu/VANT1/")
    desk.get_by_label("Price of one VANT share").fill("729.60")
    desk.get_by_label("Example price of VANT").fill("73.40")
    desk.get_by_label("Date fixed").fill("2024-10-12")
    press(desk, "Preview the notice")
    says(desk, "closed on Saturday")
    says(desk, "2,199 days after the adjustment")
    press(desk, "Confirm")
    expect(desk.get_by_role("alert")).to_contain_text(
        "$729.60, is far from its example price, $73.40"
    )

    desk.get_by_label("Date fixed").fill("2018-10-15")
    press(desk, "Preview the notice")
    desk.get_by_label("say how you know").fill("I am sure")
    press(desk, "Confirm")
    follow(desk, "Correct the price")
    says(desk, "The notice has $729.60")
    expect(desk.get_by_label("Date fixed")).to_have_value("2018-10-15")
    desk.get_by_label("Price of one VANT share").fill("72.96")
    press(desk, "Preview the notice")
    press(desk, "Confirm")

    follow(desk, "Take back")
    says(desk, "replaced as wrong, so it is withdrawn too")
    says(desk, "will be pending again")
    assert [each["id"] for each in violations(desk) if each["impact"] != "minor"] == []
    confirm(desk, "Take it back")
    assert terms("VANT1")["terms"] == pending


def test_an_unsaved_change_is_shown_first_and_a_bad_correction_is_undone(desk, bring, terms):
    bring(98201, "Wexley", "pdf")
    assert (
        desk.get_by_alt_text("Page 1").evaluate("i => i.decode().then(() => i.naturalWidth)") > 900
    )
    desk.get_by_label("Effective date").fill("2018-10-06")
    with desk.expect_event("dialog") as asked:
        desk.once("dialog", lambda dialog: dialog.dismiss())
        desk.get_by_role("link", name="Desk", exact=True).click(no_wait_after=True)
    assert asked.value.type == "beforeunload"
    press(desk, "Publish")
    says(desk, "has gone no further")
    says(desk, "was read as October 5, 2018 and is now October 6, 2018")
    publish(desk)
    right = terms("WEXL1")

    press(desk, "Correct")
    change(desk, "Effective date", "2018-11-06")
    publish(desk, "Publish correction")
    assert terms("WEXL1") != right
    follow(desk, "Restore version 1")
    confirm(desk, "Restore")
    assert terms("WEXL1") == right
    follow(desk, "Public page")
    says(desk, "Staff changed these from the file")
    expect(desk.locator("main")).not_to_contain_text("Terms as issued")


def test_a_wrong_number_is_stopped_or_put_right(desk, bring, terms, running_site):
    bring(98301, "Yarrow")
    publish(desk)
    first = terms("YARR1")
    file = bring(98302, "Zennor")
    change(desk, "Number", "98301")
    press(desk, "Publish correction")
    says(desk, "An error stops publication")
    says(desk, "which is about Yarrow, Inc.")
    assert terms("YARR1") == first

    change(desk, "Number", "98303")
    publish(desk)
    upload(desk, running_site, file)
    says(desk, "Already published")
    follow(desk, "Change its number")
    desk.get_by_label("Right number").fill("98302")
    press(desk, "Show the effect")
    confirm(desk, "Change the number")
    assert terms("ZENN1")["memo"] == "98302"
    bring(98303, "Ulver")
    publish(desk)


def test_a_withdrawal_and_a_retirement_are_seen_first_and_undone(desk, bring, terms, running_site):
    bring(98401, "Tarsk")
    publish(desk)
    before = terms("TARS1")
    follow(desk, "Withdraw")
    for words in ("Tarsk, Inc.", "Its contracts trade as TARS1", "could no longer be priced"):
        says(desk, words)
    confirm(desk, "Withdraw")
    follow(desk, "Reinstate")
    confirm(desk, "Reinstate")
    assert terms("TARS1") == before

    desk.goto(f"{running_site.url}/admin/memos/retirement/add/?symbol=TARS1&date=2018-10-19")
    press(desk, "Show the effect")
    says(desk, "Cash in lieu is pending for TARS1")
    confirm(desk, "Retire")
    follow(desk, "Undo it")
    confirm(desk, "Undo")
    assert terms("TARS1") == before


def test_the_typing_form_shows_what_the_kind_needs_and_saves_once(desk, running_site):
    follow(desk, "Type a memo")
    controls = desk.locator("#editor :is(input, select, textarea):visible")
    assert controls.count() < 20
    expect(desk.get_by_label("Strike divisor")).to_be_hidden()
    desk.get_by_label("Show the fields for").select_option("strikes")
    expect(desk.get_by_label("Strike divisor")).to_be_visible()
    desk.get_by_label("Subject").fill("Typed with a double click")
    desk.get_by_role("button", name="Save and check").dblclick(delay=30)
    says(desk, "stops publication")
    desk.goto(f"{running_site.url}/admin/memos/memo/?q=double+click")
    expect(desk.get_by_role("link", name="Typed with a double click")).to_have_count(1)
