"""One browser and one running site serve this whole folder."""

import pytest

from tests.browser.steps import sign_in
from tests.support.browser import chromium
from tests.support.site import new_site

USERS = """
from django.contrib.auth.models import User
from tests.support.actions import PASSWORD, staff
User.objects.create_superuser("enrolling", password=PASSWORD)
staff("Approver", "first")
staff("Approver", "second")
"""


@pytest.fixture(scope="package")
def browser():
    with chromium() as made:
        yield made


@pytest.fixture(scope="package")
def running_site(tmp_path_factory, migrated):
    """A test keeps to memos and users of its own, and puts back any setting that it changes."""
    with new_site(tmp_path_factory.mktemp("site"), like=migrated) as made:
        made.start().python(USERS)
        yield made


@pytest.fixture
def desk(page, running_site):
    sign_in(page, running_site)
    return page
