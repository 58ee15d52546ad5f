"""Opening terms from OCC's report: what is adopted, what takes over, and the undo."""

import io
from itertools import permutations

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction

from memos.alerts.models import Subscriber
from memos.desk.panels import panels
from memos.models import Job, Memo, Proposal, StoredEvent
from memos.store.daily_files.coverage import coverage
from memos.store.queries.upcoming import disputes
from memos.workflow.amending import approvals
from memos.workflow.amending.actions import SetReportAside
from memos.workflow.amending.retiring import retire
from memos.workflow.daily_files import import_report
from memos.workflow.drafting.drafts import start_correction
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import composed, published, require_two_people, run_jobs, staff, terms_on
from tests.support.members import adjusted
from tests.support.reports import SETTLEMENTS, listed, reported
from tests.support.stored_answers import assert_stored_answers_are_right
from tests.support.values import cash_in_lieu, day, memo, series

pytestmark = pytest.mark.usefixtures("kept_right")
DAY = "2021-09-08"


def adopt(*words):
    call_command("adopt_report", *words, stdout=(said := io.StringIO()))
    return said.getvalue()


def delivers(symbol, date=DAY):
    legs = terms_on(symbol, date)["terms"]["legs"]
    return [(leg.get("ticker"), leg.get("quantity") or leg["amount"]) for leg in legs]


def codes(symbol, date=DAY):
    return [each["code"] for each in terms_on(symbol, date)["cautions"]]


def test_each_whole_entry_with_no_memo_becomes_opening_terms(client):
    adjusted(1, "TARN>TARN2", "50 TARN", "2017-05-08")
    import_report(SETTLEMENTS.read_bytes(), SETTLEMENTS.name)
    assert "OSSP1 is left out: the report gives only part" in adopt()
    found = terms_on("GRDN1", DAY)
    assert delivers("GRDN1") == [("GRDN", "142"), ("SPDL", "7"), (None, "868.46")]
    assert found["terms"]["allocations"] == {"GRDN": "95", "SPDL": "5"}
    assert (found["status"], found["terms"]["multiplier"]) == ("in_force", "100")
    assert (codes("GRDN1"), found["checked"]) == (["assumed"], None)
    assert "come from OCC's report of September 8, 2021" in found["cautions"][0]["message"]
    assert client.get(f"/api/v1/memos/{found['memo']}/").json()["source"] == "report"
    assert delivers("LNHU") == [(None, "3345.00")]
    assert codes("ZEVR1") == ["assumed", "broker_to_broker"]
    assert (terms_on("OSSP1", DAY), terms_on("TARN2", DAY)["memo"]) == (None, "1")
    assert coverage().counts["adopted"] == 3
    assert assert_stored_answers_are_right()


def test_members_are_told_where_the_figures_come_from(client):
    reported(DAY, ABC1="150 ABC")
    adopt()
    page = client.get(f"/symbols/ABC1/?as_of={DAY}").text
    assert "so it cannot confirm them" in page
    assert "After a split or a stock dividend it would be 150." in page
    assert "Checked against" not in page
    assert "and not from a memo" in client.get("/memos/N-2021-0001/").text
    assert "Adopted" in client.get("/coverage/").text


def test_it_is_no_event_and_alerts_nobody():
    Subscriber.objects.create(email="member@example.com")
    import_report(SETTLEMENTS.read_bytes(), SETTLEMENTS.name)
    adopt()
    assert not StoredEvent.objects.filter(date=day(DAY)).exists()
    adopt("--undo=A trial")
    assert not Job.objects.exists()


def test_twins_share_a_memo_and_held_cash_is_only_an_estimate():
    reported(DAY, ABC1="5 ABC + $20?", _2ABC1="5 ABC + $20?", DEF1="5 DEF + $0?")
    adopt()
    assert terms_on("2ABC1", DAY)["memo"] == terms_on("ABC1", DAY)["memo"]
    assert terms_on("ABC1", DAY)["terms"]["legs"][1]["approximate"]
    assert terms_on("DEF1", DAY)["terms"]["legs"][1]["amount"] is None


def test_only_another_days_report_checks_it():
    reported("2021-09-07", ABC1="5 ABC", DEF1="5 DEF")
    reported(DAY, ABC1="5 ABC", DEF1="5 DEF")
    adopt()
    assert terms_on("ABC1", "2021-09-30")["checked"] is None
    reported("2021-09-09", ABC1="5 ABC", DEF1="6 DEF")
    assert terms_on("ABC1", DAY)["checked"] is None
    assert terms_on("ABC1", "2021-09-09")["checked"] == {"date": "2021-09-09", "result": "agrees"}
    assert codes("DEF1", "2021-09-09") == ["assumed", "report_differs"]
    assert "no whole entry without a memo" in adopt()


def test_with_its_memo_loaded_a_root_is_as_if_it_had_never_been_adopted():
    def load():
        adjusted(1, "ABC>ABC1", "5 ABC + ~0.5 ABC", "2021-03-01")

    answers = []
    for steps in (*permutations([adopt, load]), [load]):
        with transaction.atomic():
            reported(DAY, ABC1="5 ABC + $9", _2ABC1="5 ABC + $9")
            for step in steps:
                step()
            days = ("2021-02-01", "2021-03-01", DAY, "2022-01-03")
            answers.append([terms_on(root, x) for root in ("ABC", "ABC1", "2ABC1") for x in days])
            transaction.set_rollback(True)
    assert answers[0] == answers[1] == answers[2]


def test_opening_terms_are_superseded_by_the_memo_and_return_if_it_is_withdrawn():
    reported(DAY, ABC1="5 ABC")
    adopt()
    row = adjusted(1, "ABC>ABC1", "5 ABC", "2021-03-01")
    assert Memo.objects.get(source="report").standing == "Superseded by 1"
    assert terms_on("ABC1", DAY)["checked"]["result"] == "agrees"
    withdraw(row, "Not ours", None)
    assert (terms_on("ABC1", DAY)["memo"], codes("ABC1")) == ("N-2021-0001", ["assumed"])


FIXED = cash_in_lieu("ABC", "0.5", "18", "9.00", "2021-09-01", "2021-09-20")


@pytest.mark.parametrize(
    "later",
    [
        memo(2, "2021-09-20", series("ABC1", "5 ABC + $9.00", "2021-09-20"), cash_in_lieu=FIXED),
        memo(2, "2021-09-09", series("ABC1", "10 ABC", "2021-09-20", multiplier="150")),
        memo(2, "2021-09-09", series("ABC1", "7 XYZ", "2021-09-20"), revision="update"),
        memo(2, "2021-09-08", series("ABC>ABC1", "6 ABC", "2021-09-08", "2021-09-09")),
        memo(2, "2021-09-09", series("ABC>ABC1", "6 ABC", "2021-09-10")),
    ],
)
@pytest.mark.parametrize("entry", ["5 ABC", "5 ABC + $0?"])
def test_a_memo_of_a_later_day_follows_with_no_question_or_doubt(later, entry):
    reported(DAY, ABC1=entry)
    adopt()
    published(later)
    found = terms_on("ABC1", "2021-09-20")
    assert (found["memo"], found["cautions"], disputes()) == ("2", [], [])


def test_a_memo_about_contracts_that_have_left_the_root_does_not_take_over():
    reported(DAY, ABC1="5 ABC", DEF="$900")
    adopt()
    adjusted(1, "ABC>ABC1", "50 ABC", "2019-03-04")
    adjusted(2, "ABC1>XYZ1", "7 XYZ", "2019-06-03")
    adjusted(3, "DEF", "100 DEF", "2019-03-04", contract_multiplier="2", strike_divisor="2")
    assert (delivers("ABC1"), delivers("DEF")) == ([("ABC", "5")], [(None, "900.00")])


def test_what_is_composed_on_opening_terms_keeps_their_caution():
    reported(DAY, ABC1="5 ABC + $9")
    adopt()
    publish(composed("SPIN_OFF", "ABC", "1 XYZ", "2021-10-01", "ABC1"), None)
    assert delivers("ABC1", "2021-10-01") == [("ABC", "5"), ("XYZ", "5"), (None, "9.00")]
    assert codes("ABC1", "2021-10-01") == ["assumed"]
    adopt("--undo=The wrong day")
    assert codes("ABC1", "2021-10-01") == ["assumed"]


def test_what_was_composed_on_an_assumed_multiplier_falls_once_the_memo_gives_another():
    reported(DAY, ABC1="150 ABC")
    adopt()
    publish(composed("SPIN_OFF", "ABC", "1 XYZ", "2021-10-01", "ABC1"), None)
    adjusted(1, "ABC>ABC1", "150 ABC", "2021-03-01", multiplier="150", strike_divisor="1.5")
    assert (terms_on("ABC1", "2021-10-01")["terms"], len(disputes())) == (None, 1)
    publish(composed("SPIN_OFF", "ABC", "1 XYZ", "2021-10-01", "ABC1"), None)
    assert terms_on("ABC1", "2021-10-01")["terms"]["multiplier"] == "150"


def test_nothing_is_claimed_of_the_days_before_the_report(client):
    reported(DAY, ABC="$900", DEF1="5 DEF + $0?")
    adopt()
    assert codes("ABC", "2021-09-01") == codes("DEF1", "2021-09-01") == ["missing_memo"]
    page = client.get("/symbols/ABC/?as_of=2021-09-01").text
    assert "does not know what ABC delivered" in page
    assert "Unchanged" not in page
    call_command("finalize_cash_in_lieu", "DEF1", "--cash=9.00", "--date=2021-09-20")
    run_jobs()
    assert "may be owed for earlier exercises too" in Memo.objects.get(generated=True).background


def test_it_keeps_its_caution_once_a_directory_ends_it():
    reported(DAY, ABC1="5 ABC")
    listed(DAY, "ABC1")
    adopt()
    listed("2021-09-20", "ABC")
    assert terms_on("ABC1", "2021-09-21")["status"] == "ended"
    assert codes("ABC1", "2021-09-21") == ["assumed"]


def test_one_undo_takes_it_all_back_and_it_can_be_adopted_again():
    reported(DAY, ABC1="5 ABC", DEF1="5 DEF")
    assert "Nothing has changed" in adopt("--dry-run")
    assert not Memo.objects.exists()
    adopt()
    assert not [each for each in panels() if each.name == "no-memo" and each.count]
    adopt("--undo=The wrong day")
    assert (terms_on("ABC1", DAY), coverage().counts["no_memo"]) == (None, 2)
    adopt()
    assert delivers("DEF1") == [("DEF", "5")]


def test_setting_the_report_aside_withdraws_what_was_adopted_from_it():
    report = reported(DAY, ABC1="5 ABC")
    adopt()
    approvals.perform(SetReportAside(report.pk), "Damaged", None)
    assert terms_on("ABC1", DAY) is None


def test_a_retired_root_is_left_out():
    adjusted(1, "ABC>ABC1", "5 ABC", "2021-03-01")
    retire("ABC1", day("2021-06-01"), "All expired", None)
    reported(DAY, ABC1="5 ABC")
    assert "staff have retired it" in adopt()


def test_opening_terms_are_replaced_by_a_memo_and_never_corrected():
    reported(DAY, ABC1="5 ABC")
    adopt()
    with pytest.raises(ActionRefused, match="Upload or type the memo"):
        start_correction(Memo.objects.get(), None)


def test_it_needs_a_report_an_approver_and_under_the_rule_a_second(preparer, approver):
    with pytest.raises(CommandError, match="No settlement report"):
        adopt()
    reported(DAY, ABC1="5 ABC")
    with pytest.raises(CommandError, match="permission"):
        adopt("--user=preparer")
    require_two_people()
    assert "A second approver" in adopt("--user=approver")
    assert terms_on("ABC1", DAY) is None
    approvals.approve_proposal(Proposal.objects.get(), staff("Approver", "second"))
    assert delivers("ABC1") == [("ABC", "5")]
