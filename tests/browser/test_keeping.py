"""What a member has worked out survives printing, and a change of date."""

import pypdfium2
from playwright.sync_api import expect

MEMO = """
from decimal import Decimal
from tests.support.members import adjusted
strikes = tuple((Decimal(2 * n), Decimal(n)) for n in range(101, 131))
terms = {"contract_multiplier": "2", "strike_divisor": "2", "strikes": strikes}
adjusted(82001, "PRNT", "100 PRNT", "2021-01-04", **terms)
"""


def test_the_calculator_and_the_strike_table(page, running_site):
    running_site.python(MEMO)
    page.goto(f"{running_site.url}/symbols/PRNT/?right=call&strike=110&price:PRNT=117.35")
    page.get_by_label("Terms as of").fill("2021-02-01")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_text("as of February 1, 2021")).to_be_visible()
    expect(page.get_by_text("In the money by $735.00")).to_be_visible()
    expect(page.get_by_text("260 →")).to_be_hidden()
    with pypdfium2.PdfDocument(page.pdf()) as sheets:
        printed = " ".join(
            word for x in sheets for word in x.get_textpage().get_text_bounded().split()
        )
    assert ("260 → 130" in printed, "with PRNT at $117.35" in printed) == (True, True)
