import pytest
from playwright.sync_api import expect

from tests.support.browser import violations
from tests.support.site import wait_for


def check(page):
    assert [each["id"] for each in violations(page)] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize("width", [1360, 360])
def test_signing_up_and_leaving_pass_axe(running_site, page, width):
    address, folder = f"ann{width}@example.org", running_site.folder / "data" / "mail"
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{running_site.url}/alerts/?symbols=CVX1 <b>")
    check(page)
    page.get_by_label("Email address").fill(address)
    page.get_by_role("button", name="Send me a link").click()
    expect(page.get_by_role("alert")).to_contain_text("“<B>” is not a root")
    check(page)
    page.get_by_label("to watch").fill("cvx1")
    page.get_by_label("How often").select_option(index=1)
    page.get_by_role("button", name="Send me a link").click()
    expect(page.get_by_role("heading", name="Check your mail")).to_be_visible()
    check(page)

    def links():
        mails = [text for file in folder.glob("*") if address in (text := file.read_text())]
        return [word for text in mails for word in text.split() if "/alerts/confirm/" in word]

    page.goto(wait_for(links, "the mail")[0])
    check(page)
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("gets memos about CVX1, in a daily digest")).to_be_visible()
    check(page)
    page.goto(page.url.replace("/manage/", "/unsubscribe/"))
    check(page)
    page.get_by_role("button", name="Unsubscribe").click()
    expect(page.get_by_role("heading", name="Unsubscribed")).to_be_visible()
