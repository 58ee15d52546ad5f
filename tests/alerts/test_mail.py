import datetime as dt

import pytest
from django.utils import timezone

from memos import outbox
from memos.alerts.models import Subscriber
from memos.alerts.news import one_line
from memos.desk.panels import warnings
from memos.models import Change, Job, SiteSettings
from memos.workflow.amending.retiring import retire
from memos.workflow.publishing import withdraw
from tests.alerts.made import (
    AWKWARD,
    CALLOW,
    awkward,
    corrected,
    dividend,
    imported,
    skip_ahead,
    words,
)
from tests.support.actions import finalized, published, published_file, run_jobs
from tests.support.values import day

pytestmark = pytest.mark.django_db


def subscriber(name="ann", **more):
    return Subscriber.objects.create(email=f"{name}@example.org", **more)


def test_a_notice_reaches_the_watcher_of_the_old_symbol_alone(mailbox):
    published_file("noble-adjustment")
    subscriber(symbols=["NBL"])
    subscriber("bob", symbols=["ALDR"])
    finalized()
    [mail] = mailbox.mails
    assert mail["To"] == "ann@example.org"
    assert "one contract delivers 11 CVX + $66.39 cash" in words(mail)
    assert "http://127.0.0.1:8000/memos/N-2020-0001/" in words(mail)


def test_publishing_adds_one_job_however_many_listen():
    for name in "abc":
        subscriber(name)
    published(dividend())
    assert list(Job.objects.values_list("kind", flat=True)) == ["announce"]


def test_corrections_withdrawals_and_retirements_alert_too(mailbox):
    memo = published(dividend(amount="$1.42"))
    subscriber(symbols=["ALDR"])
    memo = corrected(memo, dividend(amount="$1.24"))
    run_jobs()
    retire("ALDR", day("2022-01-03"), "Nothing is open.", None)
    withdraw(memo, "Called off.", None)
    run_jobs()
    correction, retirement, withdrawal = mailbox.mails
    assert correction["Subject"].startswith("Corrected: ")
    assert "was 1.42, now 1.24" in words(correction)
    assert retirement["Subject"] == "ALDR is retired"
    assert "Do not rely on its terms. The reason given: Called off." in words(withdrawal)


def test_a_late_mail_does_not_give_figures_since_corrected(mailbox):
    subscriber()
    corrected(published(dividend(amount="$1.42")), dividend(amount="$1.24"))
    run_jobs()
    assert "since been corrected" in words(mailbox.mails[0])
    assert "1.42" not in words(mailbox.mails[0])


def test_a_bulk_import_alerts_only_to_what_is_new(mailbox):
    subscriber()
    imported(dividend())
    imported(dividend(CALLOW, on=timezone.localdate().isoformat()))
    run_jobs()
    assert ["Callowfield" in mail["Subject"] for mail in mailbox.mails] == [True]


def test_a_job_run_twice_repeats_the_message_id(mailbox):
    subscriber()
    subscriber("bob")
    published(dividend())
    run_jobs()
    for job in Job.objects.all():
        outbox.retry(job, [Job.State.DONE])
    run_jobs()
    sent = [(mail["To"], mail["Message-ID"]) for mail in mailbox.mails]
    assert (len(sent), len(set(sent)), len({each for _, each in sent})) == (4, 2, 2)


def test_a_digest_is_one_mail_for_the_day_that_closes_at_seven(mailbox):
    start = dt.datetime(2021, 3, 13, 7, tzinfo=timezone.get_default_timezone())
    subscriber(digest=True, symbols=["ALDR"], created_at=start)
    # The clocks change during this day.
    for month, hours in ((3, 0), (4, 23.99), (6, 24)):
        memo = published(dividend(on=f"2021-0{month}-01"))
        memo.changes.update(at=start + dt.timedelta(hours=hours))
    published(dividend(CALLOW)).changes.update(at=start)
    imported(dividend(on="2021-07-01")).changes.update(at=start)
    run_jobs()
    assert [mail["Subject"] for mail in mailbox.mails] == [
        "Contract adjustments, March 14, 2021: 2 updates",
        "Contract adjustments, March 15, 2021: 1 update",
    ]


def test_a_digest_waits_for_the_morning(mailbox):
    subscriber(digest=True)
    published(dividend())
    run_jobs()
    due = timezone.localtime(Job.objects.get(kind="digest").due_at)
    assert (mailbox.mails, due.time()) == ([], dt.time(7, 5))
    assert due > Change.objects.get().at


@pytest.mark.parametrize(("reply", "state"), [("451 Later", "queued"), ("550 Unknown", "failed")])
def test_a_refusal_is_retried_only_if_temporary(mailbox, reply, state):
    subscriber()
    published(dividend())
    mailbox.reply = reply
    run_jobs()
    job = Job.objects.get(kind="mail")
    assert (job.state, reply[:3] in job.error, "ann" in job.error) == (state, True, False)
    mailbox.reply = "250 OK"
    skip_ahead("mail")
    assert len(mailbox.mails) == (state == "queued")


def test_text_stays_text_in_headers_and_body(mailbox):
    SiteSettings.objects.create(name=AWKWARD)
    subscriber()
    awkward()
    run_jobs()
    [mail] = mailbox.mails
    shown = one_line(AWKWARD).replace("=?", "= ?")
    assert (mail["Bcc"], mail.get_content_type()) == (None, "text/plain")
    assert shown in mail["Subject"]
    [sender] = mail["From"].addresses
    assert sender.addr_spec == "alerts@localhost"
    assert sender.display_name.replace(" ", "") == shown.replace(" ", "")
    assert one_line(AWKWARD) in words(mail)


def test_without_a_server_mail_goes_to_a_folder_and_the_desk_says_so(settings, tmp_path):
    assert not any("EMAIL_URL" in line for line in warnings())
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    settings.EMAIL_FILE_PATH = tmp_path
    subscriber()
    published(dividend())
    run_jobs()
    assert "To: ann@example.org" in next(tmp_path.iterdir()).read_text()
    assert any(str(tmp_path) in line for line in warnings())
