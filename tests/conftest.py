import datetime as dt
import time

import pytest
from django.utils import timezone
from hypothesis import HealthCheck, settings

from tests.support.actions import staff
from tests.support.browser import chromium
from tests.support.site import PATIENCE, new_site

pytest_plugins = ["tests.support.running"]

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
def stopped_clock(monkeypatch):
    """No lease, window or one-time code runs out in this process, however slow the machine."""
    moment = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: moment)
    monkeypatch.setattr(time, "time", moment.timestamp)


@pytest.fixture
def in_2025(monkeypatch):
    """For a test that needs the example memos to be in the past. The clock still runs."""
    ahead, now = dt.datetime(2025, 6, 2, 15, tzinfo=dt.UTC) - timezone.now(), timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() + ahead)


@pytest.fixture
def site(tmp_path):
    """A site with no tables yet, which the test starts itself."""
    with new_site(tmp_path) as made:
        yield made


@pytest.fixture(scope="session")
def migrated(tmp_path_factory):
    """Only to be copied, as by `new_site(folder, like=migrated)`."""
    with new_site(tmp_path_factory.mktemp("migrated")) as made:
        made.run("migrate", "--skip-checks")
        yield made


@pytest.fixture
def migrated_site(tmp_path, migrated):
    """A site with empty tables, which the test starts itself."""
    with new_site(tmp_path, like=migrated) as made:
        yield made


@pytest.fixture(scope="module")
def running_site(tmp_path_factory, migrated):
    with new_site(tmp_path_factory.mktemp("site"), like=migrated) as made:
        yield made.start()


@pytest.fixture(scope="module")
def browser():
    with chromium() as made:
        yield made


@pytest.fixture
def page(browser):
    """Fails its test on any script error, or breach of the content security policy."""
    context = browser.new_context(viewport={"width": 1360, "height": 900})
    context.set_default_timeout(1000 * PATIENCE)
    opened, faults = context.new_page(), []
    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    yield opened
    context.close()
    assert not faults
