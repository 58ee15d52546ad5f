import json
import os
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from memos.backups import backup, file
from memos.models import Original
from tests.support.actions import published_file
from tests.support.site import PATIENCE

pytestmark = pytest.mark.django_db(transaction=True)


def rows_in(path):
    with ZipFile(path) as archive:
        tables = json.loads(archive.read(file.MANIFEST))["tables"]
    return {name: contents["rows"] for name, contents in tables.items()}


def before_reading(table, action, monkeypatch):
    """Have something happen in the middle of a backup."""
    read_rows = backup.read_rows

    def reading(model):
        if model._meta.db_table == table:
            action()
        return read_rows(model)

    monkeypatch.setattr(backup, "read_rows", reading)


def test_a_memo_published_meanwhile_is_not_held_up_and_is_wholly_left_out(tmp_path, monkeypatch):
    published_file("noble-adjustment")
    call_command("backup", tmp_path / "before.zip")

    def publish_elsewhere():
        with ThreadPoolExecutor(1) as other:
            other.submit(published_file, "shares-cancelled").result(PATIENCE)
            other.submit(lambda: connection.close())

    before_reading("memos_memo", publish_elsewhere, monkeypatch)
    call_command("backup", tmp_path / "during.zip")
    assert Original.objects.count() == 2
    assert rows_in(tmp_path / "during.zip") == rows_in(tmp_path / "before.zip")


def test_only_its_owner_can_read_it_and_it_holds_no_session(tmp_path, client, viewer):
    client.force_login(viewer)
    call_command("backup", tmp_path / "site.zip")
    assert stat.S_IMODE((tmp_path / "site.zip").stat().st_mode) == 0o600
    rows = rows_in(tmp_path / "site.zip")
    assert (rows["auth_user"], rows["django_session"]) == (1, 0)


def test_a_failure_leaves_the_last_backup_as_it_was(tmp_path, monkeypatch):
    path = tmp_path / "site.zip"
    call_command("backup", path)
    earlier = path.read_bytes()

    def fill_the_disk():
        raise OSError(28, "No space left on device")

    before_reading("memos_memo", fill_the_disk, monkeypatch)
    with pytest.raises(CommandError, match=r"No backup was written.*No space left"):
        call_command("backup", path)
    assert (path.read_bytes(), [*tmp_path.iterdir()]) == (earlier, [path])


def test_another_kind_of_file_is_never_replaced(tmp_path):
    (tmp_path / "notes.txt").write_text("keep")
    with ZipFile(tmp_path / "memos.zip", "w") as memos:
        memos.writestr("a.txt", "keep")
    for path in (tmp_path / "notes.txt", tmp_path / "memos.zip", tmp_path):
        with pytest.raises(CommandError, match="is not a backup"):
            call_command("backup", path)


def test_a_database_from_a_newer_version_is_refused(tmp_path):
    recorder = MigrationRecorder(connection)
    recorder.record_applied("memos", "9999_later")
    try:
        with pytest.raises(CommandError, match=r"memos\.9999_later"):
            call_command("backup", tmp_path / "site.zip")
    finally:
        recorder.record_unapplied("memos", "9999_later")


def test_a_mistyped_data_folder_gives_no_empty_backup(site):
    done = site.run("backup", site.folder / "site.zip", check=False)
    assert (done.returncode, "There is no site" in done.stderr) == (1, True)


def test_memory_does_not_grow_with_the_files_held(tmp_path):
    def peak_with(numbers):
        for number in numbers:
            Original.objects.create(sha256=number, content=os.urandom(500_000))
        tracemalloc.start()
        try:
            call_command("backup", tmp_path / "site.zip")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak_with(range(4))
    assert peak_with(range(4, 40)) < 1.5 * few
