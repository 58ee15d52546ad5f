"""What a person does in the admin."""

from playwright.sync_api import expect

from tests.support import PASSWORD


def sign_in(page, site, name="admin"):
    page.context.clear_cookies()
    page.goto(f"{site.url}/admin/")
    page.fill("[name=username]", name)
    page.fill("[name=password]", site.password if name == "admin" else PASSWORD)
    page.press("[name=password]", "Enter")
    expect(page.get_by_role("heading", name="The desk")).to_be_visible()


def press(page, name):
    page.locator("#content").get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("#content").get_by_role("link", name=name, exact=True).click()


def open_menu(page, name):
    page.get_by_role("navigation", name="Menu", exact=True).get_by_text(name, exact=True).click()


def says(page, words):
    expect(page.locator("body")).to_contain_text(words)


def upload(page, site, *paths):
    page.goto(f"{site.url}/admin/")
    follow(page, "Upload memos")
    page.get_by_label("Files", exact=True).set_input_files(paths)
    press(page, "Read")
