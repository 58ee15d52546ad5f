"""A made-up site with something in every table, and a plain reading of all its rows."""

import json

from django.apps import apps
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from memos.accounts import two_step
from memos.accounts.models import Identity
from memos.alerts.models import Delivery, Signup, Subscriber, Webhook
from memos.alerts.webhooks.managing import send_test
from memos.api.models import Token
from memos.made_up.demo import fill_demo
from memos.models import ChangedAnswer, Job, Memo, Message, Proposal, Upgrade
from memos.store.queries.upcoming import questions
from memos.workflow.amending.deciding import decide
from memos.workflow.amending.retiring import retire
from memos.workflow.daily_files import import_report, reprieve
from memos.workflow.importing import bulk
from memos.workflow.publishing import publish, upload
from memos.workflow.putting_away import put_away
from tests.support import EXAMPLES
from tests.support.actions import composed, finalized, published_file, run_jobs
from tests.support.reports import SETTLEMENTS, listed
from tests.support.values import day


def fill():
    call_command("migrate", verbosity=0)
    fill_demo()
    user = User.objects.create_user("zoë", is_staff=True)
    user.groups.add(Group.objects.get(name="Approver"))
    two_step.turn_on(TOTPDevice(user=user, name="authenticator app"))
    published_file("spin-off-options-and-futures-one-line")
    published_file("noble-adjustment")
    finalized()
    publish(composed("SPLIT", "ZQC", "2 for 1", "2021-03-01"), None)
    retire("CVX1", day("2023-01-23"), 'Tab\t, "quote", back\\slash, \\N, 😀\r\nand\u2028more', user)
    text = (EXAMPLES / "whole-split-glued-text.txt").read_text()
    upload(text.encode("utf-16"), "bytes that are not UTF-8.txt", user)
    bulk.start_batch("two files", [("a.txt", b""), ("b.txt", b"\0\xff")], user)
    run_jobs()
    [asked] = questions()
    decide(asked.memo, asked.root, None, user, "Two dividends")
    Upgrade.objects.create(name="made up", finished_at=timezone.now())
    ChangedAnswer.objects.create(symbol="CVX1", before="One thing", after="Another")
    notice = Memo.objects.published().filter(generated=True).last()
    Proposal.objects.create(
        title="Take back", act="Withdraw", arguments={"memo": notice.pk}, reason="Early", by=user
    )
    Message.objects.create(to=user, text="Someone approved your draft.", url="/admin/")
    Token.issue(user, "nightly import", day("2040-01-02"))
    Identity.objects.create(user=user, issuer="https://login.example.com", subject="0042")
    put_away("missing", "notice", "Missing memos: notices", "They set no terms", user)
    _fill_reports()
    _fill_alerts()


def _fill_reports():
    import_report(SETTLEMENTS.read_bytes(), SETTLEMENTS.name)
    for date, roots in {"2021-09-08": "TARN2 CVX1", "2021-09-09": "TARN"}.items():
        listed(date, roots)
    reprieve("CVX1", day("2021-09-09"), "It still trades", None)


def _fill_alerts():
    """Nothing is left for a worker to send."""
    Signup.objects.create(email="unconfirmed@example.com")
    Subscriber.objects.create(email="member@example.com", symbols=["ZZZZ"], digest=True)
    send_test(Webhook.objects.create(name="mirror", url="https://mirror.invalid/"), None)
    delivery = Delivery.objects.get()
    delivery.attempts.create(at=delivery.job.created_at, milliseconds=12, status=204)
    Job.objects.filter(delivery=delivery).update(state=Job.State.DONE)
    Webhook.objects.update(active=False)


def every_row():
    """Read through today's models, and so independent of how a backup reads them."""
    return {
        model._meta.db_table: sorted(
            json.dumps(row, default=str, sort_keys=True) for row in model._base_manager.values()
        )
        for model in apps.get_models(include_auto_created=True)
    }


def call(site, function, *arguments):
    """Run a function of this package in another site's process, and return its result."""
    name = function.__name__
    imports = f"import json; from {function.__module__} import {name}"
    return json.loads(site.python(f"{imports}; print(json.dumps({name}(*{arguments!a})))"))
