"""Roots end when the directory no longer lists them."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from memos.models import Proposal
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import effect_of, perform
from memos.workflow.errors import ActionRefused
from tests.support.actions import finalized, published, published_file, require_two_people, terms_on
from tests.support.members import adjusted
from tests.support.reports import directory, listed
from tests.support.values import memo, series

pytestmark = pytest.mark.usefixtures("kept_right")


def state(symbol, date):
    found = terms_on(symbol, date)
    return " ".join([found["status"], *(each["code"] for each in found["cautions"])])


@pytest.fixture
def uso():
    moves = (series(move, "12 USO", "2020-04-29") for move in ("USO>USO1", "1USO>1USO1"))
    published(memo(1, "2020-04-22", *moves))


def test_a_root_ends_on_the_day_that_it_is_gone_and_says_why(client, uso):
    listed("2020-05-04", "USO USO1")
    listed("2020-05-06", "USO")
    listed("2020-05-07", "USO")
    assert (state("USO1", "2020-05-05"), state("USO1", "2020-05-06")) == ("in_force", "ended")
    [_, end] = terms_on("USO1", "2020-06-01")["timeline"]
    assert end["why"] == (
        "OCC's directory of listed products for May 6, 2020 does not have USO1 in product group EU."
    )
    contract = client.get("/api/v1/contracts/USO1210115C00010000/?as_of=2020-06-01").json()
    assert contract["status"] == "ended"


def test_a_price_that_is_fixed_after_the_end_does_not_bring_the_root_back():
    published_file("noble-adjustment")
    listed("2020-10-12", "CVX")
    finalized()
    found = terms_on("CVX1", "2020-10-14")
    assert (found["status"], found["terms"]["legs"][1]["amount"]) == ("ended", "66.39")


def test_only_the_product_groups_of_the_file_end(client, uso):
    adjusted(2, "ABC>ABC1", "5 ABC", "2020-04-29")
    listed("2020-05-04", "USO")
    assert (state("USO1", "2020-05-04"), state("1USO1", "2020-05-04")) == ("ended", "in_force")
    unnamed = client.get("/api/v1/contracts/1ABC1210115C00010000/?as_of=2020-06-01").json()
    assert unnamed["status"] == "in_force"
    listed("2020-05-05", "1USO")
    assert state("1USO1", "2020-05-05") == "ended"


def test_files_of_one_day_count_together(uso):
    listed("2020-05-04", "USO")
    listed("2020-05-04", "USO1")
    assert state("USO1", "2020-05-04") == "in_force"


def test_standard_moved_new_and_long_dead_roots_do_not_end(uso):
    adjusted(2, "ABC", "100 ABC", "2020-01-02", strike_reduction="1")
    adjusted(3, "USO1>XYZ1", "6 XYZ", "2020-05-04")
    adjusted(4, "OLD>OLD1", "5 OLD", "2010-01-04")
    listed("2020-05-04", "USO")
    assert [state(root, "2020-05-04") for root in ("ABC", "USO1", "XYZ1", "OLD1")] == [
        *("in_force", "moved", "in_force", "in_force probably_expired")
    ]


def test_a_root_that_outlived_its_longest_life_still_ends():
    adjusted(4, "OLD>OLD1", "5 OLD", "2010-01-04")
    listed("2020-05-04", "USO OLD1")
    listed("2020-05-05", "USO")
    assert state("OLD1", "2020-05-05") == "ended"


def test_a_root_that_is_soon_listed_again_never_ended(uso):
    listed("2020-05-04", "USO")
    listed("2020-05-05", "USO USO1")
    assert state("USO1", "2020-05-04") == state("USO1", "2020-05-05") == "in_force"


def test_one_that_is_back_much_later_is_in_doubt_until_a_memo_gives_a_new_generation(uso):
    listed("2020-05-04", "USO")
    listed("2021-02-26", "USO USO1")
    assert state("USO1", "2020-05-01") == "in_force"
    assert state("USO1", "2021-03-01") == "in_force missing_memo"
    adjusted(2, "USO>USO1", "25 USO", "2021-03-01")
    assert (state("USO1", "2020-05-04"), state("USO1", "2021-03-01")) == ("ended", "in_force")


def test_one_that_is_back_after_its_longest_life_stays_ended_with_a_caution(uso):
    listed("2020-05-04", "USO")
    listed("2024-05-06", "USO USO1")
    assert state("USO1", "2024-05-03") == "ended"
    assert state("USO1", "2024-05-06") == "ended missing_memo"


def test_an_end_that_staff_undo_stays_undone_until_it_is_listed_and_dropped_again(uso):
    listed("2020-05-04", "USO")
    act = actions.UndoEnd("USO1", "2020-05-04")
    assert "No longer listed" in effect_of(act).shifts[-1].before
    perform(act, "It still trades", None)
    listed("2020-05-05", "USO")
    listed("2020-05-01", "USO")
    assert state("USO1", "2020-05-05") == "in_force"
    with pytest.raises(ActionRefused, match="No directory ends"):
        perform(act, "Again", None)
    listed("2020-05-06", "USO USO1")
    listed("2020-05-07", "USO")
    assert state("USO1", "2020-05-07") == "ended"


def test_an_undo_needs_a_second_person_under_the_rule(uso, approver):
    listed("2020-05-04", "USO")
    require_two_people()
    assert isinstance(perform(actions.UndoEnd("USO1", "2020-05-04"), "Trades", approver), Proposal)
    assert state("USO1", "2020-05-04") == "ended"


ROOTS = [f"{letter * 3}1" for letter in "ABCDEFGHIJ"]


@pytest.fixture
def ten():
    for number, root in enumerate(ROOTS, 1):
        adjusted(number, f"{root[:3]}>{root}", f"5 {root[:3]}", "2020-04-29")


def test_a_directory_that_would_end_too_many_waits_for_a_person(ten):
    first, second = (listed(date, " ".join(ROOTS[:4])) for date in ("2020-05-04", "2020-05-05"))
    assert (first.state, second.state) == ("waiting", "waiting")
    assert first.doubt == "It would end 6 of the 10 live adjusted roots in group EU."
    assert state("JJJ1", "2020-05-05") == "in_force"
    assert {shift.symbol for shift in effect_of(actions.AcceptReport(first.pk)).shifts} >= {
        *ROOTS[4:]
    }
    perform(actions.AcceptReport(first.pk), "January's expiry", None)
    assert state("JJJ1", "2020-05-04") == "ended"
    second.refresh_from_db()
    assert second.state == "counted"


def test_a_few_may_always_end(ten):
    assert listed("2020-05-04", " ".join(ROOTS[:5])).state == "counted"


def test_one_much_shorter_than_the_last_waits_even_with_no_memos():
    listed("2020-05-04", " ".join(ROOTS))
    short = listed("2020-05-05", " ".join(ROOTS[:3]))
    assert short.doubt == "It has 3 roots in group EU, and that of May 4, 2020 had 10."
    assert perform(actions.SetReportAside(short.pk), "", None).state == "set_aside"


def test_a_date_given_with_several_files_is_for_the_one_that_has_none(uso, admin_client):
    files = {"listed-2020-05-04.txt": "USO USO1", "listed.txt": "USO"}
    uploads = [SimpleUploadedFile(name, directory(roots)) for name, roots in files.items()]
    admin_client.post("/admin/memos/report/load/", {"uploads": uploads, "date": "2020-05-06"})
    assert (state("USO1", "2020-05-05"), state("USO1", "2020-05-06")) == ("in_force", "ended")


def test_a_second_click_on_undo_is_no_error(uso, admin_client):
    page = admin_client.post("/admin/memos/report/ended/USO1/2020-05-06/undo/", follow=True)
    assert "No directory ends USO1 on that day any more" in page.text
