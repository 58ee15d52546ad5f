"""Nothing is quietly unsent."""

from dataclasses import replace

import pytest
from django.utils import timezone

from adjustments.calendar import DAY
from memos.alerts.models import Signup, Subscriber, Webhook
from memos.desk.panels import panels, warnings
from memos.models import Memo
from memos.web.screens import url_of
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.publishing import effect_of
from tests.alerts.made import CALLOW, about, dividend, imported, link, revision, skip_ahead, split
from tests.alerts.made import words as mail_words
from tests.support.actions import drafted, published, run_jobs
from tests.support.members import words

pytestmark = pytest.mark.django_db
SUBSCRIBERS = "/admin/alerts/subscriber/"


def days_on(count):
    return timezone.localdate() + count * DAY


@pytest.mark.parametrize(
    ("written", "effective", "alerts"),
    [(-30, 5, True), (-200, 0, True), (-30, -1, False), (-7, -5, True)],
)
def test_an_import_alerts_while_its_terms_are_still_to_come(written, effective, alerts):
    row = imported(replace(split(str(days_on(effective))), date=days_on(written)))
    assert row.changes.get().quiet != alerts


def test_so_does_what_calls_such_terms_off():
    imported(first := replace(split(str(days_on(5))), date=days_on(-30)))
    assert not imported(about(first, "call_off")).changes.get().quiet


def test_so_does_what_moves_them_into_the_past():
    imported(first := replace(split(str(days_on(5))), date=days_on(-30)))
    assert not imported(revision(first, split(str(days_on(-20))), "update")).changes.get().quiet
    assert imported(dividend()).changes.get().quiet


def test_the_effect_says_why_nobody_will_be_told():
    assert "watches these symbols" in effect_of(drafted(dividend())).unsent
    Subscriber.objects.create(email="ann@example.org")
    assert effect_of(drafted(dividend())).unsent == ""
    old = create_draft(dividend(), None, origin=Memo.Origin.BULK)
    assert "over seven days old" in effect_of(old).unsent


@pytest.mark.parametrize("digest", [False, True])
def test_staff_send_an_alert_that_an_import_did_not(client, approver, mailbox, digest):
    client.force_login(approver)
    row = imported(dividend())
    Subscriber.objects.create(email="ann@example.org", digest=digest)
    assert "No alert was sent" in client.get(url_of(row)).text
    pages = [client.post(f"/admin/memos/memo/{row.pk}/send-alert/", follow=True) for _ in "12"]
    assert "No alert was sent" not in pages[0].text
    assert "no alert that is waiting" in pages[1].text
    run_jobs()
    skip_ahead("digest")
    assert ["$1.24" in mail_words(each) for each in mailbox.mails] == [True]


def switch_on(client, webhook):
    form = {"name": webhook.name, "url": webhook.url, "symbols": "ALDR", "active": "on"}
    return client.post(url_of(webhook), form, follow=True)


def test_a_webhook_is_offered_what_it_missed(client, approver, webhook, receiver):
    client.force_login(approver)
    Webhook.objects.update(symbols=["ALDR"])
    receiver.status = 410
    refs = [published(dividend(on=f"2021-0{month}-01")).ref for month in (3, 4)]
    run_jobs()
    published(dividend(CALLOW))
    refs.append(published(dividend(on="2021-06-01")).ref)
    run_jobs()
    receiver.status, receiver.calls = 200, []
    assert "It missed 3 changes" in words(switch_on(client, webhook))
    assert (receiver.calls, any("Back office" in each for each in warnings())) == ([], True)
    client.post(f"/admin/alerts/webhook/{webhook.pk}/missed/", {"send": ""})
    run_jobs()
    assert [call.json["data"]["memo"]["ref"] for call in receiver.calls] == refs
    assert "ALDR" in receiver.calls[0].json["data"]["symbols"]
    assert "It missed" not in client.get(url_of(webhook)).text
    assert not any(each.urgent and each.count for each in panels())


def test_staff_may_let_them_go(client, approver, webhook, receiver):
    client.force_login(approver)
    Webhook.objects.update(active=False)
    published(dividend())
    run_jobs()
    switch_on(client, webhook)
    client.post(f"/admin/alerts/webhook/{webhook.pk}/missed/", {"drop": ""})
    run_jobs()
    assert (receiver.calls, any("Back office" in each for each in warnings())) == ([], False)


def test_a_failing_webhook_is_on_the_desk_from_its_third_try(admin_client, webhook, receiver):
    receiver.status, seen = 500, []
    published(dividend())
    for status in (500, 500, 500, 500, 200):
        receiver.status = status
        run_jobs() if not seen else skip_ahead("webhook")
        seen.append("Back office: The receiver answered 500" in words(admin_client.get("/admin/")))
    assert seen == [False, False, True, True, False]


def test_staff_add_a_branch_which_still_confirms(client, approver, mailbox):
    client.force_login(approver)
    form = {"email": "Branch@example.org", "symbols": "aldr", "digest": "on"}
    page = client.post(f"{SUBSCRIBERS}add/", form, follow=True)
    assert "yet to confirm branch@example.org" in words(page)
    run_jobs()
    assert not Subscriber.objects.exists()
    assert "The staff of occsite would like" in mail_words(mailbox.mails[0])
    client.post(link(mailbox.mails[0], "confirm"))
    fields = Subscriber.objects.values_list("email", "symbols", "digest")
    assert fields.get() == ("branch@example.org", ["ALDR"], True)
    assert "already exists" in client.post(f"{SUBSCRIBERS}add/", form).text


def test_staff_edit_a_list_at_once_and_an_address_once_it_confirms(client, approver, mailbox):
    client.force_login(approver)
    row = Subscriber.objects.create(email="old@example.org", symbols=["ALDR"])
    fields = Subscriber.objects.values_list("email", "symbols")
    client.post(url_of(row), {"email": "old@example.org", "symbols": "GE"})
    assert (fields.get(), Signup.objects.count()) == (("old@example.org", ["GE"]), 0)
    client.post(url_of(row), {"email": "new@example.org", "symbols": "GE"})
    run_jobs()
    assert (fields.get()[0], mailbox.mails[0]["To"]) == ("old@example.org", "new@example.org")
    client.post(url_of(row), {"email": "old@example.org", "symbols": "F GE"})
    client.post(link(mailbox.mails[0], "confirm"))
    assert fields.get() == ("new@example.org", ["F", "GE"])


def test_staff_cancel_the_link_to_a_mistyped_address(client, approver, mailbox):
    client.force_login(approver)
    client.post(f"{SUBSCRIBERS}add/", {"email": "brnach@example.org"})
    run_jobs()
    client.post(f"{SUBSCRIBERS}cancel/{Signup.objects.get().pk}/")
    assert client.post(link(mailbox.mails[0], "confirm")).status_code == 404
