"""Sites as earlier versions left them. If one fails here, so would an operator's upgrade."""

import lzma
import os

import psycopg
import pytest

from tests.operations.answers import counted, look_over
from tests.operations.filling import call
from tests.operations.storing import STORED, VERSIONS, stored
from tests.support.site import new_site

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("version", VERSIONS)]


def as_much_as(expected, found):
    """A later version may add keys to an answer, but may change nothing that was there."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: as_much_as(expected[key], found[key]) for key in expected if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        return list(map(as_much_as, expected, found))
    return found


def read_whole(site, version):
    expected = stored(version, "answers")
    expected["rows"] = counted(expected["rows"])
    found = call(site, look_over, [path for path in expected if path != "rows"])
    for question, answer in expected.items():
        assert as_much_as(answer, found["answers"][question]) == answer, question
    assert {*stored(version, "keys")} - {*found["keys"]} == set()
    assert "Everything derived was right" in found["verify"]
    assert found["pages"] > 100


def unpacked(version, name):
    return lzma.decompress((STORED / version / f"{name}.xz").read_bytes())


def test_its_sqlite_database_migrates(tmp_path, version):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "db.sqlite3").write_bytes(unpacked(version, "db.sqlite3"))
    with new_site(tmp_path, DATABASE_URL="", REDIS_URL="") as site:
        site.run("migrate")
        read_whole(site, version)


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL")
def test_its_postgresql_database_migrates(site, version):
    with psycopg.connect(site.env["DATABASE_URL"]) as database:
        database.execute(unpacked(version, "postgresql.sql"))
    site.run("migrate")
    read_whole(site, version)


def test_its_backup_restores(site, version):
    site.run("restore", STORED / version / "backup.zip")
    read_whole(site, version)
