"""A member values a book on expiration day, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import says
from tests.support.browser import violations
from tests.support.members import csv_rows

MEMOS = """
from tests.support.actions import published
from tests.support.members import adjusted
from tests.support.values import memo, series
adjusted(77101, "BKA", "100 BKA", "2023-06-01", strike_divisor="4", contract_multiplier="4")
adjusted(77102, "BKB>BKB1", "31 BKB + $482.50", "2023-03-01")
published(memo(77103, "2023-09-01", series("BKC>BKD1", "40 BKD"), anticipated=True))
"""
BOOK = """Position Statement for 00000001 on 5/1/23

Instrument,Qty,Days,Trade Price
BKA,,,
100 19 JAN 24 400 CALL,+1,263,20.00
100 15 SEP 23 400 CALL,+2,137,12.00
BKB,,,
31/100 (US$ 482.5) 15 SEP 23 6 PUT,-4,137,1.15
BKC,,,
100 19 JAN 24 25 CALL,+3,263,2.00
"""


@pytest.fixture(scope="module")
def site(running_site):
    running_site.python(MEMOS)
    return running_site


@pytest.mark.parametrize("width", [1360, 375])
def test_a_member_values_a_book_from_two_files(page, site, tmp_path, width):
    (book := tmp_path / "statement.csv").write_text(BOOK)
    (prices := tmp_path / "closes.csv").write_text("Ticker,Close\nBKA,100.01\nBKB,4.10\nELSE,9\n")
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{site.url}/positions/")
    page.get_by_label("A CSV or Excel file").set_input_files(book)
    page.get_by_label("Held at the close of").fill("2023-05-01")
    page.get_by_label("Bring them to").fill("2023-09-15")
    page.get_by_label("For new costs").fill("Trade Price")
    page.get_by_label("closing prices").set_input_files(prices)
    page.get_by_role("button", name="Show").click()

    expect(page.locator("h2").first).to_contain_text("Expiring on September 15, 2023")
    split, merged = page.get_by_role("region", name="Expiring on").locator("tbody tr").all()
    expect(split.locator("td")).to_contain_text(["230915C00100000", "8", "100.01", "Yes"])
    expect(merged.locator("td")).to_contain_text(["BKB1", "31 BKB + $482.50", "6.10", "No"])
    expect(page.get_by_role("region", name="Changed", exact=True)).to_contain_text("3.00")
    says(page, "There is no price for BKC.")
    page.get_by_role("link", name="Upcoming event").first.click()
    says(page, "Anticipated As proposed, contracts would deliver 40 BKD. Memo 77103")
    assert violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    with page.expect_download() as saved:
        page.get_by_role("button", name="Download as CSV").click()
    rows = [row for row in csv_rows(saved.value.path().read_text()) if row["new_symbol"]]
    assert [(row["new_cost"], row["automatic_exercise"]) for row in rows] == [
        *(("5.00", "true"), ("3.00", "true"), ("1.15", "false"), ("2.00", ""))
    ]
    page.get_by_label("Use the prices in closes.csv").uncheck()
    page.get_by_role("button", name="Show").click()
    expect(page.locator("h2").first).to_contain_text("Changed")
