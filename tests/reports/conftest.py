import pytest

from memos.store.rebuild import rebuild_derived
from memos.web import rate_limits


@pytest.fixture
def kept_right(db):
    """Whatever the test did, nothing stored differs from what the memos and files give."""
    rate_limits.forget()
    yield
    assert not {kind: count for kind, count in rebuild_derived().items() if count}
