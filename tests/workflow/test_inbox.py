import datetime as dt
import errno
import os
import sys
import threading

import pytest
from django.db import connection
from django.utils import timezone

from memos import outbox
from memos.models import Batch, BatchFile, Heartbeat, Job, KnownMemo, Memo, Original, Report
from memos.reading.sizes import MAX_BYTES
from memos.workflow.importing import bulk, inbox, inbox_folder
from tests.support import EXAMPLES
from tests.support.actions import run_jobs
from tests.workflow.test_importing import NOBLE, SPLIT, zipped

pytestmark = pytest.mark.django_db
SETTLEMENTS = (EXAMPLES.parent / "reports/special_settlements.txt").read_bytes()
DIRECTORY = (EXAMPLES.parent / "reports/listed_products.txt").read_bytes()
INDEX = b"Number,Post Date,Ex/Eff Date,Title\n47001,2020-05-15,,Acme Inc. - Reverse Split\n"


@pytest.fixture
def folder(tmp_path, settings, monkeypatch):
    settings.INBOX = str(made := tmp_path / "inbox")
    made.mkdir()
    monkeypatch.setattr(inbox_folder, "QUIET", 0)
    return made


def work():
    inbox.look()
    run_jobs()
    inbox.look()


def put_away(folder, place):
    """Each file's name, with the reason beside it."""
    found = []
    for claim in (folder / place).glob("*"):
        note = claim / f"reason-{claim.name[-8:]}.txt"
        [file] = set(claim.iterdir()) - {note}
        found.append((file.name, note.read_text()))
    return sorted(found)


def left(folder):
    return {each.name for each in folder.iterdir()} - {"taken", "refused", ".taking"}


def test_each_kind_of_file_is_known_by_its_content(folder):
    files = {"a.csv": NOBLE, "b.pdf": zipped(x=SPLIT), "c.zip": INDEX, "d": SETTLEMENTS}
    files["e 2021-09-08"] = DIRECTORY
    for name, content in files.items():
        (folder / name).write_bytes(content)
    work()
    assert [name for name, _ in put_away(folder, "taken")] == [*files]
    assert {file.name: file.read_bytes() for file in folder.glob("taken/*/[a-e]*")} == files
    assert (Memo.objects.count(), Memo.objects.drafts().count()) == (2, 2)
    assert KnownMemo.objects.get().number == 47001
    assert [each.day for each in Report.objects.all()] == [dt.date(2021, 9, 8)] * 2
    assert (left(folder), inbox.desk_warning()) == (set(), None)


def test_a_directory_with_no_date_is_of_the_day_in_new_york_that_it_was_saved(folder):
    saved = dt.datetime(2021, 9, 9, 2, tzinfo=dt.UTC).timestamp()
    for name, content in {"d": DIRECTORY, "s": SETTLEMENTS, "z": zipped(d=DIRECTORY)}.items():
        (folder / name).write_bytes(content)
        os.utime(folder / name, (saved, saved if name == "d" else saved + 900_000))
    work()
    assert [each.day for each in Report.objects.all()] == [dt.date(2021, 9, 8)] * 2
    [(name, reason)] = put_away(folder, "refused")
    assert (name, "does not say which day" in reason) == ("z", True)


def test_a_zip_may_mix_kinds_and_each_file_has_its_line(folder, monkeypatch):
    monkeypatch.setattr(bulk, "TURN", 0)
    (folder / "z").write_bytes(zipped(a=NOBLE, b=b"Lunch is at noon.", c=INDEX, d=SETTLEMENTS))
    work()
    [(_, reason)] = put_away(folder, "taken")
    results = [line.partition(":")[0] for line in reason.splitlines()]
    assert results == ["new", "refused", "new", "new"]
    assert "refused 1 file in" in inbox.desk_warning()


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: b"", "empty"),
        (lambda: b"No data exists.", "download is empty"),
        (lambda: SETTLEMENTS[:-200], "Line"),
        (lambda: zipped(a=NOBLE)[:-30], "damaged"),
        (lambda: NOBLE + b" " * MAX_BYTES, "too large"),
    ],
)
def test_a_bad_file_is_refused_with_its_reason(folder, make, why):
    (folder / "file").write_bytes(make())
    work()
    [(_, reason)] = put_away(folder, "refused")
    assert why in reason
    assert Memo.objects.count() == Report.objects.count() == 0


@pytest.mark.parametrize("name", ["a\nb", "-rf *", "é" * 127, os.fsdecode(b"\xff"), "reason.txt"])
def test_any_name_is_kept_and_may_come_again(folder, name):
    for content in (NOBLE, SPLIT, NOBLE):
        (folder / name).write_bytes(content)
        work()
    found = [(each, reason.partition(":")[0]) for each, reason in put_away(folder, "taken")]
    assert found == [(name, "duplicate"), (name, "new"), (name, "new")]
    assert Memo.objects.count() == 2


def test_partial_downloads_and_folders_are_left_alone(folder):
    names = {"a.pdf.part", "b.CRDOWNLOAD", ".c", "~$d.docx", "Thumbs.db"}
    (folder / "mine").mkdir()
    for name in (*names, "mine/e"):
        (folder / name).write_bytes(NOBLE)
    work()
    assert (left(folder), Batch.objects.count()) == ({*names, "mine"}, 0)


def test_a_fresh_file_waits_although_it_keeps_an_old_time(folder, monkeypatch):
    monkeypatch.setattr(inbox_folder, "QUIET", 3600)
    (folder / "a").write_bytes(NOBLE)
    os.utime(folder / "a", (0, 0))
    work()
    assert (left(folder), Batch.objects.count()) == ({"a"}, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has leases")
def test_a_file_that_is_open_for_writing_waits_however_long_it_stalls(folder):
    with (folder / "a").open("wb", buffering=0) as file:
        file.write(NOBLE[:500])
        work()
        assert left(folder) == {"a"}
        file.write(NOBLE[500:])
    work()
    assert bytes(Memo.objects.get().original.content) == NOBLE


def test_a_file_that_is_written_to_after_it_was_claimed_is_read_again(folder):
    (folder / "a").write_bytes(NOBLE[:5])
    inbox.look()
    [claimed] = folder.glob(".taking/*/a")
    claimed.write_bytes(NOBLE)
    work()
    work()
    assert put_away(folder, "taken") == [("a", "new: a: Draft, with no errors.\n")]


def test_no_link_is_followed_and_no_pipe_is_read(folder, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (outside / "memo").write_bytes(NOBLE)
    (folder / "file").symlink_to(outside / "memo")
    (folder / "folder").symlink_to(outside)
    (folder / "nothing").symlink_to(outside / "gone")
    (folder / "hard").hardlink_to(outside / "memo")
    os.mkfifo(folder / "pipe")
    work()
    assert len(put_away(folder, "refused")) == 5
    assert (Memo.objects.count(), [*outside.iterdir()]) == (0, [outside / "memo"])


@pytest.mark.parametrize("name", ["taken", ".taking"])
def test_nothing_is_moved_through_a_link(folder, tmp_path, name):
    (outside := tmp_path / "outside").mkdir()
    (folder / name).symlink_to(outside)
    (folder / "a").write_bytes(NOBLE)
    work()
    assert [*outside.iterdir()] == []
    if (folder / name).is_symlink():
        (folder / name).unlink()
    work()
    assert "a" in dict(put_away(folder, "taken"))


def test_a_missing_folder_is_logged_once_and_shown_on_the_desk(folder, caplog, admin_client):
    folder.rmdir()
    work()
    assert (caplog.text.count("No such file"), folder.exists()) == (1, False)
    assert "may not be taken in" in admin_client.get("/admin/").text
    folder.mkdir()
    work()
    assert "may not be taken in" not in admin_client.get("/admin/").text
    Heartbeat.objects.update(at=timezone.now() - inbox.SILENT_AFTER)
    assert "may not be taken in" in inbox.desk_warning()


def test_an_unreadable_file_is_refused_and_an_unreadable_folder_reported(folder, monkeypatch):
    real, denied = os.open, {"a"}

    def opening(name, *more, **named):
        if name in denied:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(name, *more, **named)

    # Modes would not stop a test that runs as root.
    monkeypatch.setattr(os, "open", opening)
    (folder / "a").write_bytes(NOBLE)
    work()
    assert "Permission denied" in dict(put_away(folder, "refused"))["a"]
    denied.add(folder)
    assert inbox.take_in(folder) == ["cannot be used: Permission denied."]


def test_the_data_folder_is_no_inbox(settings):
    assert "data folder" in inbox.take_in(settings.DATA_DIR)[0]


class Crash(BaseException):
    pass


@pytest.mark.django_db(transaction=True)
def test_a_crash_after_any_step_loses_and_doubles_nothing(folder, monkeypatch):
    content = zipped(a=NOBLE, b=SPLIT, c=SETTLEMENTS)
    monkeypatch.setattr(bulk, "_STORED_TOGETHER", 0)
    steps = [-1]

    def crashing(real):
        def step(*more, **named):
            done = real(*more, **named)
            steps[0] -= 1
            if steps[0] == 0:
                raise Crash
            return done

        return step

    for name in ("mkdir", "rename", "fchmod", "fsync"):
        monkeypatch.setattr(os, name, crashing(getattr(os, name)))
    monkeypatch.setattr(connection, "commit", crashing(connection.commit))
    monkeypatch.setattr(outbox, "enqueue", crashing(outbox.enqueue))
    for count in range(1, 100):
        (own := folder / str(count)).mkdir()
        (own / "z").write_bytes(content)
        steps[0] = count
        for _ in range(3):
            try:
                assert inbox.take_in(own) == []
                run_jobs()
            except Crash:
                Job.objects.update(due_at=timezone.now())
        crashed, steps[0] = steps[0] <= 0, -1
        assert [file.read_bytes() for file in own.rglob("z")] == [content]
        assert len(dict(put_away(own, "taken"))["z"].splitlines()) == 3
        assert not [*own.glob(".taking/[0-9]*")]
        assert [each.objects.count() for each in (Batch, Memo, Report)] == [1, 2, 1]
        for table in (Batch, Memo, Original, Job):
            table.objects.all().delete()
        if not crashed:
            break
    assert 15 < count < 99


@pytest.mark.django_db(transaction=True)
def test_two_servers_take_each_file_once(folder, monkeypatch):
    monkeypatch.setattr(bulk, "_STORED_TOGETHER", 0)
    for number in range(12):
        (folder / f"{number}.zip").write_bytes(zipped(a=NOBLE, b=SPLIT, c=b"x"))
    together, faults = threading.Barrier(2, timeout=120), []

    def server():
        try:
            for _ in range(4):
                together.wait()
                faults.extend(inbox.take_in(folder))
                run_jobs()
        except Exception as problem:
            faults.append(problem)
        finally:
            connection.close()

    servers = [threading.Thread(target=server) for _ in range(2)]
    for act in (threading.Thread.start, threading.Thread.join):
        for each in servers:
            act(each)
    assert (faults, left(folder), len(put_away(folder, "taken"))) == ([], set(), 12)
    assert [each.objects.count() for each in (Batch, BatchFile, Memo)] == [12, 36, 2]
