"""What is published is what was shown; an adoption and its undo; a leg found by its CUSIP."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import follow, open_menu, press, says, sign_in
from tests.support import ROOT
from tests.support.reports import report
from tests.support.site import new_site

IMPORTS = """
from dataclasses import replace
from decimal import Decimal
from memos.models import SiteSettings
from memos.web.screens import url_of
from tests.support.actions import *
from tests.support.values import memo, series
"""
PENDING = (
    "published(memo({0}, '2018-10-02', series('{1}>{1}1', '12 {1} + ~0.5 {1}', '2018-10-05')))"
)
SPIN_OFF = """
terms = series("QALL>QALL1", "100 QALL + 5 QNEW", "2021-03-01")
own, new = terms.legs
shares = (("QALL", Decimal(90)), ("QNEW", Decimal(10)))
terms = replace(terms, legs=(own, replace(new, cusip="084670702")), allocations=shares)
print(url_of(drafted(memo(98711, "2021-02-26", terms))))
"""


@pytest.fixture
def new(tmp_path, migrated):
    """A site of the test's own, on its first day."""
    with new_site(tmp_path, like=migrated) as made:
        yield made.start()


def price(page, site, root, figure):
    page.goto(f"{site.url}/admin/memos/pendingcashinlieu/{root}1/")
    page.get_by_label(f"Price of one {root} share").fill(figure)
    page.get_by_label("Date fixed").fill("2018-10-12")
    press(page, "Preview the notice")


def public_page(page):
    press(page, "Publish")
    follow(page, "Public page")
    return page.locator("main")


def test_a_composed_memos_text_follows_an_edited_figure(desk):
    follow(desk, "Compose from an event")
    desk.get_by_label("Ticker").fill("QCMP")
    desk.get_by_label("Option symbol").fill("QCMP")
    desk.get_by_label("For each share").fill("0.5 QBUY plus $3.25")
    desk.get_by_label("Effective date").fill("2021-03-01")
    press(desk, "Write the draft")
    desk.locator("[name='series.0.legs.1.size']").fill("352.00")
    press(desk, "Save and check")
    page = public_page(desk)
    expect(page).to_contain_text("One contract delivers 50 QBUY and $352.00 cash.")
    expect(page).not_to_contain_text("325")


def test_a_notices_text_follows_an_edited_price(desk, running_site):
    running_site.python(IMPORTS + PENDING.format(98712, "QNOT"))
    price(desk, running_site, "QNOT", "650.00")
    press(desk, "Edit it as a draft instead")
    desk.locator("[name='cash_in_lieu.prices.0.price']").fill("704.00")
    desk.locator("[name='cash_in_lieu.prices.0.amount']").fill("352.00")
    desk.locator("[name='series.0.legs.1.size']").fill("352.00")
    press(desk, "Save and check")
    page = public_page(desk)
    expect(page).to_contain_text("0.5 x $704.00 = $352.00 a contract")
    expect(page).not_to_contain_text("325")
    expect(page).not_to_contain_text("650")


def test_a_changed_allocation_is_shown_before_it_is_published_and_its_leg_is_found(
    desk, running_site
):
    desk.goto(running_site.url + running_site.python(IMPORTS + SPIN_OFF))
    effect = desk.locator("#effect")
    expect(effect).to_contain_text("90% to QALL and 10% to QNEW")
    desk.locator("[name='series.0.allocations.0.percent']").fill("10")
    desk.locator("[name='series.0.allocations.1.percent']").fill("90")
    expect(effect.get_by_text("This is the effect of the saved draft")).to_be_visible()
    press(desk, "Publish")
    says(desk, "has gone no further")
    expect(effect).to_contain_text("10% to QALL and 90% to QNEW")
    # No answer changes with this one.
    desk.get_by_label("Subject").fill("Quallon - Spin-off")
    press(desk, "Publish")
    says(desk, "Subject is now Quallon - Spin-off.")
    press(desk, "Publish")
    says(desk, "Published as memo 98711")

    open_menu(desk, "Deliverable legs")
    desk.get_by_role("searchbox").fill("084670702")
    press(desk, "Search")
    expect(desk.locator("#result_list tbody tr")).to_have_count(1)
    follow(desk, "5 QNEW")
    follow(desk, "The whole series")
    says(desk, "90% to QNEW")
    press(desk, "Correct memo 98711")
    says(desk, "This will replace version 1")


def test_a_price_says_that_it_is_unchecked_and_its_correction_is_held_against_it(
    desk, running_site
):
    running_site.python(IMPORTS + PENDING.format(98713, "QUNC"))
    price(desk, running_site, "QUNC", "999999999999999")
    unchecked = desk.locator("#unchecked")
    expect(unchecked).to_contain_text("is unchecked")
    expect(unchecked).to_contain_text("underlying price of QUNC1 $124,999,999,999,999.88")
    price(desk, running_site, "QUNC", "20.00")
    press(desk, "Confirm")
    follow(desk, "Correct the price")
    desk.get_by_label("Price of one QUNC share").fill("200.00")
    press(desk, "Preview the notice")
    expect(desk.locator("#odd")).to_contain_text("far from the price that it replaces")
    press(desk, "Confirm")
    says(desk, "This price is stopped")


def test_whoever_overrules_is_an_author_and_the_last_approver_is_warned_first(page, new):
    faulty = ROOT / "examples" / "faulty" / "cusip-check-digit.txt"
    setup = f"require_two_people(); staff('Approver'); print(url_of(uploaded(Path('{faulty}'))))"
    draft = new.url + new.python(f"{IMPORTS}from pathlib import Path\n{setup}")
    sign_in(page, new, "approver")
    page.goto(draft)
    page.get_by_text("Overrule", exact=True).click()
    page.get_by_label("Reason, which").fill("So printed")
    press(page, "Record")
    says(page, "No errors stop publication")
    expect(page.get_by_role("button", name="Publish", exact=True)).to_have_count(0)

    sign_in(page, new)
    page.goto(draft)
    says(page, "You are the only approver who has not worked on this draft")
    page.get_by_label("Issuer").fill("Another name")
    press(page, "Save and check")
    says(page, "Nothing is saved yet")
    page.get_by_label("Save my changes anyway").check()
    press(page, "Save and check")
    says(page, "Nobody can publish it until another is added")


def test_a_new_site_adopts_occs_report_and_undoes_that(page, new, tmp_path):
    def terms():
        return page.request.get(f"{new.url}/api/v1/terms/QADO1/?as_of=2021-09-08")

    (path := tmp_path / "report.txt").write_bytes(
        report("2021-09-08", {"QADO1": "12 QADO + $8.50", "QCUT1": "5 QCUT + ..."})
    )
    sign_in(page, new)
    follow(page, "Or start from OCC's report")
    page.get_by_label("Files").set_input_files(path)
    press(page, "Load")
    follow(page, "Adopt it…")
    expect(page.get_by_role("cell", name="12 QADO + $8.50 cash", exact=True)).to_be_visible()
    says(page, "QCUT1 is left out")
    assert terms().status == 404
    press(page, "Adopt")
    says(page, "is adopted")
    assert [each["code"] for each in terms().json()["cautions"]] == ["assumed"]
    follow(page, "Undo the adoption…")
    page.get_by_label("Reason").fill("A trial")
    press(page, "Undo the adoption")
    says(page, "are withdrawn")
    assert terms().status == 404


def test_typing_survives_an_expired_sign_in_and_a_cash_mergers_leg_starts_as_cash(
    desk, running_site
):
    follow(desk, "Type a memo")
    desk.get_by_label("Show the fields for").select_option("cash")
    expect(desk.locator("[name='series.0.legs.0.kind']")).to_have_value("cash")
    desk.get_by_label("Old symbol").fill("QCSH")
    desk.locator("[name='series.0.legs.0.size']").fill("2140")
    desk.context.clear_cookies(name="sessionid")
    press(desk, "Save and check")
    desk.fill("[name=username]", "admin")
    desk.fill("[name=password]", running_site.password)
    press(desk, "Sign in")
    press(desk, "Continue")
    says(desk, "The draft is saved")
    expect(desk.get_by_label("Old symbol")).to_have_value("QCSH")
