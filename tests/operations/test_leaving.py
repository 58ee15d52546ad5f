"""Roles, and the end of a user's or a token's access."""

import datetime as dt

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client
from django.utils import timezone
from lxml import html

from memos.api.models import Token
from memos.models import LogEntry
from tests.support.forms import submit


def with_token(secret):
    return Client().get("/api/v1/drafts/", headers={"Authorization": f"Bearer {secret}"})


def edit(client, user, **changes):
    return submit(client, f"/admin/auth/user/{user.pk}/change/", changes)


@pytest.mark.parametrize("in_the_admin", [True, False])
def test_sessions_and_tokens_do_not_come_back_with_a_user(admin_client, viewer, in_the_admin):
    (theirs := Client()).force_login(viewer)
    _, secret = Token.issue(viewer, "theirs")
    if in_the_admin:
        edit(admin_client, viewer, is_active="")
        assert Token.objects.get().revoked_at
    else:
        User.objects.filter(pk=viewer.pk).update(is_active=False)
    edit(admin_client, viewer, is_active="on")
    assert (theirs.get("/admin/").status_code, with_token(secret).status_code) == (302, 401)
    assert LogEntry.objects.filter(action="revoked").count() == 1
    assert admin_client.get("/admin/").status_code == 200


def test_another_edit_ends_nothing(admin_client, viewer):
    (theirs := Client()).force_login(viewer)
    _, secret = Token.issue(viewer, "theirs")
    edit(admin_client, viewer, email="new@example.com")
    assert (theirs.get("/admin/").status_code, with_token(secret).status_code) == (200, 200)


def test_a_role_implies_staff_status(admin_client):
    role = Group.objects.get(name="Viewer")
    edited, joined, added = map(User.objects.create_user, ("edited", "joined", "added"))
    edit(admin_client, edited, groups=role.pk)
    joined.groups.add(role)
    role.user_set.add(added)
    assert "untick Active" in edit(admin_client, added, is_staff="").text
    assert not User.objects.filter(is_staff=False).exists()


def test_the_list_of_users_shows_every_role(admin_client, viewer):
    viewer.groups.add(Group.objects.get(name="Approver"))
    User.objects.filter(pk=viewer.pk).update(is_active=False)
    page = html.fromstring(admin_client.get("/admin/auth/user/").text)
    cells = page.xpath("//td[@class='field-roles' or @class='field-signs_in_with']/text()")
    assert cells == ["Superuser", "Password", "Approver, Viewer", "Cannot sign in"]


def test_a_token_works_through_its_last_day(admin_client, monkeypatch):
    today, url = timezone.localdate(), "/admin/api/token/add/"
    late = submit(admin_client, url, {"name": "short", "expires_on": today - dt.timedelta(days=1)})
    assert "That day has passed" in late.text
    secret = submit(admin_client, url, {"name": "short", "expires_on": today}).context["secret"]
    assert with_token(secret).status_code == 200
    monkeypatch.setattr(timezone, "localdate", lambda: today + dt.timedelta(days=1))
    refused = with_token(secret)
    assert (refused.status_code, f"expired after {today}" in refused.text) == (401, True)
