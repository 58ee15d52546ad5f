"""A question on the desk, answered in Chromium."""

from playwright.sync_api import expect

from tests.browser.steps import follow, press, says, sign_in

MEMO = """#{number}
Date: {posted}
Subject: Quillon Trust - Cash Distribution
Option Symbol: QLLN
Quillon Trust (QLLN) pays a Special Cash Dividend of $0.75 per share.
Contract Adjustment
Effective Date: {effective}
Option Symbol: QLLN remains QLLN
Strike Prices: Strike prices will be reduced by 0.75
New Deliverable Per Contract: 100 Quillon Trust (QLLN) Common Shares
"""


def test_a_question_is_answered_and_the_answer_changed(page, running_site, tmp_path):
    days = {97201: ("03/01/2024", "03/14/2024"), 97202: ("03/08/2024", "04/15/2024")}
    for number, (posted, effective) in days.items():
        text = MEMO.format(number=number, posted=posted, effective=effective)
        (tmp_path / f"{number}.txt").write_text(text)
    running_site.run("import_memos", *tmp_path.glob("*.txt"), "--publish")
    public = f"{running_site.url}/symbols/QLLN/?as_of=2024-03-20"
    page.goto(public)
    says(page, "may or may not be about the same event")

    sign_in(page, running_site)
    says(page, "Is memo 97202 about the same event as memo 97201?")
    follow(page, "QLLN")
    expect(page.locator(".beside").first).to_contain_text("from April 15, 2024")
    same = page.locator("section", has=page.get_by_label("The same event as memo 97201"))
    expect(same).to_contain_text("No adjusted terms")
    page.get_by_label("The same event as memo 97201").check()
    press(page, "Record the answer")
    expect(page.locator("#content")).not_to_contain_text("Is memo 97202")
    page.goto(public)
    says(page, "No adjusted terms apply to QLLN on this date")
    says(page, "Staff decided that it tells of the same event as memo 97201")

    page.goto(f"{running_site.url}/admin/memos/decision/")
    follow(page, "For QLLN, memo 97202 is about the same event as memo 97201")
    page.get_by_label("Another event").check()
    page.get_by_label("How you know").fill("The company paid both")
    press(page, "Record the answer")
    page.goto(public)
    says(page, "Reduced by $0.75")
    says(page, "From memo 97201")
