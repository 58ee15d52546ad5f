import datetime as dt

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone

from memos.alerts.models import Signup, Subscriber
from memos.models import Job
from memos.web.watch_list import SymbolsField
from tests.alerts.made import dividend, link, skip_ahead
from tests.support.actions import published, run_jobs

pytestmark = pytest.mark.django_db
ANN = "ann@example.org"


def sign_up(client, email=ANN, **more):
    response = client.post("/alerts/", {"email": email, **more})
    run_jobs()
    return response


def subscribe(client, mailbox, **more):
    sign_up(client, **more)
    return client.post(link(mailbox.mails[-1], "confirm"), follow=True)


def test_nothing_is_sent_until_the_owner_confirms_with_a_post(client, mailbox):
    sign_up(client, "Ann@Example.org", symbols="aldr")
    [request] = mailbox.mails
    assert "ALDR" in client.get(link(request, "confirm")).text
    published(dividend())
    run_jobs()
    assert (len(mailbox.mails), Subscriber.objects.count()) == (1, 0)
    client.post(link(request, "confirm"))
    assert list(Subscriber.objects.values_list("email", "symbols")) == [(ANN, ["ALDR"])]
    assert client.post(link(request, "confirm")).status_code == 404


def test_an_unconfirmed_address_expires_and_is_forgotten(client, mailbox):
    sign_up(client)
    Signup.objects.update(created_at=timezone.now() - dt.timedelta(days=3, seconds=1))
    assert client.post(link(mailbox.mails[0], "confirm")).status_code == 404
    skip_ahead("forget sign-up")
    assert not Signup.objects.exists()


def test_signing_up_again_adds_to_the_list(client, mailbox):
    subscribe(client, mailbox, symbols="ALDR")
    page = subscribe(client, mailbox, symbols="brk.b,\nGE    270115C00340000; $clwf", digest="on")
    row = Subscriber.objects.get()
    assert (row.symbols, row.digest) == (["ALDR", "BRK.B", "CLWF", "GE"], True)
    assert "check the spelling" in page.text
    client.post(page.request["PATH_INFO"], {"symbols": "GE", "digest": ""})
    assert list(Subscriber.objects.values_list("symbols", "digest")) == [(["GE"], False)]


def test_one_click_unsubscribes_and_a_scanner_does_not(client, mailbox):
    subscribe(client, mailbox)
    published(dividend())
    run_jobs()
    alert, stranger = mailbox.mails[-1], Client(enforce_csrf_checks=True)
    assert alert["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    url = alert["List-Unsubscribe"].strip(" <>")
    stranger.get(url)
    assert Subscriber.objects.exists()
    published(dividend(on="2021-04-01"))
    for _ in range(2):
        assert stranger.post(url, {"List-Unsubscribe": "One-Click"}).status_code == 200
    run_jobs()
    assert (Subscriber.objects.count(), mailbox.mails[-1]) == (0, alert)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"email": "ann@example.org\nBcc: x@example.org"}, "valid email address"),
        ({"email": ""}, "Give the address"),
        ({"symbols": "ALDR <b>"}, "“&lt;B&gt;” is not a root"),
        ({"symbols": "A\0"}, "is not a root"),
        ({"symbols": " ".join(f"A{n}" for n in range(1001))}, "the most is 1,000"),
    ],
)
def test_bad_input_is_named_and_nothing_saved(client, typed, cause):
    response = sign_up(client, **typed)
    assert (response.status_code, cause in response.text) == (400, True)
    assert not Signup.objects.exists()


def test_a_link_fills_in_the_symbols(client):
    assert ">CVX1&lt;</textarea>" in client.get("/alerts/?symbols=CVX1<").text


def test_one_address_cannot_be_flooded_from_many_clients(mailbox):
    answers = [sign_up(Client(REMOTE_ADDR=f"192.0.2.{n}")) for n in range(6)]
    assert [each.status_code for each in answers] == [200] * 5 + [429]
    assert int(answers[-1]["Retry-After"]) > 0
    assert len(mailbox.mails) == 5


def test_one_client_cannot_flood_many_addresses(client):
    codes = [sign_up(client, f"a{n}@example.org").status_code for n in range(11)]
    assert codes == [200] * 10 + [429]


def test_a_mistyped_address_is_not_a_failed_task(client, mailbox):
    mailbox.reply = "550 5.1.1 No such user"
    sign_up(client)
    assert not Signup.objects.exists()
    assert Job.objects.get(kind="confirmation").state == "done"


@pytest.mark.parametrize(
    "reply",
    ["554 5.7.1 Relay access denied", "553 5.1.8 Bad sender", "550 5.1.0 Bad sender", "550 No"],
)
def test_any_other_refusal_keeps_the_sign_up_and_tells_staff(client, mailbox, reply):
    mailbox.reply = reply
    sign_up(client)
    job = Job.objects.get(kind="confirmation")
    assert (Signup.objects.count(), job.state, reply[:3] in job.error) == (1, "failed", True)


@pytest.mark.parametrize("method", ["get", "post"])
def test_a_cut_off_link_does_not_claim_to_have_unsubscribed(client, method):
    token = Subscriber.objects.create(email="ann@example.org").token
    page = getattr(client, method)(f"/alerts/unsubscribe/{token[:-3]}/")
    assert (page.status_code, "Unsubscribed" in page.text) == (404, False)
    assert "alerts will still come" in page.text


@pytest.mark.parametrize(
    ("typed", "symbols"),
    [
        ("WEXF 01/15/2027 40.00 C", "WEXF"),
        ("ge WEXF 01/15/2027 40.00 C c", "C GE WEXF"),
        ("GE, WEXF Jan 15, 2027 $1,040 Put, F", "F GE WEXF"),
        ("WEXF US 01/15/27 C40 Equity\r\nBRK B 06FEB26 495 C", "BRKB WEXF"),
        ("CVX1  201218C00007500 .BABA2251017C145;YUNX250620C85000", "BABA2 CVX1 YUNX"),
        ("WEXF,01/15/2027,40.00,C", "WEXF"),
        ("GE,F,01/15/2027,12,C", "F GE"),
        ("AZN1 150 call, CVX1 Jan 2021 7.50 call, GE", "AZN1 CVX1 GE"),
        ("WEXF US Equity, GE calls", "GE WEXF"),
        ("166764100,BRK.B 1CVX1\t$F", "166764100 1CVX1 BRK.B F"),
    ],
)
def test_a_contract_in_a_watch_list_is_its_root(typed, symbols):
    assert SymbolsField().clean(typed) == symbols.split()


@pytest.mark.parametrize("typed", ["WEXF 40.00", "WEXF 01/15/2027", "WEXF 15JAN27"])
def test_part_of_a_contract_is_refused(typed):
    with pytest.raises(ValidationError, match="A contract needs its root"):
        SymbolsField().clean(typed)
