"""Work passed to an approver and back, and the second person that an undo needs."""

from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.test import Client

from memos.models import Memo, Proposal
from memos.web.screens import url_of
from memos.workflow.amending import actions
from memos.workflow.amending.approvals import approve_proposal, perform
from memos.workflow.amending.retiring import reinstate, retire
from memos.workflow.cash_in_lieu.notices import finalize
from memos.workflow.errors import ActionRefused
from memos.workflow.publishing import withdraw
from tests.support.actions import require_two_people, run_jobs, staff, terms_on, uploaded
from tests.support.forms import confirmed, here, submit
from tests.support.values import day


@pytest.fixture
def desks(preparer, approver):
    found = {}
    for user in (preparer, approver, staff("Approver", "second")):
        User.objects.filter(pk=user.pk).update(email=f"{user}@example.com")
        found[user.username] = Client()
        found[user.username].force_login(user)
    return found.values()


def mailed(mailoutbox):
    run_jobs()
    found = sorted(
        (mail.to[0].partition("@")[0], mail.subject.split(" “")[0]) for mail in mailoutbox
    )
    mailoutbox.clear()
    return found


def test_a_draft_is_submitted_sent_back_and_published(desks, preparer, mailoutbox):
    mine, theirs, _ = desks
    url = url_of(uploaded("noble-adjustment", preparer))
    submit(mine, url, action="submit")
    assert "Submitted by preparer" in theirs.get("/admin/").text
    assert mailed(mailoutbox) == [
        ("approver", "preparer submitted"),
        ("second", "preparer submitted"),
    ]

    assert "Say why" in submit(theirs, url, action="back").text
    submit(theirs, url, {"reason": "Check the <date>"}, action="back")
    assert "back: Check the &lt;date&gt;" in mine.get("/admin/").text
    assert "Submitted by" not in theirs.get("/admin/").text
    assert mailed(mailoutbox) == [("preparer", "approver sent")]

    submit(mine, url, action="submit")
    submit(theirs, url, action="publish")
    desk = mine.get("/admin/")
    assert "approver published “47677" in desk.text
    assert ("preparer", "approver published") in mailed(mailoutbox)
    dismiss = f"/admin/memos/proposal/dismiss/{desk.context['for_you'][0].pk}/"
    theirs.post(dismiss)
    assert "For you" in mine.get("/admin/").text
    assert "For you" not in mine.post(dismiss, follow=True).text


def test_a_price_is_sent_back_or_approved_with_its_effect_in_view(noble, desks, preparer):
    mine, theirs, _ = desks

    def entered():
        return url_of(finalize("CVX1", {"CVX": Decimal("72.96")}, day("2020-10-17"), preparer))

    submit(theirs, entered(), {"reason": "A Saturday"}, action="cancel")
    assert "back. A Saturday" in mine.get("/admin/").text
    page = theirs.get(entered())
    assert "Delivers 11 CVX + $66.39 cash" in page.text
    assert "closed on Saturday" in page.text
    assert "Queued" in submit(theirs, here(page), page=page, action="approve").text
    assert "approved your price" in mine.get("/admin/").text


def test_under_the_rule_a_withdrawal_and_its_undo_each_wait_for_a_second_person(noble, desks):
    _, first, second = desks
    require_two_people()
    for act, stands in (("withdraw", True), ("reinstate", False)):
        page = confirmed(first, f"/admin/memos/memo/{noble.pk}/{act}/", reason="A slip")
        assert "someone else must approve" in submit(first, here(page), action="approve").text
        assert bool(terms_on("CVX1", "2020-10-20")) == stands
        assert "Asked for by approver: A slip" in second.get("/admin/").text
        submit(second, here(page), action="approve")
        assert bool(terms_on("CVX1", "2020-10-20")) != stands
    assert "second approved your request: Reinstate memo 47677" in first.get("/admin/").text


def test_a_request_is_made_once_and_closed_once(noble, desks, approver):
    *_, second = desks
    require_two_people()
    row = perform(actions.Withdraw(noble.pk), "A slip", approver)
    assert perform(actions.Withdraw(noble.pk), "A slip", approver) == row
    submit(second, url_of(row), {"reason": "It is right"}, action="back")
    with pytest.raises(ActionRefused, match="no longer waits"):
        approve_proposal(row, User.objects.get(username="second"))
    assert (Proposal.objects.get().state, Memo.objects.get().state) == ("sent back", "published")


def test_the_rule_binds_programs_too(noble, approver):
    require_two_people()
    retired = retire("CVX1", day("2023-01-23"), "All expired", approver)
    for undo in (lambda: withdraw(noble, "A slip", approver), lambda: reinstate(retired, approver)):
        with pytest.raises(ActionRefused, match="two-person"):
            undo()
