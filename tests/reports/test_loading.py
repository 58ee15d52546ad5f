"""The ways in: the command, the admin and the API. And what the desk then shows."""

import gzip
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from memos.desk.daily_files import panels, warnings
from memos.models import Listing, LogEntry, Report, ReportDays
from memos.reading.result import UnreadableFile
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import perform
from memos.workflow.daily_files import import_report
from tests.support.actions import terms_on
from tests.support.members import adjusted, with_token, words
from tests.support.reports import DIRECTORY, SETTLEMENTS, listed, report, reported
from tests.support.values import day

pytestmark = pytest.mark.usefixtures("kept_right")


def command(*arguments):
    call_command("import_report", *arguments, stdout=(out := StringIO()))
    return out.getvalue()


def test_a_file_is_kept_as_it_came_and_once_however_it_is_saved(client, viewer):
    data = SETTLEMENTS.read_bytes()
    first = import_report(data, "<b>.txt")
    again = import_report(data.decode().lower().encode("utf-16"), "other.txt")
    assert (first.new, again.new, Report.objects.count()) == (True, False, 1)
    assert "already held" in str(again)
    assert LogEntry.objects.count() == 1
    client.force_login(viewer)
    assert client.get(f"/admin/memos/report/{first.report.pk}/original/").content == data
    assert "&lt;b&gt;.txt" in client.get(f"/admin/memos/report/{first.report.pk}/change/").text


def test_a_directory_needs_a_date_and_a_report_has_its_own(tmp_path):
    with pytest.raises(CommandError, match=r"does not say which day.*--date"):
        command(DIRECTORY)
    with pytest.raises(CommandError, match="is of 2021-09-08, not 2021-09-09"):
        command(SETTLEMENTS, "--date=2021-09-09")
    with pytest.raises(CommandError, match="cannot be of 2999-01-01"):
        command(DIRECTORY, "--date=2999-01-01")
    with pytest.raises(CommandError, match="is not a date"):
        command(DIRECTORY, "--date=09/08/21")
    assert not Report.objects.exists()
    (named := tmp_path / "listed_20210909.txt").write_bytes(DIRECTORY.read_bytes())
    assert "Directory of September 9, 2021: 7 roots" in command(named)
    assert "Directory of September 8, 2021" in command(named, "--date=2021-09-08")


def test_one_refused_file_stops_no_other(tmp_path):
    (cut := tmp_path / "cut.txt").write_bytes(SETTLEMENTS.read_bytes()[:900])
    with pytest.raises(CommandError, match=r"(?s)cut.txt: Line 7 .*cut off.*cannot be opened"):
        command(cut, tmp_path / "absent.txt", SETTLEMENTS)
    assert Report.objects.get().name == SETTLEMENTS.name


@pytest.mark.parametrize("order", [1, -1])
def test_of_one_days_reports_the_last_printed_stands(order):
    adjusted(1, "USO>USO1", "12 USO", "2020-04-29")
    early = report("2020-05-04", {"USO1": "13 USO"})
    late = report("2020-05-04", {"USO1": "12 USO"}).replace(b"21:00:00", b"23:00:00")
    said = [str(import_report(data, "a.txt")) for data in [early, late][::order]]
    assert terms_on("USO1", "2020-05-04")["checked"]["result"] == "agrees"
    assert ("stands in its place" in said[1]) == (order == -1)


def test_a_file_that_is_set_aside_counts_for_nothing_until_it_is_accepted_again():
    adjusted(1, "USO>USO1", "12 USO", "2020-04-29")
    row = reported("2020-05-04", USO1="13 USO")
    perform(actions.SetReportAside(row.pk), "A test file", None)
    assert reported("2020-05-04", USO1="13 USO").state == "set_aside"
    assert terms_on("USO1", "2020-05-04")["checked"] is None
    assert Listing.objects.count() == ReportDays.objects.count() == 0
    perform(actions.AcceptReport(row.pk), "It was real", None)
    assert terms_on("USO1", "2020-05-04")["checked"]["result"] == "differs"


def sent(path, data=None):
    return SimpleUploadedFile(path.name, data or path.read_bytes())


def test_the_api_takes_either_file_and_can_be_repeated(approver):
    def post(file, **more):
        response = with_token(approver).post("/api/v1/reports/", {"file": file, **more})
        return response.status_code, response.json()

    status, first = post(sent(SETTLEMENTS))
    assert (status, first["kind"], first["date"]) == (201, "settlements", "2021-09-08")
    assert post(sent(SETTLEMENTS))[0] == 200
    assert post(sent(DIRECTORY))[1]["error"]["code"] == "no_date"
    assert post(sent(DIRECTORY), date="2021-09-08")[1]["state"] == "counted"
    status, refused = post(sent(DIRECTORY, b"No data exists."), date="2021-09-08")
    assert (status, refused["error"]["code"]) == (422, "empty")


def test_the_admin_takes_several_and_names_one_that_it_refuses(client, approver):
    client.force_login(approver)
    shown = words(
        client.post("/admin/memos/report/load/", {"uploads": [sent(SETTLEMENTS), sent(DIRECTORY)]})
    )
    assert "Settlement report of September 8, 2021: 5 roots" in shown
    assert "listed_products.txt: A directory does not say which day it is of" in shown


def test_the_desk_lists_differences_missing_memos_and_ended_roots():
    assert not [panel for panel in panels() if panel.count or panel.usual]
    adjusted(1, "USO>USO1", "12 USO + $9.00", "2020-04-29")
    adjusted(2, "ABC>ABC1", "5 ABC", "2020-04-29")
    reported("2020-05-04", USO1="12 USO + $10", ZEVR1="10 ZEVR", OSSP1="57 OSSP + ...")
    reported("2020-05-05", USO1="12 USO + ...", ZEVR1="10 ZEVR", OSSP1="57 OSSP + ...")
    listed("2020-05-05", "USO1")
    found = {panel.title: panel.items for panel in panels() if panel.count}
    assert {title: [each.label for each in items] for title, items in found.items()} == {
        "Differences from OCC's report": ["USO1"],
        "In OCC's report, with a memo missing": ["OSSP1", "ZEVR1"],
        "Ended by the latest directory": ["ABC1"],
    }
    assert found["Differences from OCC's report"][0].url == "/admin/memos/report/root/USO1/"


def test_the_desk_says_when_either_file_has_stopped_coming():
    assert warnings(day("2020-05-27")) == []
    reported("2020-05-21", USO1="12 USO")
    listed("2020-05-22", "USO1")
    # The 25th was a holiday.
    assert warnings(day("2020-05-26")) == []
    assert warnings(day("2020-05-27")) == [
        "OCC's settlement report has stopped coming: the last that counts is of May 21, 2020."
    ]
    assert len(warnings(day("2020-05-28"))) == 2


def test_the_coverage_page_counts_a_day(client, django_assert_max_num_queries):
    assert "No report of OCC's has been loaded" in words(client.get("/coverage/"))
    adjusted(1, "USO>USO1", "12 USO + $9.00", "2020-04-29")
    reported("2020-05-04", USO1="12 USO + $9", ZEVR1="10 ZEVR")
    reported("2020-05-06", USO1="12 USO + ...")
    with django_assert_max_num_queries(4):
        shown = words(client.get("/coverage/?date=2020-05-05"))
    assert "no report here for May 5, 2020" in shown
    assert "Differ 0 No memo 1 Incomplete 0 Agree 1" in shown
    assert "Differ 0 No memo 0 Incomplete 1 Agree 0" in words(client.get("/coverage/"))
    assert client.get("/coverage/?date=soon").status_code == 400
    assert "for that day or any before" in words(client.get("/coverage/?date=0001-01-01"))


def test_verify_mends_what_is_derived_and_names_an_altered_file(capsys):
    adjusted(1, "USO>USO1", "12 USO", "2020-04-29")
    row = reported("2020-05-04", USO1="13 USO")
    before = terms_on("USO1", "2020-05-04")
    Listing.objects.all().delete()
    ReportDays.objects.all().delete()
    call_command("verify")
    assert "listings: 2" in capsys.readouterr().out
    for content in (b"not gzip", gzip.compress(report("2020-05-04", {"USO1": "12 USO"}))):
        Report.objects.update(content=content)
        with pytest.raises(CommandError, match="only a backup can mend"):
            call_command("verify")
        assert "report of May 4, 2020, report.txt, does not match" in capsys.readouterr().out
        assert terms_on("USO1", "2020-05-04") == before
    Report.objects.update(content=row.content)


def test_a_refused_file_leaves_nothing():
    with pytest.raises(UnreadableFile):
        import_report(SETTLEMENTS.read_bytes().replace(b"TOTAL 8", b"TOTAL 7"), "a.txt")
    assert Report.objects.count() == Listing.objects.count() == LogEntry.objects.count() == 0
