"""What a settlement report does to the answers."""

import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from memos.models import Listing, SymbolStep
from memos.store.daily_files.coverage import coverage
from memos.store.records.rows import value_of
from memos.workflow.drafting import drafts
from memos.workflow.drafting.composing import is_free
from memos.workflow.publishing import publish, withdraw
from tests.support import EXAMPLES
from tests.support.actions import finalized, published_file, terms_on
from tests.support.members import adjusted, body, csv_rows, pdf_text, words
from tests.support.reports import SETTLEMENTS, reported
from tests.support.values import day, series

pytestmark = pytest.mark.usefixtures("kept_right")


def state(symbol, date):
    """The check's date and result, and then the code of each caution."""
    found = terms_on(symbol, date)
    checked = [*(found["checked"] or {}).values()]
    return " ".join([*checked, *(each["code"] for each in found["cautions"])])


@pytest.fixture
def uso():
    return adjusted(1, "USO>USO1", "12 USO + $9.00", "2020-04-29")


def test_the_sample_gives_each_result(client, capsys):
    call_command("import_memos", *EXAMPLES.glob("*.txt"), publish=True)
    call_command("import_report", SETTLEMENTS)
    assert "Agree: 2. Differ: 1. Incomplete: 1. No memo: 1." in capsys.readouterr().out
    assert {each.root: each.checked.outcome for each in coverage().roots} == {
        **{"GRDN1": "agrees", "TARN2": "differs", "OSSP1": "incomplete", "ZEVR1": "no_memo"},
        "LNHU": "agrees",
    }
    tarn = client.get("/api/v1/terms/TARN2/?as_of=2021-09-08").json()
    assert tarn["checked"] == {"date": "2021-09-08", "result": "differs"}
    assert [leg["quantity"] for leg in tarn["terms"]["legs"]] == ["50", "25"]
    assert tarn["cautions"][-1] == {
        "code": "report_differs",
        "message": "OCC's report of September 8, 2021 gives TARN2 as 50 TARN + 52 WLO (allocated "
        "TARN 80%, WLO 20%). The memos here give 50 TARN + 25 WLO (allocated TARN 70%, WLO 30%). "
        "They differ in WLO and the allocation.",
    }
    assert "Checked against OCC's report of September 8, 2021" in words(
        client.get("/symbols/GRDN1/")
    )
    assert "only 1 of the root's 3 components" in words(client.get("/symbols/OSSP1/"))


def test_checked_is_of_the_latest_report_that_lists_the_root(uso):
    assert state("USO1", "2020-05-04") == ""
    for date in ("2020-05-04", "2020-05-05", "2020-05-08"):
        reported(date, USO1="12 USO + $9")
    reported("2020-05-11", ABC1="1 ABC")
    assert state("USO1", "2020-05-03") == ""
    assert state("USO1", "2020-05-07") == "2020-05-05 agrees"
    assert state("USO1", "2021-01-01") == "2020-05-08 agrees"


def test_a_report_that_says_the_same_rewrites_nothing(uso):
    def rows():
        return [*SymbolStep.objects.values_list()], [*Listing.objects.values_list()]

    reported("2020-05-04", USO1="12 USO + $9", ABC1="1 ABC")
    before = rows()
    reported("2020-05-05", USO1="12 USO + $9", ABC1="1 ABC")
    assert rows() == before
    assert state("USO1", "2020-05-05") == "2020-05-05 agrees"


def test_checked_costs_no_query(client, uso, django_assert_num_queries):
    reported("2020-05-04", USO1="13 USO + $9")
    for path in ("USO1/", "?symbols=USO1"):
        with django_assert_num_queries(1):
            assert '"checked":{"date":"2020-05-04"' in client.get(f"/api/v1/terms/{path}").text


def test_a_caution_outlasts_an_incomplete_report_and_ends_with_one_that_agrees(uso):
    reported("2020-05-04", USO1="12 USO + $10")
    reported("2020-05-05", USO1="12 USO + ...")
    reported("2020-05-06", USO1="12 USO + $10")
    reported("2020-05-07", USO1="12 USO + $9")
    reported("2020-05-08", USO1="12 USO + ...")
    assert [state("USO1", f"2020-05-0{at}")[11:] for at in range(3, 9)] == [
        *("", "differs report_differs", "incomplete report_differs", "differs report_differs"),
        *("agrees", "incomplete"),
    ]


def test_new_terms_are_not_held_against_a_report_from_before_them(client, uso):
    reported("2020-05-04", USO1="12 USO + $9")
    adjusted(2, "USO1", "24 USO + $9.00", "2020-05-06")
    assert "report_differs" not in state("USO1", "2020-05-06")
    assert "These terms are newer than" in words(client.get("/symbols/USO1/?as_of=2020-05-06"))
    reported("2020-05-07", USO1="12 USO + $9")
    assert "report_differs" not in state("USO1", "2020-05-06")
    assert state("USO1", "2020-05-07").startswith("2020-05-07 differs")


def test_publishing_correcting_and_withdrawing_check_again(client):
    reported("2020-05-04", USO1="12 USO")
    assert is_free("USO1")
    row = adjusted(1, "USO>USO1", "21 USO", "2020-04-29")
    assert state("USO1", "2020-05-04") == "2020-05-04 differs report_differs"
    right = replace(value_of(row), series=(series("USO>USO1", "12 USO", "2020-04-29"),))
    row = publish(drafts.copy_of(row, None, right, corrects=row), None)
    assert state("USO1", "2020-05-04") == "2020-05-04 agrees"
    withdraw(row, "Not ours", None)
    assert coverage().counts["no_memo"] == 1


def test_a_pending_fraction_agrees_and_a_lost_settlement_is_told():
    published_file("noble-adjustment")
    reported("2020-10-06", CVX1="11 CVX + $0?")
    reported("2020-10-14", CVX1="11 CVX + $66.39")
    assert state("CVX1", "2020-10-06") == "2020-10-06 agrees"
    assert state("CVX1", "2020-10-14") == "2020-10-14 agrees missing_memo"
    finalized()
    assert state("CVX1", "2020-10-14") == "2020-10-14 agrees"


def test_a_difference_goes_wherever_the_answer_does(client, uso):
    reported("2020-05-04", USO1="13 USO + $9")
    said = "gives USO1 as 13 USO + $9.00 cash. The memos here give 12 USO + $9.00 cash."
    for path in (
        *("terms/USO1/", "terms/USO/", "export/terms.csv", "export/terms.jsonl"),
        *("contracts/USO1210115C00010000/", "contracts/1USO1210115C00010000/"),
    ):
        assert said in body(client.get(f"/api/v1/{path}?as_of=2020-06-01")), path
        assert said not in body(client.get(f"/api/v1/{path}?as_of=2020-05-01")), path
    assert said in words(client.get("/symbols/USO1/?as_of=2020-06-01"))
    file = SimpleUploadedFile("p.csv", b"symbol,quantity\nUSO210115C00010000,1\n")
    dates = {"from": "2020-04-01", "to": "2020-06-01", "format": "csv"}
    [row] = csv_rows(body(client.post("/api/v1/positions/", {"file": file, **dates})))
    assert said in row["caution"]
    file = SimpleUploadedFile("p.csv", b"symbol,quantity\nUSO1210115C00010000,1\n")
    dates |= {"from": dates["to"], "to": dates["from"]}
    [row] = csv_rows(body(client.post("/api/v1/positions/", {"file": file, **dates})))
    assert said in row["caution"]


def test_the_memo_and_its_pdf_carry_it_while_its_contracts_can_live(client, in_2025):
    adjusted(1, "USO>USO1", "12 USO", "2025-04-29")
    reported("2025-05-05", USO1="13 USO")
    assert "gives USO1 as 13 USO" in words(client.get("/memos/1/"))
    assert "gives USO1 as 13 USO" in pdf_text(client.get("/memos/1/pdf/"))


def test_a_root_with_no_memo_keeps_its_404_and_shows_the_report(client):
    reported("2020-05-04", ZEVR1="10 ZEVR + $2.50", CASH="$3345", BTB="100 BTB")
    refused = client.get("/api/v1/terms/ZEVR1/")
    assert refused.status_code == 404
    assert "gives ZEVR1 as 10 ZEVR + $2.50 cash" in refused.json()["error"]["message"]
    shown = words(client.get("/symbols/ZEVR1/"))
    assert "From OCC's report of May 4, 2020, and not from a memo" in shown
    assert "100 shares" not in shown
    assert client.get("/?q=zevr1").url == "/symbols/ZEVR1/"
    assert body(client.get("/api/v1/export/terms.jsonl")) == ""
    contract = json.loads(body(client.get("/api/v1/contracts/CASH210115C00010000/")))
    assert [each["code"] for each in contract["cautions"]] == ["report_differs"]
    assert [each.root for each in coverage().that("agrees")] == ["BTB"]


def test_a_standard_root_is_standard_again_once_it_is_off_the_report():
    adjusted(1, "ABC", "100 ABC", "2019-01-02", strike_reduction="1")
    adjusted(2, "USO>USO1", "12 USO", "2020-04-29")
    reported("2020-05-04", ABC="100 ABC + $50", USO1="13 USO")
    reported("2020-05-05", XYZ1="1 XYZ")
    assert state("ABC", "2020-05-04") == "2020-05-04 differs report_differs"
    assert state("ABC", "2020-05-05") == "2020-05-04 differs"
    assert state("USO1", "2020-05-05") == "2020-05-04 differs report_differs"


def test_a_root_may_linger_after_its_end_but_not_for_long():
    adjusted(1, "ABC", "$500", "2020-04-29", accelerated_to=day("2020-05-15"))
    for date in ("2020-05-18", "2020-05-26"):
        reported(date, ABC="$500")
    assert state("ABC", "2020-05-18") == "2020-05-18 agrees"
    assert state("ABC", "2020-05-26") == "2020-05-26 differs report_differs"


def test_a_twin_that_no_memo_names_is_checked_against_its_root(client):
    reported("2020-05-04", USO1="12 USO", _1USO1="13 USO")
    adjusted(1, "USO>USO1", "12 USO", "2020-04-29")
    assert {each.root: each.checked.outcome for each in coverage().roots} == {
        "USO1": "agrees",
        "1USO1": "differs",
    }
    contract = client.get("/api/v1/contracts/1USO1210115C00010000/?as_of=2020-05-04").json()
    assert contract["terms"]["legs"][0]["quantity"] == "12"
    assert [each["code"] for each in contract["cautions"]] == ["report_differs"]
