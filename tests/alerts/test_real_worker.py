"""A whole site, with real servers at the other end."""

import standardwebhooks

from tests.alerts.made import words
from tests.alerts.receivers import mail_server, reserved_port, webhook_receiver
from tests.support import EXAMPLES
from tests.support.site import new_site, wait_for

MODELS = "from memos.alerts.models import *; from memos.models import Job\n"
SKIP_DELAYS = f"""{MODELS}from django.utils import timezone
Job.objects.filter(state="queued").update(due_at=timezone.now())
"""


def test_a_finalization_reaches_receivers_that_were_down_at_first(tmp_path, migrated):
    holders = reserved_port(), reserved_port()
    smtp, http = (each.getsockname()[1] for each in holders)
    options = {"EMAIL_URL": f"smtp://127.0.0.1:{smtp}", "OCCSITE_WEBHOOKS_ALLOW_PRIVATE": "1"}
    with holders[0], holders[1], new_site(tmp_path, like=migrated, **options) as site:
        site.start().run("import_memos", EXAMPLES / "noble-adjustment.txt", "--publish")
        secret = site.python(
            f"{MODELS}Subscriber.objects.create(email='ann@example.org', symbols=['NBL'])\n"
            f"print(Webhook.objects.create(name='Desk', url='http://127.0.0.1:{http}/').secret)"
        )
        site.run("finalize_cash_in_lieu", "CVX1", "--price", "CVX=72.96", "--date", "2020-10-14")
        for kind in ("mail", "webhook"):
            wait_for(lambda kind=kind: f"Job {kind}:1:2 failed" in site.log.read_text(), "a try")
        for each in holders:
            each.close()
        with mail_server(smtp) as mailbox, webhook_receiver(http) as receiver:
            site.python(SKIP_DELAYS)
            [mail] = wait_for(lambda: mailbox.mails, "the mail")
            [call] = wait_for(lambda: receiver.calls, "the webhook")
    assert "$66.39" in words(mail)
    assert f"{site.url}/memos/N-2020-0001/" in words(mail)
    message = standardwebhooks.Webhook(secret).verify(call.body, call.headers)
    assert message["data"]["memo"]["cash_in_lieu"]["prices"][0]["amount"] == "66.39"


def test_a_receiver_that_hangs_holds_up_nothing_else(tmp_path, migrated):
    held, most_held = set(), []

    def hang(request):
        """Until the sender gives up, after which it rightly sends another."""
        held.add(request)
        most_held.append(len(held))
        try:
            request.rfile.read(1)
        finally:
            held.remove(request)

    with (
        new_site(tmp_path, like=migrated, OCCSITE_WEBHOOKS_ALLOW_PRIVATE="1") as site,
        webhook_receiver() as dead,
        webhook_receiver() as alive,
    ):
        dead.answer = hang
        site.start().python(
            f"{MODELS}from memos.alerts.webhooks.managing import send_test\n"
            f"for url in {[dead.url, alive.url]}:\n"
            "    webhook = Webhook.objects.create(name='Desk', url=url)\n"
            "    for _ in range(40): send_test(webhook, None)"
        )
        wait_for(lambda: len(alive.calls) == 40, "the live receiver's messages")
        site.run("import_memos", EXAMPLES / "noble-adjustment.txt")
        # Its messages were queued first, and would have filled all 16 threads.
        assert 0 < max(most_held) < 16
