import os
import shutil

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import expect, sync_playwright

from tests.support.actions import staff
from tests.support.site import new_site

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def viewer(db):
    return staff("Viewer")


@pytest.fixture
def preparer(db):
    return staff("Preparer")


@pytest.fixture
def approver(db):
    return staff("Approver")


@pytest.fixture
def site(tmp_path):
    """An empty site that the test starts itself."""
    with new_site(tmp_path) as made:
        yield made


@pytest.fixture(scope="module")
def running_site(tmp_path_factory):
    with new_site(tmp_path_factory.mktemp("site")) as made:
        yield made.start()


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop, so a module that uses it must not use Django's database."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """Fails its test on any script error, or breach of the content security policy."""
    context = browser.new_context(viewport={"width": 1360, "height": 900})
    opened, faults = context.new_page(), []
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    yield opened
    context.close()
    assert not faults
