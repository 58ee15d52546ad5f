import datetime as dt

import pytest
from django.conf import settings
from django.utils import timezone

from memos import outbox
from memos.alerts import tasks
from memos.alerts.mail import digests
from memos.alerts.models import Subscriber
from memos.models import Job
from tests.alerts.made import BRINE, CALLOW, about, dividend, imported, skip_ahead, split, words
from tests.support.actions import published, run_jobs

pytestmark = pytest.mark.django_db
LONG_AGO = dt.datetime(2020, 1, 1, tzinfo=dt.UTC)


@pytest.fixture
def morning(mailbox):
    """Gives that day's mails to a subscriber who watches ALDR and BRNM."""
    fields = {"digest": True, "symbols": ["ALDR", "BRNM"], "created_at": LONG_AGO}
    Subscriber.objects.create(email="ann@example.org", **fields)

    def of(day):
        mailbox.mails.clear()
        digests.queue_all(day)
        run_jobs()
        return [*mailbox.mails]

    return of


def test_it_gives_today_and_the_next_trading_day_once(morning):
    # The Monday between is a holiday.
    imported(dividend(on="2021-02-12"))
    imported(split("2021-02-16", BRINE))
    imported(dividend(CALLOW, on="2021-02-12"))
    imported(dividend(on="2021-02-18", amount="$3"))
    [mail] = morning("2021-02-12")
    assert mail["Subject"].endswith("February 12, 2021: 1 event today, 1 event on Tuesday")
    text = words(mail)
    assert text.index("TODAY") < text.index("$1.24") < text.index("TUESDAY") < text.index("BRNM")
    assert ("Brinemoor Corporation" in text, "CLWF" in text, "$3" in text) == (True, False, False)
    assert [morning(f"2021-02-{day}") for day in (13, 14, 15, 16)] == [[]] * 4
    assert "$3.00" in words(morning("2021-02-17")[0])


def test_an_event_that_has_moved_is_given_again(morning):
    imported(first := split("2021-03-02"))
    assert len(morning("2021-03-01")) == 1
    imported(about(first, "postpone", "2021-03-03"))
    [mail] = morning("2021-03-02")
    assert mail["Subject"].endswith("1 event on Wednesday")


def test_a_job_run_twice_sends_the_same_mail(morning, mailbox):
    imported(split("2021-03-02"))
    morning("2021-03-01")
    outbox.retry(Job.objects.get(kind="digest"), [Job.State.DONE])
    run_jobs()
    assert len(mailbox.mails) == 2
    assert len({(each["Message-ID"], words(each)) for each in mailbox.mails}) == 1


def test_what_went_at_once_is_not_in_the_daily_mail_too(mailbox):
    Subscriber.objects.create(email="ann@example.org", created_at=LONG_AGO)
    published(dividend())
    run_jobs()
    Subscriber.objects.update(digest=True)
    published(dividend(CALLOW))
    run_jobs()
    skip_ahead("digest")
    assert ["Alderwick" in words(each) for each in mailbox.mails] == [True, False]


def test_the_scheduler_asks_for_it_once_a_day_with_no_change_to_tell_of():
    assert settings.CELERY_BEAT_SCHEDULE["morning"]["task"] == tasks.queue_morning.name
    tasks.queue_morning()
    assert not Job.objects.exists()
    Subscriber.objects.create(email="ann@example.org", digest=True, created_at=LONG_AGO)
    tasks.queue_morning()
    tasks.queue_morning()
    due = timezone.localtime(Job.objects.get(kind="morning").due_at)
    assert (due.date(), due.time()) == (timezone.localdate(), dt.time(7))


def test_its_subject_counts_what_was_called_off(mailbox):
    imported(first := split())
    Subscriber.objects.create(email="ann@example.org", digest=True, created_at=LONG_AGO)
    published(about(first, "call_off"))
    run_jobs()
    skip_ahead("digest")
    assert mailbox.mails[0]["Subject"].endswith(": 1 update (1 called off)")
