import hashlib
import json
import os
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from memos.backups.file import MANIFEST
from tests.operations.filling import call, every_row
from tests.support import EXAMPLES
from tests.support.site import new_site


def rewritten(source, folder, change):
    """A copy of the backup, after `change` has had its manifest and its files."""
    with ZipFile(source.archive) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files[MANIFEST])
    change(manifest, files)
    with ZipFile(folder / "changed.zip", "w") as archive:
        for name, content in {**files, MANIFEST: json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return folder / "changed.zip"


def test_every_row_comes_back_and_the_site_goes_on_from_there(source, site):
    site.run("restore", source.archive)
    assert call(site, every_row) == call(source, every_row)
    site.run("import_memos", EXAMPLES / "shares-cancelled.txt", "--publish")
    assert "Everything derived was right" in site.run("verify").stdout
    search = "from memos.store.queries.search import *; print(matching(Search(q='noble')).count())"
    assert site.python(search) == "2"


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL")
def test_a_site_moves_to_sqlite_and_back(source, site, tmp_path_factory):
    with new_site(tmp_path_factory.mktemp("embedded"), DATABASE_URL="") as embedded:
        embedded.run("restore", source.archive)
        embedded.run("backup", site.folder / "moved.zip")
        site.run("restore", site.folder / "moved.zip")
        assert call(site, every_row) == call(embedded, every_row) == call(source, every_row)


def test_an_older_schema_is_migrated_on_and_spent_ids_stay_spent(
    migrated, migrated_site, tmp_path_factory
):
    site = migrated_site
    users = "from django.contrib.auth.models import User; new = User.objects.create_user; "
    with new_site(tmp_path_factory.mktemp("older"), like=migrated) as older:
        older.python(
            f"{users}from django.core.management import call_command as run; "
            "new('kept').totpdevice_set.create(key='ab'); new('gone').delete(); "
            "run('migrate', 'otp_totp', '0002'); run('migrate', 'axes', 'zero')"
        )
        older.run("backup", site.folder / "older.zip")
    # As a first start leaves it: at the latest schema, with an admin who has not signed in.
    site.python(f"{users}new('admin')")
    site.run("restore", site.folder / "older.zip")
    site.run("migrate", "--check")
    found = site.python(f"{users}print(User.objects.get().totpdevice_set.get().key, new('x').pk)")
    assert found == "ab 3"


def test_a_site_with_anything_in_it_is_refused(source):
    done = source.run("restore", source.archive, check=False)
    assert (done.returncode, "This site is not empty" in done.stderr) == (1, True)


def test_a_failure_late_in_the_load_leaves_the_site_as_it_was(source, migrated_site):
    def orphan_the_series(manifest, files):
        files["memos_series.jsonl"] = b""
        manifest["tables"]["memos_series"]["sha256"] = hashlib.sha256().hexdigest()

    site = migrated_site
    before = call(site, every_row)
    done = site.run("restore", rewritten(source, site.folder, orphan_the_series), check=False)
    assert (done.returncode, "foreign key" in done.stderr) == (1, True)
    assert call(site, every_row) == before


def altered_figure(manifest, files):
    files["memos_memo.jsonl"] = files["memos_memo.jsonl"].replace(b"66.39", b"66.93")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (altered_figure, "in the table memos_memo: its checksum"),
        (lambda _, files: files.pop("auth_user.jsonl"), "damaged, in the table auth_user"),
        (lambda manifest, _: manifest["tables"].pop("memos_strike"), "does not fit.*memos_strike"),
        (lambda manifest, _: manifest.update(format=2), "newer occsite"),
        (lambda manifest, _: manifest["migrations"].append(["memos", "9999"]), r"newer.*9999"),
        (lambda manifest, _: manifest.update(tables=[]), "not a backup"),
    ],
)
def test_a_changed_or_newer_archive_is_refused_with_the_cause(source, tmp_path, change, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("restore", rewritten(source, tmp_path, change))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: b"Not an archive.",
        lambda data: data[:-100],
        lambda data: data[:9000] + bytes(200) + data[9200:],
    ],
)
def test_a_damaged_file_is_refused(source, tmp_path, spoil):
    (tmp_path / "site.zip").write_bytes(spoil(source.archive.read_bytes()))
    with pytest.raises(CommandError, match=r"Nothing was restored.*damaged"):
        call_command("restore", tmp_path / "site.zip")
