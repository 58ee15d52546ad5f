from playwright.sync_api import expect

from tests.browser.steps import press, says
from tests.support import EXAMPLES
from tests.support.browser import violations
from tests.support.provider import provider, set_claims


def at_the_provider(page):
    page.locator("input[name=sub]").first.fill("0042")
    page.get_by_role("button", name="Authorize").click()


def test_signing_in_and_going_on_with_typing_after_the_session_ends(migrated_site, page):
    # The provider's own page asks another site for its styles.
    page.context.route(lambda url: "//127.0.0.1:" not in url, lambda route: route.abort())
    with provider() as issuer:
        set_claims(issuer, "0042", preferred_username="ops", groups=["CN=desk,DC=firm"])
        migrated_site.env |= {
            "OCCSITE_OIDC_ISSUER": issuer,
            "OCCSITE_OIDC_CLIENT_ID": "occsite",
            "OCCSITE_OIDC_CLIENT_SECRET": "secret",
            "OCCSITE_OIDC_ROLES": "leads=Approver; CN=desk,DC=firm=Preparer;",
        }
        page.goto(f"{migrated_site.start().url}/admin/memos/memo/upload/")
        assert not violations(page)
        page.get_by_role("link", name="Use single sign-on").click()
        at_the_provider(page)
        page.get_by_label("Or paste a memo").fill((EXAMPLES / "noble-adjustment.txt").read_text())

        page.context.clear_cookies(name="sessionid")
        press(page, "Read")
        with page.context.expect_page() as opened:
            page.get_by_role("link", name="in a new tab").click()
        at_the_provider(opened.value)
        expect(opened.value.get_by_role("heading", name="The desk")).to_be_visible()
        press(page, "Then go on here")
        press(page, "Continue")
        says(page, "Submit for approval")
