"""Signing in through a real provider on loopback."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from authlib.integrations.django_client import DjangoOAuth2App
from django.contrib.auth.models import User
from django.test import Client

from memos.api.models import Token
from memos.models import LogEntry, SiteSettings
from tests.support import PASSWORD
from tests.support.provider import provider, set_claims
from tests.support.site import PATIENCE, free_port

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("provider"), pytest.mark.django_db]

BEGIN = "/admin/single-sign-on/"
REFUSED = "did not pass the site&#x27;s checks"


@pytest.fixture(scope="module")
def issuer():
    with provider() as running:
        yield running


@pytest.fixture(autouse=True)
def _switched_on(settings, issuer):
    settings.OIDC_ISSUER = issuer
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "occsite", "secret"
    settings.OIDC_ROLES = {"desk": "Preparer", "CN=leads,DC=firm": "Approver", "odd": "Absent"}


@pytest.fixture
def visit(issuer):
    """Goes to the provider as someone with these claims, and gives the address to come back to."""

    def visiting(client, subject="0042", wanted="", **claims):
        set_claims(issuer, subject, **{"preferred_username": "ops", "groups": ["desk"], **claims})
        there = client.get(BEGIN, {"next": wanted})["Location"]
        back = requests.post(there, {"sub": subject}, allow_redirects=False, timeout=PATIENCE)
        return back.headers["Location"]

    return visiting


@pytest.fixture
def sign_on(visit):
    return lambda **given: (client := Client()).get(visit(client, **given), follow=True)


def is_in(page):
    return page.client.get("/admin/").status_code == 200


def roles(name="ops"):
    return sorted(User.objects.get(username=name).groups.values_list("name", flat=True))


def with_password(name):
    return Client().post("/admin/login/", {"username": name, "password": PASSWORD})


def test_it_is_off_unless_it_is_set(client, settings):
    assert "Use single sign-on" in client.get("/admin/login/").text
    settings.OIDC_ISSUER = ""
    assert "single sign-on" not in client.get("/admin/login/").text
    assert client.get(BEGIN).status_code == 404


def test_the_groups_give_the_roles_at_each_sign_in(sign_on):
    page = sign_on(wanted="/admin/memos/memo/", groups=["desk", "canteen"], email="o@example.com")
    assert (page.request["PATH_INFO"], roles()) == ("/admin/memos/memo/", ["Preparer"])
    assert is_in(sign_on(groups="CN=leads,DC=firm", preferred_username="renamed"))
    user = User.objects.get()
    assert (roles(), user.email, user.has_usable_password()) == (
        ["Approver"],
        "o@example.com",
        False,
    )
    assert ["Groups", "Preparer", "Approver"] in LogEntry.objects.latest("pk").changes


def test_groups_that_the_token_lacks_are_asked_for(sign_on, monkeypatch):
    def without_groups(*given, real=DjangoOAuth2App.parse_id_token, **more):
        return {name: value for name, value in real(*given, **more).items() if name != "groups"}

    monkeypatch.setattr(DjangoOAuth2App, "parse_id_token", without_groups)
    assert (is_in(sign_on()), roles()) == (True, ["Preparer"])


def test_someone_with_no_role_gets_no_access_and_no_account(sign_on):
    page = sign_on(groups=["canteen"])
    assert ("None of your groups" in page.text, is_in(page)) == (True, False)
    assert not User.objects.exists()


def test_losing_every_role_ends_sessions_and_tokens(sign_on):
    earlier = sign_on()
    token, _ = Token.issue(User.objects.get(), "theirs")
    assert not is_in(sign_on(groups=None))
    assert is_in(sign_on())
    token.refresh_from_db()
    assert (is_in(earlier), bool(token.revoked_at)) == (False, True)


def test_someone_with_no_role_loses_their_local_account_s_tokens_too(sign_on, approver):
    User.objects.update(email="a@example.com")
    Token.issue(approver, "from before")
    assert not is_in(sign_on(groups=[], email="a@example.com", email_verified=True))
    assert (roles("approver"), bool(Token.objects.get().revoked_at)) == ([], True)


def test_a_deactivated_user_stays_out(sign_on):
    sign_on()
    User.objects.update(is_active=False)
    page = sign_on()
    assert ("has been deactivated" in page.text, is_in(page)) == (True, False)


def test_a_role_that_the_site_lacks_is_named(sign_on):
    assert "names Absent" in sign_on(groups=["odd"]).text


@pytest.mark.parametrize(
    ("claim", "value"), [("iss", "https://other.example.com"), ("aud", "other"), ("nonce", "other")]
)
def test_a_token_that_is_not_meant_for_this_sign_in_is_refused(sign_on, caplog, claim, value):
    page = sign_on(**{claim: value})
    assert (REFUSED in page.text, is_in(page), User.objects.exists()) == (True, False, False)
    assert claim in caplog.text


def test_a_provider_that_calls_itself_by_another_name_is_refused(client, settings, caplog):
    settings.OIDC_ISSUER += "/"
    assert REFUSED in client.get(BEGIN, follow=True).text
    assert "does not match" in caplog.text


def test_a_token_that_another_key_signed_is_refused(client, visit, monkeypatch):
    with provider() as other:
        keys = requests.get(f"{other}/jwks", timeout=PATIENCE).json()
    monkeypatch.setattr(DjangoOAuth2App, "fetch_jwk_set", lambda *_, **__: keys)
    assert not is_in(client.get(visit(client)))


def test_a_reply_counts_only_with_its_state_in_its_browser_and_once(client, visit, caplog):
    back = visit(client)
    assert not is_in(client.get(re.sub(r"state=\w+", "state=other", back)))
    assert not is_in(Client().get(back))
    assert caplog.text.count("mismatching_state") == 2
    assert is_in(client.get(back))
    client.logout()
    assert not is_in(client.get(back))


def test_the_request_has_a_code_challenge_and_leads_back_only_to_this_site(client, sign_on):
    asked = parse_qs(urlsplit(client.get(BEGIN)["Location"]).query)
    assert asked["code_challenge_method"] == ["S256"]
    assert sign_on(wanted="//other.example.com/").redirect_chain == [("/admin/", 302)]


def test_a_verified_address_takes_over_a_local_account_but_a_name_does_not(sign_on, viewer):
    User.objects.update(email="V@example.com")
    User.objects.create_superuser("root", "root@example.com")
    sign_on(subject="1", preferred_username="viewer", email="v@example.com")
    sign_on(subject="2", preferred_username="root", email="root@example.com", email_verified=True)
    sign_on(subject="3", email="v@example.com", email_verified=True)
    linked = User.objects.exclude(identity=None).values_list("identity__subject", "username")
    assert dict(linked) == {"1": "viewer-2", "2": "root-2", "3": "viewer"}


def test_with_the_provider_down_only_a_superuser_s_password_works(client, settings, viewer):
    settings.OIDC_ISSUER = f"http://127.0.0.1:{free_port()}"
    assert "did not answer" in client.get(BEGIN, follow=True).text
    User.objects.create_superuser("root", password=PASSWORD)
    assert is_in(with_password("root"))
    assert "Use single sign-on." in with_password("viewer").text
    client.force_login(viewer)
    assert client.get("/admin/").status_code == 302


def test_a_second_step_is_the_provider_s_affair(sign_on):
    SiteSettings.objects.create(require_two_step=True)
    page = sign_on()
    assert (is_in(page), "Two-step sign-in" in page.text) == (True, False)


def test_settings_that_are_half_made_are_named(site):
    site.env["OCCSITE_OIDC_ISSUER"] = "https://login.example.com"
    assert "set OCCSITE_OIDC_CLIENT_ID" in site.run("check", check=False).stderr
