import pytest

from tests.operations.filling import call, fill
from tests.support.site import new_site


@pytest.fixture(scope="session")
def source(tmp_path_factory, migrated):
    """A filled site, which no test changes, with a backup of it as `archive`."""
    with new_site(tmp_path_factory.mktemp("source"), like=migrated) as made:
        call(made, fill)
        made.archive = made.folder / "backup.zip"
        made.run("backup", made.archive)
        yield made
