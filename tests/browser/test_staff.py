"""Staff at work in Chromium, on a site with real workers."""

import zipfile

from playwright.sync_api import expect

from tests.browser.steps import follow, open_menu, press, says, sign_in, upload
from tests.support import EXAMPLES, FAULTY

ONE_PERSON = "from memos.models import SiteSettings as S; S.objects.update(two_person_rule=False)"
A_WAITING_PRICE = """
from decimal import Decimal
from memos.web.screens import url_of
from memos.workflow.cash_in_lieu.notices import finalize
from tests.support.actions import day, published, staff
from tests.support.values import memo, series
waiting = series("QUOR>QUOR1", "12 QUOR + ~0.5 QUOR", "2018-10-05")
published(memo(98901, "2018-10-02", waiting))
print(url_of(finalize("QUOR1", {"QUOR": Decimal("27.96")}, day("2018-10-12"), staff("Preparer"))))
"""


def test_from_upload_to_the_public_notice(desk, running_site):
    upload(desk, running_site, EXAMPLES / "noble-adjustment.txt")
    press(desk, "Preview")
    follow_back = desk.get_by_role("link", name="Back to the draft")
    says(desk, "Chevron Corporation")
    follow_back.click()
    press(desk, "Publish")
    says(desk, "Published as memo 47677")

    desk.get_by_role("link", name="Pending cash").first.click()
    follow(desk, "Finalize CVX1")
    desk.get_by_label("Price of one CVX share").fill("72.96")
    desk.get_by_label("Date fixed").fill("2020-10-14")
    desk.get_by_label("Example price of CVX").fill("73.40")
    press(desk, "Preview the notice")
    says(desk, "0.91 × $72.96 = $66.39")
    desk.get_by_role("button", name="Confirm").dblclick()
    says(desk, "The notice is published as N-2020-0001")

    desk.context.clear_cookies()
    desk.goto(f"{running_site.url}/memos/47677/")
    says(desk, "These terms have since changed")
    desk.get_by_role("link", name="N-2020-0001").first.click()
    for words in ("$66.39", "1CVX1", "through October 13, 2020", "0.11 (73.40) + 0.6639 = 8.74"):
        says(desk, words)
    assert desk.goto(f"{running_site.url}/memos/N-2020-0002/").status == 404


def test_a_bulk_upload_is_reviewed_beside_its_sources(desk, running_site, tmp_path):
    with zipfile.ZipFile(tmp_path / "week.zip", "w") as archive:
        archive.write(EXAMPLES / "dividend-strike-reduction.txt", "clean.txt")
        archive.write(FAULTY / "cusip-check-digit.txt", "faulty.txt")
        archive.writestr("empty.txt", "")
    upload(desk, running_site, tmp_path / "week.zip", EXAMPLES / "dividend-strike-reduction.txt")
    says(desk, "Finished: 4 files")
    for count in ("1 new", "1 duplicate", "1 needs review", "1 refused"):
        says(desk, count)

    follow(desk, "week.zip/clean.txt")
    marked = desk.locator("#source mark")
    desk.get_by_label("Strike reduction").focus()
    expect(marked).to_contain_text("1.24")
    desk.get_by_role("heading", name="Series 1").click()
    desk.keyboard.press("c")
    says(desk, "Published as memo 90105")

    says(desk, "1 error stops publication")
    follow(desk, "Show in the source")
    expect(marked).to_contain_text("99101A207")
    follow(desk, "Go to the field")
    expect(desk.locator("[name='series.0.legs.0.cusip']")).to_be_focused()
    desk.get_by_text("Overrule", exact=True).click()
    desk.get_by_label("Reason").fill("The memo itself prints this CUSIP.")
    press(desk, "Record")
    says(desk, "No errors stop publication")


def test_a_memo_is_composed_and_then_corrected(desk, running_site):
    follow(desk, "Compose from an event")
    desk.get_by_label("Event").select_option(label="Reverse split")
    for label, text in {
        "Ticker": "USO",
        "Option symbol": "USO",
        "For each share": "1 for 8",
        "Effective date": "2020-04-29",
        "Date of the memo": "2020-04-22",
    }.items():
        desk.get_by_label(label, exact=True).fill(text)
    press(desk, "Write the draft")
    expect(desk.get_by_label("New symbol", exact=True)).to_have_value("USO1")
    desk.get_by_label("Number", exact=True).fill("46891")
    press(desk, "Save and check")
    press(desk, "Publish")
    says(desk, "12 USO + cash in lieu of 0.5 USO")

    press(desk, "Correct")
    desk.get_by_label("Effective date").fill("2020-04-30")
    press(desk, "Save and check")
    press(desk, "Publish correction")
    says(desk, "Version 2")
    desk.goto(f"{running_site.url}/memos/46891/versions/")
    expect(desk.locator("del").first).to_have_text("2020-04-29")
    expect(desk.locator("ins").first).to_have_text("2020-04-30")


def test_the_two_person_rule(page, running_site, request):
    site = running_site
    request.addfinalizer(lambda: site.python(ONE_PERSON))
    sign_in(page, site)
    open_menu(page, "Site settings")
    page.get_by_label("Two-person rule").check()
    press(page, "Save")

    sign_in(page, site, "first")
    upload(page, site, EXAMPLES / "whole-split-glued-text.txt")
    says(page, "Someone who has not edited this draft must approve it")
    publish, draft = page.get_by_role("button", name="Publish", exact=True), page.url
    expect(publish).to_have_count(0)

    def approve():
        sign_in(page, site, "second")
        page.goto(draft)
        press(page, "Approve")
        says(page, "Approved by second")
        sign_in(page, site, "first")
        page.goto(draft)

    approve()
    page.get_by_label("Issuer").fill("Another name")
    publish.click()
    says(page, "someone else must approve this draft")
    approve()
    publish.click()
    says(page, "Published as memo 90102")


def test_enter_in_the_reason_for_sending_back_approves_nothing(page, running_site):
    site = running_site
    sign_in(page, site, "first")
    page.goto(site.url + site.python(A_WAITING_PRICE))
    page.get_by_text("Send it back").click()
    page.get_by_label("Why").press_sequentially("A slip\nfor 72.96")
    press(page, "Send back")
    says(page, "Cancelled. By first: A slip for 72.96")
