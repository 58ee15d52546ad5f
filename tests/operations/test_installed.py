"""The main job on an installed copy. `scripts/try-install` makes one and runs this."""

import os

import pytest
from playwright.sync_api import expect

from tests.support import EXAMPLES
from tests.support.site import wait_for

INSTALLED = os.environ.get("OCCSITE_INSTALLED")


@pytest.mark.skipif(not INSTALLED, reason="run by scripts/try-install")
def test_the_main_job_runs_outside_the_checkout(site, page, monkeypatch):
    monkeypatch.chdir(site.folder)
    site.command = [INSTALLED]
    site.env.pop("PYTHONPATH", None)
    assert "site-packages" in site.python("import memos; print(memos.__file__)")
    site.start()
    answers = {}
    page.on("response", lambda response: answers.update({response.url: response.status}))

    page.goto(f"{site.url}/admin/memos/memo/upload/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(site.password)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Files", exact=True).set_input_files(EXAMPLES / "noble-adjustment.txt")
    page.get_by_role("button", name="Read").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Publish").first.click()
    site.run("finalize_cash_in_lieu", "CVX1", "--price", "CVX=72.96", "--date", "2020-10-14")

    notice = f"{site.url}/memos/N-2020-0001/"
    wait_for(lambda: page.request.get(notice).ok, "the notice")
    page.goto(notice)
    expect(page.locator("main")).to_contain_text("$66.39")
    for path in ("/symbols/CVX1/", "/api/v1/docs/", "/admin/"):
        page.goto(site.url + path)
    assert {url: status for url, status in answers.items() if status >= 400} == {}
    for asset in ("site/site.css", "staff/review.js", "admin/css/base.css"):
        assert answers[f"{site.url}/static/{asset}"] < 400
