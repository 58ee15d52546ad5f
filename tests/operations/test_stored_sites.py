"""Sites as earlier versions left them. If one fails here, so would an operator's upgrade."""

import json
import lzma

import pytest

from tests.operations.answers import answers, open_every_page
from tests.operations.filling import call
from tests.operations.storing import STORED
from tests.support.site import new_site

pytestmark = pytest.mark.parametrize("version", sorted(path.name for path in STORED.iterdir()))


def as_much_as(expected, found):
    """A later version may add keys to an answer, but may change nothing that was there."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: as_much_as(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return list(map(as_much_as, expected, found))
    return found


def read_whole(site, version):
    expected = json.loads((STORED / version / "answers.json").read_text())
    assert as_much_as(expected, call(site, answers)) == expected
    assert "Everything derived was right" in site.run("verify").stdout
    assert call(site, open_every_page) > 100


def test_its_database_migrates(tmp_path, version):
    (tmp_path / "data").mkdir()
    stored = (STORED / version / "db.sqlite3.xz").read_bytes()
    (tmp_path / "data" / "db.sqlite3").write_bytes(lzma.decompress(stored))
    with new_site(tmp_path, DATABASE_URL="", REDIS_URL="") as site:
        site.run("migrate")
        read_whole(site, version)


def test_its_backup_restores(site, version):
    site.run("restore", STORED / version / "backup.zip")
    read_whole(site, version)
