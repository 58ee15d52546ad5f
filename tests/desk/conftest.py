import pytest

from tests.support.actions import published_file
from tests.support.members import fresh_site  # noqa: F401


@pytest.fixture
def noble(db):
    return published_file("noble-adjustment")
