import datetime as dt
import re
from base64 import b32decode

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import TOTP

from memos.accounts import two_step
from memos.models import LogEntry, SiteSettings
from tests.support.actions import PASSWORD

SCREEN = "/admin/two-step/"

pytestmark = pytest.mark.usefixtures("stopped_clock")


@pytest.fixture(autouse=True)
def no_pause_after_a_wrong_code(settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = settings.OTP_STATIC_THROTTLE_FACTOR = 0


def sign_in(password=PASSWORD, code="", name="viewer", **meta):
    data = {"username": name, "password": password, "code": code}
    return Client().post("/admin/login/", data, **meta)


def got_in(response):
    return response.client.get("/admin/").status_code == 200


def lock_out(**more):
    return [sign_in("wrong", **more).status_code for _ in range(5)]


def key_shown(client):
    return b32decode(client.get(SCREEN).context["key"].replace(" ", ""))


def code_for(key, steps_ahead=0):
    app = TOTP(key, drift=steps_ahead)
    # By itself it would read the real clock, and the site reads the stopped one.
    app.time = timezone.now().timestamp()
    return f"{app.token():06}"


def enrol(client, user):
    """The app's key and the recovery codes."""
    client.force_login(user)
    key = key_shown(client)
    page = client.post(SCREEN, {"password": PASSWORD, "code": code_for(key)})
    return key, re.findall(r"<li><code>(\w+)", page.text)


def test_five_failures_lock_out_even_the_right_password(viewer):
    assert lock_out() == [200, 200, 200, 200, 429]
    refused = sign_in()
    assert (refused.status_code, refused["Retry-After"]) == (429, "900")
    assert "in 15 minutes" in refused.text
    assert not got_in(refused)


def test_a_lockout_spares_other_users_and_other_addresses(viewer, preparer):
    lock_out()
    assert got_in(sign_in(name="preparer"))
    assert got_in(sign_in(REMOTE_ADDR="192.0.2.7"))


@pytest.mark.parametrize("visitor", ["192.0.2.7", "2001:db8::{}", "unknown"])
def test_behind_a_proxy_the_lockout_follows_the_visitor(viewer, settings, visitor):
    settings.PROXY_COUNT = 1
    for count in range(1, 6):
        claimed = f"198.51.100.{count}"
        last = sign_in("wrong", HTTP_X_FORWARDED_FOR=f"{claimed}, {visitor.format(count)}")
    assert last.status_code == 429
    assert got_in(sign_in(HTTP_X_FORWARDED_FOR="192.0.2.8"))


def test_a_lockout_lapses(viewer):
    lock_out()
    AccessAttempt.objects.update(attempt_time=timezone.now() - dt.timedelta(minutes=16))
    assert got_in(sign_in())


def test_a_password_alone_stops_working_once_enrolled(client, viewer):
    key, _ = enrol(client, viewer)
    assert client.get("/admin/").status_code == 200
    refused = sign_in()
    assert "code from your app" in refused.text
    assert not got_in(refused)
    code = code_for(key, 1)
    assert got_in(sign_in(code=f"{code[:3]} {code[3:]}"))
    assert not got_in(sign_in(code=code))


def test_enrolling_ends_the_users_other_sessions(client, viewer):
    elsewhere = sign_in()
    enrol(client, viewer)
    assert not got_in(elsewhere)
    assert elsewhere.client.get("/admin/memos/memo/").status_code == 302


@pytest.mark.parametrize("mistake", [{"password": "wrong"}, {"code": "12345x"}, {"code": "²"}])
def test_enrolling_takes_the_password_and_a_right_code(client, viewer, mistake):
    client.force_login(viewer)
    key = key_shown(client)
    page = client.post(SCREEN, {"password": PASSWORD, "code": code_for(key), **mistake})
    assert page.context["form"].errors
    assert two_step.device_of(viewer) is None
    assert key_shown(client) == key


def test_wrong_codes_count_towards_the_lockout_and_are_not_kept(client, viewer):
    key, _ = enrol(client, viewer)
    assert [sign_in(code="mistyped").status_code for _ in range(5)][-1] == 429
    assert not got_in(sign_in(code=code_for(key, 1)))
    assert "mistyped" not in AccessAttempt.objects.get().post_data


def test_a_recovery_code_works_once(client, viewer):
    _, codes = enrol(client, viewer)
    assert got_in(sign_in(code=codes[3].upper()))
    assert not got_in(sign_in(code=codes[3]))
    assert "9 recovery codes left" in client.get(SCREEN).text


def test_turning_off_takes_a_code(client, viewer):
    _, codes = enrol(client, viewer)
    client.post(SCREEN, {"password": PASSWORD, "code": "mistyped"})
    assert not got_in(sign_in())
    client.post(SCREEN, {"password": PASSWORD, "code": codes[0]})
    assert got_in(sign_in())
    assert [entry.changes for entry in LogEntry.objects.order_by("pk")] == [
        [["Two-step sign-in", False, True]],
        [["Two-step sign-in", True, False]],
    ]


def test_where_it_is_compulsory_a_user_can_only_enrol(client, preparer):
    SiteSettings.objects.create(require_two_step=True)
    client.force_login(preparer)
    for path in ("/admin/", "/admin/memos/memo/", "/admin/password_change/"):
        assert client.get(path)["Location"] == SCREEN
    assert "requires two-step sign-in" in client.get(SCREEN).text
    kept = client.post("/admin/memos/memo/upload/", {"text": "A long day's typing"})
    assert (kept.status_code, "A long day" in kept.text) == (403, True)
    _, codes = enrol(client, preparer)
    assert client.get("/admin/").status_code == 200
    client.post(SCREEN, {"password": PASSWORD, "code": codes[0]})
    assert client.get("/admin/")["Location"] == SCREEN


def test_an_administrator_lets_a_user_back_in(client, viewer):
    enrol(client, viewer)
    lock_out()
    client.force_login(User.objects.create_superuser("root"))
    for action in ("unlock", "turn_off_two_step"):
        client.post("/admin/auth/user/", {"action": action, "_selected_action": viewer.pk})
    assert got_in(sign_in())
    assert LogEntry.objects.filter(who="root", target="user viewer").count() == 2


def test_the_command_lets_a_user_back_in(client, viewer):
    enrol(client, viewer)
    lock_out()
    call_command("unlock", "viewer", "--lost-app")
    assert got_in(sign_in())
    with pytest.raises(CommandError, match="no user nobody"):
        call_command("unlock", "nobody")
