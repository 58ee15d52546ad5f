from base64 import b32decode

from django_otp.oath import totp
from playwright.sync_api import expect

from tests.support.actions import PASSWORD


def test_enrolling_and_coming_back_with_a_recovery_code(running_site, page):
    def sign_in(code=""):
        page.get_by_label("Username").fill("enrolling")
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_label("Code").fill(code)
        page.get_by_role("button", name="Sign in").click()

    page.goto(f"{running_site.url}/admin/")
    sign_in()
    page.get_by_role("link", name="Two-step sign-in").click()
    expect(page.get_by_alt_text("QR code")).not_to_have_js_property("naturalWidth", 0)
    key = b32decode(page.locator("#key").inner_text().replace(" ", ""))
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_label("Code from the app").fill(f"{totp(key):06}")
    page.get_by_role("button", name="Turn on").click()
    recovery = page.locator(".recovery-codes code").first.inner_text()

    page.get_by_role("button", name="Sign out").click()
    page.get_by_role("link", name="Sign in again").click()
    sign_in()
    expect(page.get_by_role("alert")).to_contain_text("code from your app")
    sign_in(recovery)
    expect(page.get_by_role("heading", name="The desk")).to_be_visible()
