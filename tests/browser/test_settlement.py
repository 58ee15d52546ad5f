"""From a fraction's price to what a member owes, in Chromium."""

from playwright.sync_api import expect

from tests.browser.steps import follow, press, says, upload

# Written for this test, with the figures of AstraZeneca's purchase of Alexion.
ALEXION = """#49014
Date: July 21, 2021
Subject: Alexion Pharmaceuticals, Inc. - Contract Adjustment
Option Symbol: 07/21/21 - ALXN remains ALXN
07/22/21 - ALXN becomes AZN1
Date: 07/21/21

Holders of Alexion (ALXN) approved its sale to AstraZeneca PLC (AZN) on May 11, 2021.

Contract Adjustment
Date: July 21, 2021
New Deliverable Per Contract: 1) 212 AstraZeneca PLC (AZN) American Depositary Shares
2) Cash in lieu of 0.43 fractional AZN American Depositary Shares
3) $6,000.00 Cash
CUSIP: AZN: 046353108

Delayed Settlement
The shares go through NSCC. OCC will delay settlement of the cash until the fraction has a price.
"""


def test_from_the_price_of_a_fraction_to_what_ten_assigned_calls_owe(desk, running_site, tmp_path):
    (file := tmp_path / "alexion.txt").write_text(ALEXION)
    upload(desk, running_site, file)
    expect(desk.get_by_label("Shareholders' vote")).to_have_value("2021-05-11")
    expect(desk.locator("[name='series.0.legs.2.delayed'] :checked")).to_have_text(
        "delayed (rules)"
    )
    press(desk, "Publish")
    desk.get_by_role("link", name="Pending cash").first.click()
    follow(desk, "Finalize AZN1")
    desk.get_by_label("Price of one AZN share").fill("57.00")
    desk.get_by_label("Date fixed").fill("2021-07-28")
    press(desk, "Preview the notice")
    press(desk, "Confirm")
    says(desk, "The notice is published as N-2021-")

    desk.context.clear_cookies()
    desk.goto(f"{running_site.url}/memos/49014/")
    expect(desk.get_by_role("heading", name="Delayed settlement")).to_be_visible()
    desk.get_by_role("link", name="N-2021-").first.click()
    says(desk, "$6,024.51 is now owed for each AZN1 contract")
    says(desk, "were booked under ALXN")
    desk.get_by_role("link", name="Work out what a file of exercises owes").click()
    rows = "contract,side,quantity,date\nALXN210820C00170000,assigned,10,2021-07-21"
    desk.get_by_label("Or paste them").fill(rows)
    desk.get_by_role("button", name="Show").click()
    says(desk, "you owe 2,120 AZN and $60,245.10 cash")

    desk.goto(f"{running_site.url}/symbols/AZN1/")
    desk.get_by_label("Strike").fill("170")
    desk.get_by_label("Side").select_option("assigned")
    desk.get_by_label("Quantity").fill("10")
    desk.get_by_label("Exercised on").fill("2021-07-21")
    desk.get_by_role("button", name="Work it out").click()
    cash = desk.get_by_role("row").filter(has_text="$60,245.10")
    expect(cash).to_contain_text("Pay")
    expect(cash).to_contain_text("released on July 28, 2021")
