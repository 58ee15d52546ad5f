import pytest
from django.contrib.auth.models import Group, Permission
from django.core.management.sql import emit_post_migrate_signal

from memos.alerts.models import Delivery, Subscriber, Webhook
from memos.models import Job, LogEntry
from memos.web.screens import url_of
from tests.alerts.made import awkward
from tests.support.actions import run_jobs

HOOKS = "/admin/alerts/webhook/"


def act(client, url, action, row, **more):
    return client.post(url, {"action": action, "_selected_action": row.pk, **more}, follow=True)


@pytest.fixture
def delivery(webhook, receiver):
    receiver.status = 500
    awkward()
    run_jobs()
    return Delivery.objects.get()


def test_an_approver_sets_one_up_and_the_log_keeps_no_secret(client, approver, receiver):
    client.force_login(approver)
    typed = {"name": "Desk", "url": f"{receiver.url}/hidden", "symbols": "aldr", "active": "on"}
    page = client.post(f"{HOOKS}add/", typed, follow=True)
    webhook = Webhook.objects.get()
    assert webhook.secret in page.text
    client.post(url_of(webhook), typed | {"symbols": ""})
    for action in ("send_test", "replace_secret"):
        act(client, HOOKS, action, webhook)
    run_jobs()
    assert [call.json["type"] for call in receiver.calls] == ["ping"]
    act(client, HOOKS, "delete_selected", webhook, post="yes")
    log = list(LogEntry.objects.order_by("pk").values_list("action", "changes"))
    assert [action for action, _ in log] == [
        *("added a webhook", "edited", "tested a webhook", "replaced a secret", "deleted")
    ]
    assert log[1][1] == [["Symbols", ["ALDR"], []]]
    assert "hidden" not in str(log)
    assert "whsec" not in str(log)


def test_a_viewer_sees_attempts_but_no_secret_or_address(client, viewer, webhook, delivery):
    client.force_login(viewer)
    urls = [HOOKS, url_of(webhook), "/admin/alerts/delivery/", url_of(delivery)]
    pages = "".join(client.get(url).text for url in urls)
    assert "The receiver answered 500." in pages
    assert "Try 1 failed. " in pages
    for hidden in (webhook.secret, "key=hidden", "<b>x</b>", "Replay now"):
        assert hidden not in pages
    assert client.get("/admin/alerts/subscriber/").status_code == 403


@pytest.mark.parametrize(
    "query",
    [
        "webhook/?secret__startswith=w",
        "webhook/?url__contains=h",
        "delivery/?webhook__secret__startswith=w",
    ],
)
def test_a_secret_cannot_be_filtered_on(client, viewer, query):
    client.force_login(viewer)
    assert client.get(f"/admin/alerts/{query}").status_code == 400


def test_a_preparer_can_change_nothing(client, preparer, webhook, delivery):
    client.force_login(preparer)
    for url in (f"{HOOKS}add/", url_of(webhook), f"/admin/alerts/delivery/{delivery.pk}/replay/"):
        assert client.post(url).status_code == 403
    act(client, HOOKS, "replace_secret", webhook)
    assert Webhook.objects.get().secret == webhook.secret


def test_a_replay_goes_at_once_under_the_same_id(client, approver, receiver, delivery):
    client.force_login(approver)
    receiver.status, url = 200, f"/admin/alerts/delivery/{delivery.pk}/replay/"
    assert client.get(url).status_code == 405
    for _ in range(2):
        client.post(url)
        run_jobs()
    assert [call.id for call in receiver.calls] == [str(delivery.message_id)] * 3
    found = client.get(f"/admin/alerts/delivery/?q={delivery.message_id}").text
    assert "Delivered" in found
    Job.objects.update(state="running")
    assert "being sent at this moment" in client.post(url, follow=True).text


def test_a_webhook_that_is_off_is_not_tested(client, approver, webhook):
    client.force_login(approver)
    Webhook.objects.update(active=False)
    assert "switched off" in act(client, HOOKS, "send_test", webhook).text
    assert not Delivery.objects.exists()


def test_staff_can_remove_a_subscriber_but_not_act_as_one(client, approver):
    client.force_login(approver)
    row = Subscriber.objects.create(email="ann@example.org")
    page = client.get(url_of(row)).text
    assert (row.email in page, row.token in page) == (True, False)
    assert client.get("/admin/alerts/subscriber/?token__startswith=a").status_code == 400
    act(client, "/admin/alerts/subscriber/", "delete_selected", row, post="yes")
    assert not Subscriber.objects.exists()


def test_a_permission_that_the_operator_removed_stays_removed(db):
    permissions = Group.objects.get(name="Viewer").permissions
    permissions.remove(permissions.get(codename="view_webhook"))
    emit_post_migrate_signal(0, False, "default")
    assert not permissions.filter(codename="view_webhook").exists()


def test_a_permission_that_is_new_reaches_the_groups_of_an_existing_site(db):
    Permission.objects.filter(codename="add_subscriber").delete()
    emit_post_migrate_signal(0, False, "default")
    holders = Group.objects.filter(permissions__codename="add_subscriber")
    assert [group.name for group in holders] == ["Approver"]
