import datetime as dt
import socket

import pytest
import standardwebhooks
from django.utils import timezone
from django.utils.http import http_date

from memos import outbox
from memos.alerts.models import Attempt, Delivery, Webhook
from memos.alerts.webhooks import managing, transport
from memos.models import Job
from memos.workflow.publishing import withdraw
from tests.alerts.made import CALLOW, corrected, dividend, imported, skip_ahead
from tests.support.actions import published, run_jobs


def verified(secret, call):
    return standardwebhooks.Webhook(secret).verify(call.body, call.headers)


def test_each_change_is_signed_and_carries_the_memo(webhook, receiver):
    memo = corrected(published(dividend(amount="$1.42")), dividend(amount="$1.24"))
    withdraw(memo, "Annulé.", None)
    run_jobs()
    first, second, third = (verified(webhook.secret, call) for call in receiver.calls)
    kinds = [each["type"] for each in (first, second, third)]
    assert kinds == ["memo.published", "memo.corrected", "memo.withdrawn"]
    assert second["data"]["memo"]["series"][0]["strike_reduction"] == "1.24"
    assert third["data"]["reason"] == "Annulé."
    assert receiver.calls[0].path == "/hook?key=hidden"


def test_only_what_is_watched_and_new_is_sent(webhook, receiver):
    Webhook.objects.update(symbols=["CLWF"])
    Webhook.objects.create(name="Off", url=receiver.url, active=False)
    published(dividend())
    imported(dividend(CALLOW, on="2015-03-02"))
    memo = published(dividend(CALLOW))
    run_jobs()
    assert [call.json["data"]["memo"]["ref"] for call in receiver.calls] == [memo.ref]


def test_retries_span_three_days_under_one_id_and_then_stop(webhook, receiver):
    receiver.status, waited = 503, dt.timedelta()
    published(dividend())
    run_jobs()
    while (job := Job.objects.get(kind="webhook")).state == "queued":
        waited += job.due_at - timezone.now()
        skip_ahead("webhook")
    assert dt.timedelta(days=3) < waited < dt.timedelta(days=3.25)
    assert job.error == "Back office: The receiver answered 503."
    assert Attempt.objects.filter(status=503).count() == len(receiver.calls) == 12
    assert len({(call.id, call.body) for call in receiver.calls}) == 1


def test_a_second_fan_out_adds_no_delivery(webhook, receiver):
    published(dividend())
    run_jobs()
    outbox.retry(Job.objects.get(kind="announce"), [Job.State.DONE])
    run_jobs()
    assert len(receiver.calls) == Delivery.objects.count() == 1


def test_a_redirect_is_not_followed(webhook, receiver):
    receiver.status = 307
    managing.send_test(webhook, None)
    run_jobs()
    assert len(receiver.calls) == 1
    assert "Redirects are not followed" in Attempt.objects.get().problem


def test_gone_switches_the_webhook_off(webhook, receiver):
    receiver.status = 410
    managing.send_test(webhook, None)
    managing.send_test(webhook, None)
    run_jobs()
    assert (Webhook.objects.get().active, len(receiver.calls)) == (False, 1)
    assert Job.objects.filter(state="failed").count() == 2


def test_a_receiver_that_drips_its_answer_is_cut_off(webhook, receiver, monkeypatch):
    def drip(request):
        request.wfile.write(b"HTTP/1.1 200")
        while not receiver.closing.wait(0.05):
            request.wfile.write(b"0")

    receiver.answer = drip
    monkeypatch.setattr(transport, "TIMEOUT", 0.5)
    managing.send_test(webhook, None)
    run_jobs()
    assert Attempt.objects.get().problem == "The request failed: no answer in 0.5 seconds"


def test_a_name_that_does_not_resolve_is_retried(webhook, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror("Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    delivery = managing.send_test(webhook, None)
    run_jobs()
    assert "not known" in delivery.attempts.get().problem
    assert Job.objects.get().state == "queued"


def test_a_replaced_secret_signs_for_a_day_more(webhook, receiver):
    managing.replace_secret(webhook, None)
    new = Webhook.objects.get().secret
    for _ in range(2):
        managing.send_test(webhook, None)
        run_jobs()
        Webhook.objects.update(old_secret_until=timezone.now())
    during, after = receiver.calls
    assert verified(webhook.secret, during) == verified(new, during)
    assert verified(new, after)["type"] == "ping"
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        verified(webhook.secret, after)


def test_an_interim_answer_is_not_the_answer(webhook, receiver):
    interim = b"HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n"
    receiver.answer = lambda request: request.wfile.write(interim + b"HTTP/1.1 200 OK\r\n\r\n")
    published(dividend())
    run_jobs()
    assert (Attempt.objects.get().status, Job.objects.get(kind="webhook").state) == (200, "done")


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("600", 600), ("1", 5), ("soon", 5), ("999999999", 86_400), (None, 3600)],
)
def test_retry_after_puts_the_next_try_off(webhook, receiver, stopped_clock, header, seconds):
    header = header or http_date(timezone.now().timestamp() + seconds)
    reply = f"HTTP/1.1 429 Too Many Requests\r\nRetry-After: {header}\r\n\r\n".encode()
    receiver.answer = lambda request: request.wfile.write(reply)
    published(dividend())
    run_jobs()
    assert (Job.objects.get(kind="webhook").due_at - timezone.now()).total_seconds() == seconds
