"""Each mistake, and the way back from it."""

from dataclasses import replace

import pytest

from memos.alerts.models import Subscriber
from memos.models import Decision, LogEntry, Memo
from memos.store.rebuild import rebuild_derived
from memos.store.records.rows import value_of
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import effect_of, perform
from memos.workflow.amending.deciding import decide
from memos.workflow.drafting import drafts
from memos.workflow.drafting.review import review
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import publish, withdraw
from tests.support.actions import (
    drafted,
    finalized,
    published,
    published_file,
    run_jobs,
    terms_on,
    uploaded,
)
from tests.support.values import cash_in_lieu, day, memo, series

USO = memo(46891, "2020-04-22", series("USO>USO1", "12 USO", "2020-04-29"), issuer="US Oil Fund")


@pytest.fixture(autouse=True)
def _nothing_is_left_stale(db):
    yield
    assert not any(rebuild_derived().values())


def done(act):
    return perform(act, "A slip", None)


def cash():
    return terms_on("CVX1", "2020-10-20")["terms"]["legs"][1].get("amount")


def edited(draft, **changes):
    return drafts.save_draft(draft, replace(value_of(draft), **changes), None)


def forced(draft, approver):
    for each in review(draft).errors:
        drafts.overrule(draft, each.code, each.message, "Sure", approver)
    return publish(draft, approver, correcting=True)


def mirror(client):
    held = {}
    for change in client.get("/api/v1/changes/").json()["results"]:
        held.pop(change["replaces"], None)
        held[change["ref"]] = change["memo"]
    return held


def test_a_price_that_was_corrected_does_not_return_unless_it_is_chosen(noble):
    wrong = finalized(CVX="729.60")
    right = withdraw(finalized(corrects=wrong), "Too early", None)
    assert cash() is None
    right = done(actions.Reinstate(right.pk))
    assert (cash(), Memo.objects.published().get(ref=wrong.ref).replaced_by) == ("66.39", right.ref)
    assert "chosen to bring it back" in effect_of(actions.Withdraw(right.pk, True)).warnings[0]
    done(actions.Withdraw(right.pk, bring_back=True))
    assert cash() == "663.94"


@pytest.mark.parametrize(("price", "left"), [("72.96", "66.39"), ("70", None)])
def test_a_notice_returns_from_under_occ_s_memo_only_if_they_agreed(noble, approver, price, left):
    finalized(corrects=finalized(CVX="71"), CVX=price)
    terms = [series(root, "11 CVX + $66.39", "2020-10-14") for root in ("CVX1", "1CVX1")]
    fixed = cash_in_lieu("CVX", "0.91", "72.96", "66.39", "2020-10-05", "2020-10-14")
    official = forced(drafted(memo(47716, "2020-10-14", *terms, cash_in_lieu=fixed)), approver)
    withdraw(official, "Typed from memory", None)
    assert cash() == left


@pytest.mark.parametrize(("revision", "returns"), [("update", True), ("correction", False)])
def test_what_occ_corrected_stays_down_and_what_it_updated_returns(revision, returns):
    published(USO)
    later = replace(USO, number=46900, date=day("2020-04-24"), revision=revision)
    withdraw(
        published(replace(later, series=(series("USO>USO1", "13 USO", "2020-04-29"),))), "x", None
    )
    assert bool(terms_on("USO1", "2020-05-01")) == returns


def test_a_notice_is_not_reinstated_over_a_newer_price(noble):
    first = withdraw(finalized(), "Too early", None)
    finalized(date="2020-10-15", CVX="73")
    with pytest.raises(ActionRefused, match="since been priced by memo N-2020-0002"):
        effect_of(actions.Reinstate(first.pk))


def test_any_version_is_restored_as_a_new_one_and_everyone_hears(client, mailoutbox):
    first = published(USO)
    bad = (series("USO>USO1", "21 USO", "2020-04-29"),)
    publish(edited(drafts.start_correction(first, None), series=bad), None)
    Subscriber.objects.create(email="member@example.com", symbols=["USO"])
    assert effect_of(actions.Restore(first.pk)).readers == 1
    third = done(actions.Restore(first.pk))
    run_jobs()
    assert (third.version, value_of(third)) == (3, value_of(first))
    with pytest.raises(ActionRefused, match="already restored, as version 3"):
        done(actions.Restore(first.pk))
    change = client.get("/api/v1/changes/").json()["results"][-1]
    assert [change[key] for key in ("action", "undo", "reason")] == [
        "corrected",
        "restored",
        "A slip",
    ]
    [mail] = mailoutbox
    assert mail.subject.startswith("Restored: ")
    assert "Restored by staff: A slip" in mail.body
    assert LogEntry.objects.get(action="restored").note == "A slip"
    assert "which has been corrected" in client.get("/memos/46891/versions/2/").text


def test_a_wrong_number_is_left_free_and_the_notice_follows_its_memo(client):
    wrong = publish(edited(uploaded("noble-adjustment"), number=46891), None)
    notice = finalized()
    right = done(actions.Renumber(wrong.pk, 47677))
    assert (right.ref, right.version, right.source, cash()) == ("47677", 1, "official", "66.39")
    assert uploaded("noble-adjustment") == right
    assert "It is memo" in client.get("/memos/46891/").text
    followed = client.get(f"/api/v1/memos/{notice.ref}/").json()
    assert (followed["settles"], followed["references"]) == ("47677", [47677])
    assert "46891" not in followed["background"]

    owner = drafted(USO)
    assert (review(owner).findings, review(owner).replacing) == ([], None)
    publish(owner, None)
    assert "Corrected" not in client.get("/memos/46891/").text
    assert client.get("/memos/46891/versions/").status_code == 200
    assert {ref: each["issuer"] for ref, each in mirror(client).items() if ref.isdigit()} == {
        "46891": "US Oil Fund",
        "47677": "NOBLE ENERGY, INC.",
    }


@pytest.mark.parametrize("restore_first", [False, True])
def test_a_memo_that_took_another_s_number_gives_it_back(noble, approver, restore_first):
    before = terms_on("CVX1", "2020-10-20")
    intruder = forced(drafted(replace(USO, number=47677)), approver)
    assert terms_on("CVX1", "2020-10-20") is None
    if restore_first:
        done(actions.Restore(noble.pk))
    done(actions.Renumber(intruder.pk, 46891))
    assert terms_on("CVX1", "2020-10-20") == before
    assert terms_on("USO1", "2020-05-01")["memo"] == "46891"


def test_a_local_reference_and_staff_s_answers_follow_the_memo(client):
    def dividend(number, date, effective):
        terms = series("ABC", "100 ABC", effective, strike_reduction="1")
        return memo(number, date, terms, issuer="Abacus Inc.")

    published(dividend(1, "2020-09-01", "2020-10-05"))
    local = published(dividend(None, "2020-09-20", "2020-10-12"))
    wrong = publish(edited(drafts.start_correction(local, None), number=9), None)
    decide("9", "ABC", "1", None)
    done(actions.Renumber(wrong.pk, 2))
    assert client.get(f"/api/v1/memos/{local.ref}/").json()["ref"] == "2"
    assert client.get("/memos/2/versions/2/").status_code == 200
    assert Decision.objects.get(undone_at=None).memo == "2"
    assert terms_on("ABC", "2020-10-20")["status"] == "in_force"


@pytest.mark.parametrize(
    ("act", "complaint"),
    [
        (actions.Reinstate, "Only a withdrawn memo"),
        (actions.Restore, "Only an earlier version"),
        (lambda pk: actions.Renumber(pk, 47677), "number that it has"),
        (lambda pk: actions.Renumber(pk, 46891), "taken, by “46891"),
    ],
)
def test_an_undo_that_does_not_fit_says_why(act, complaint):
    published(USO)
    with pytest.raises(ActionRefused, match=complaint):
        done(act(published_file("noble-adjustment").pk))


def test_an_undo_needs_a_reason(noble):
    with pytest.raises(ActionRefused, match="Give a reason"):
        perform(actions.Withdraw(noble.pk), " ", None)
