import datetime as dt
import io
import zipfile
from unittest.mock import Mock

import pytest
from django.core.management import CommandError, call_command

from adjustments.terms import Kind
from memos.made_up.parts import Company, as_text, made_up_memo
from memos.models import BatchFile, Change, KnownMemo, Memo, Original
from memos.reading.result import UnreadableFile
from memos.store.history import timelines
from memos.store.rebuild import rebuild_derived
from memos.workflow.drafting.drafts import discard
from memos.workflow.drafting.review import review
from memos.workflow.importing import bulk
from memos.workflow.importing.index_import import missing
from memos.workflow.publishing import upload
from tests.support import EXAMPLES, FAULTY, SHARED, needs_shared
from tests.support.actions import published_file, run_jobs, terms_on, uploaded

pytestmark = pytest.mark.django_db
NOBLE = (EXAMPLES / "noble-adjustment.txt").read_bytes()
SPLIT = (EXAMPLES / "whole-split-glued-text.txt").read_bytes()


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def results():
    return {file.name.rpartition("/")[2]: file.result for file in BatchFile.objects.order_by("pk")}


def test_the_same_memo_twice_makes_one_even_in_another_encoding():
    first, _ = upload(NOBLE, "a.txt", None)
    for again in (NOBLE, NOBLE.decode().replace("\n", "\r\n").encode("utf-16")):
        assert upload(again, "b.txt", None) == (first, False)
    assert bytes(Original.objects.get().content) == NOBLE


@pytest.mark.parametrize("content", [b"", b"\0\1\2\3" * 99, b"Dear all, lunch is at noon."])
def test_a_bad_file_stores_nothing(content):
    with pytest.raises(UnreadableFile):
        upload(content, "bad", None)
    assert Memo.objects.count() == Original.objects.count() == 0


def test_a_discarded_upload_can_be_uploaded_again():
    discard(uploaded("noble-adjustment"), None)
    assert upload(NOBLE, "again.txt", None)[1]


def test_each_file_has_a_result_and_a_bad_one_stops_no_other(tmp_path, in_2025):
    faulty = (FAULTY / "cut-off.txt").read_bytes()
    files = {
        "noble": NOBLE,
        "empty": b"",
        "faulty": faulty,
        "again": NOBLE,
        "inner": zipped(a=SPLIT),
        "split": SPLIT,
    }
    (tmp_path / "year.zip").write_bytes(zipped(**files))
    with pytest.raises(CommandError, match="2 new, 1 duplicate, 1 needs review, 3 refused"):
        call_command("import_memos", tmp_path, tmp_path / "absent", "--publish")
    assert results() == {
        **{"noble": "new", "split": "new", "again": "duplicate", "faulty": "needs review"},
        **dict.fromkeys(["empty", "inner", "absent"], "refused"),
    }
    assert sorted(Memo.objects.published().values_list("number", flat=True)) == [47677, 90102]
    assert not Change.objects.filter(quiet=False).exists()
    assert not any(bytes(file.content) for file in BatchFile.objects.all())


def test_running_it_again_resumes():
    call_command("import_memos", EXAMPLES / "noble-adjustment.txt")
    call_command(
        "import_memos",
        EXAMPLES / "noble-adjustment.txt",
        EXAMPLES / "general-notice.txt",
        "--publish",
    )
    assert Memo.objects.count() == Memo.objects.published().count() == 2


def test_a_long_import_is_read_in_turns(monkeypatch):
    monkeypatch.setattr(bulk, "TURN", 0)
    batch = bulk.start_batch("two", [("a", NOBLE), ("b", SPLIT)], None)
    run_jobs()
    assert bulk.tally(batch)["new"] == 2


def dividends(folder, count):
    fund, first = Company("FNDQ", "Fenwick Income Fund"), dt.date(2020, 1, 6)
    for number in range(1, count + 1):
        on = first + dt.timedelta(weeks=4 * number)
        value = made_up_memo(number + 60000, fund, Kind.SPECIAL_DIVIDEND, "$0.25", on, on)
        (folder / f"{number:03}.txt").write_text(as_text(value))


def test_a_long_history_is_worked_out_once_for_many_memos(tmp_path, monkeypatch):
    dividends(tmp_path, 40)
    (tmp_path / "again.txt").write_bytes((tmp_path / "040.txt").read_bytes())
    monkeypatch.setattr(bulk, "TURN", 600)
    refresh = Mock(wraps=timelines.refresh)
    monkeypatch.setattr(timelines, "refresh", refresh)
    call_command("import_memos", tmp_path, "--publish")
    assert refresh.call_count == bulk.LONG_HISTORY + 2
    assert [*results().values()] == ["new"] * 40 + ["duplicate"]
    assert len(terms_on("FNDQ", "2024-01-02")["timeline"]) == Change.objects.count() == 40
    assert not any(rebuild_derived().values())


def test_a_memo_that_breaks_its_group_is_refused_alone(tmp_path, monkeypatch):
    def refresh(symbols, library, real=timelines.refresh):
        if Memo.objects.published().filter(number=60014).exists():
            raise ValueError("No history.")
        return real(symbols, library)

    dividends(tmp_path, 16)
    monkeypatch.setattr(bulk, "TURN", 600)
    monkeypatch.setattr(timelines, "refresh", refresh)
    with pytest.raises(CommandError, match="15 new, 1 refused"):
        call_command("import_memos", tmp_path, "--publish")
    assert results()["014.txt"] == "refused"
    assert len(terms_on("FNDQ", "2024-01-02")["timeline"]) == 15


def test_other_content_under_a_held_number_overwrites_nothing(tmp_path):
    first = published_file("noble-adjustment")
    (tmp_path / "other.txt").write_bytes(
        NOBLE.replace(b"0.91", b"0.92").replace(b"0.1191", b"0.1192")
    )
    with pytest.raises(CommandError, match="1 needs review"):
        call_command("import_memos", tmp_path, "--publish")
    assert review(Memo.objects.drafts().get()).replacing == first
    assert terms_on("CVX1", "2020-10-06")["terms"]["legs"][1]["quantity"] == "0.91"


def test_the_index_shows_which_memos_are_missing(tmp_path):
    published_file("noble-adjustment")
    export = tmp_path / "export.csv"
    export.write_text(
        "number,post date,ex/eff date, title\n"
        '47677,Oct-05-2020,Oct-05-2020,"Noble - Contract Adjustment Option Symbol: NBL"\n'
        '90001,Oct-06-2020,,"Quill Inc. - Reverse Split Option Symbol: QLL New Symbol: QLL1"\n'
    )
    for _ in range(2):
        call_command("import_index", export)
    entry = missing().get()
    assert (entry.number, entry.symbols, entry.kinds) == (90001, ["QLL", "QLL1"], ["reverse_split"])


@needs_shared
def test_the_real_export_loads_whole():
    call_command("import_index", SHARED / "data" / "occ_index_export.csv")
    assert KnownMemo.objects.count() == 1248
