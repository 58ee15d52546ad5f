import pytest
from django.contrib.auth.models import Group, Permission, User
from django.core.management import call_command

from memos.models import LogEntry
from tests.support.actions import PASSWORD


def entries():
    return [
        (entry.who, entry.action, entry.target, {row[0]: row[1:] for row in entry.changes})
        for entry in LogEntry.objects.order_by("pk")
    ]


@pytest.fixture
def root(client, db):
    client.force_login(User.objects.create_superuser("root"))
    return client


def test_a_promotion_is_logged_with_before_and_after(root, viewer):
    form = {"username": "viewer", "is_active": "on", "is_staff": "on"}
    form |= {"date_joined_0": "2020-01-01", "date_joined_1": "10:00"}
    form["groups"] = Group.objects.get(name="Approver").pk
    root.post(f"/admin/auth/user/{viewer.pk}/change/", form)
    assert entries() == [("root", "edited", "user viewer", {"Groups": ["Viewer", "Approver"]})]


def test_a_group_is_logged_from_start_to_end(root):
    permission = Permission.objects.get(codename="publish_memo")
    root.post("/admin/auth/group/add/", {"name": "Night", "permissions": permission.pk})
    chosen = {"_selected_action": Group.objects.get(name="Night").pk, "post": "yes"}
    root.post("/admin/auth/group/", {"action": "delete_selected", **chosen})
    added, deleted = entries()
    assert added[:3] == ("root", "added", "group Night")
    assert (deleted[1], deleted[3]["Permissions"]) == ("deleted", ["publish_memo", None])


def test_a_new_password_is_logged_without_its_hash(client, viewer):
    client.force_login(viewer)
    new = dict.fromkeys(["new_password1", "new_password2"], "another long password")
    client.post("/admin/password_change/", {"old_password": PASSWORD, **new})
    assert entries() == [("viewer", "edited", "user viewer", {"Password": ["(old)", "(new)"]})]


def test_a_refused_form_logs_nothing(root):
    assert root.post("/admin/auth/group/add/", {"name": "Viewer"}).context["errors"]
    assert entries() == []


def test_the_command_line_is_logged_too(db):
    call_command("createsuperuser", "--no-input", "--username=second", "--email=a@example.com")
    [(who, action, target, changes)] = entries()
    assert (who, action, target) == ("(system)", "added", "user second")
    assert changes["Is superuser"] == [None, True]
