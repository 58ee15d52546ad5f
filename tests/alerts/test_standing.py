"""What a later memo does to an earlier one: in lists, and in the subject of its alert."""

from dataclasses import replace

import pytest

from memos.alerts.models import Subscriber
from memos.models import Memo
from memos.store.rebuild import rebuild_derived
from memos.workflow.publishing import withdraw
from tests.alerts.made import CALLOW, about, corrected, dividend, revision, split
from tests.alerts.made import words as mail_words
from tests.support.actions import finalized, published, published_file, run_jobs
from tests.support.members import words

pytestmark = pytest.mark.django_db


def standings(client):
    """Oldest first. The list and each memo's own route must agree, and a rebuild too."""
    entries = sorted(client.get("/api/v1/memos/").json()["results"], key=lambda each: each["ref"])
    for entry in entries:
        whole = client.get(f"/api/v1/memos/{entry['ref']}/").json()
        assert [whole[key] for key in ("standing", "overtaken_by")] == [
            entry[key] for key in ("standing", "overtaken_by")
        ]
    assert not any(rebuild_derived().values())
    return [each["standing"] for each in entries]


def test_standing_follows_history_and_comes_back(client):
    published(first := split())
    published(about(first, "postpone", "2021-03-15"))
    assert standings(client) == ["superseded", "current"]
    call_off = published(about(first, "call_off"))
    assert standings(client) == ["called_off", "called_off", "current"]
    withdraw(call_off, "Wrong.", None)
    assert standings(client) == ["superseded", "current", "withdrawn"]


def test_the_order_of_upload_does_not_matter(client):
    first = dividend(amount="$1.42")
    published(revision(first, dividend(amount="$1.24")))
    published(first)
    assert standings(client) == ["superseded", "current"]


def test_a_memo_with_the_last_word_on_any_root_is_current(client):
    first, other = dividend(amount="$1.42"), dividend(CALLOW)
    first = replace(first, series=(*first.series, *other.series), symbols=())
    published(first)
    published(revision(first, dividend(amount="$1.24")))
    assert standings(client) == ["current", "current"]


def test_an_adjustment_stays_current_once_its_cash_is_fixed(client):
    published_file("noble-adjustment")
    finalized()
    assert standings(client) == ["current", "current"]


def test_it_shows_wherever_the_memo_is_listed(admin_client):
    published(first := split())
    by = published(about(first, "call_off")).ref
    pages = ["/", "/?q=alderwick", "/symbols/ALDR/", f"/memos/{first.number}/"]
    for url in (*pages, "/admin/memos/memo/", "/admin/memos/series/"):
        assert f"Called off by {by}" in words(admin_client.get(url)), url
    assert "Was to deliver 100 ALDR" in words(admin_client.get("/"))
    assert ", called off" in words(admin_client.get(f"/memos/{by}/"))
    assert "<title>Since called off: " in admin_client.get("/feed.atom").text


@pytest.fixture
def alert(mailbox):
    """Gives the last mail's label, its before and after, and its text."""
    Subscriber.objects.create(email="ann@example.org")

    def last():
        run_jobs()
        subject = mailbox.mails[-1]["Subject"]
        label, change = subject.partition(": ")[0], subject.partition(": was ")[2]
        return label, change, mail_words(mailbox.mails[-1])

    return last


def test_a_correction_gives_before_and_after(alert):
    published(first := dividend(amount="$1.42"))
    assert alert()[1] == ""
    published(revision(first, dividend(amount="$1.24")))
    label, change, text = alert()
    assert (label, change) == ("Corrected", "strikes fall by $1.42; now strikes fall by $1.24")
    assert f"It changes memo {first.number}, for ALDR: was {change}." in text


def test_so_does_a_new_version(alert):
    corrected(published(dividend()), dividend(on="2021-03-02"))
    assert alert()[:2] == ("Corrected", "from March 1, 2021; now from March 2, 2021")


def test_each_move_gives_the_day_that_it_replaces(alert):
    published(first := split())
    published(about(first, "postpone", "2021-03-15"))
    assert alert()[:2] == ("Postponed", "from March 1, 2021; now from March 15, 2021")
    published(about(first, "postpone", "2021-03-08"))
    assert alert()[:2] == ("Moved earlier", "from March 15, 2021; now from March 8, 2021")
    published(about(first, "postpone"))
    assert alert()[:2] == ("Postponed", "from March 8, 2021; now without a date")
    published(about(first, "call_off"))
    label, change, _ = alert()
    assert (label, change.endswith("divided by 3; now no adjustment")) == ("Called off", True)


def test_a_corrected_price(alert):
    published_file("noble-adjustment")
    finalized(corrects=finalized(CVX="70"))
    assert alert()[:2] == ("Corrected", "11 CVX + $63.70 cash; now 11 CVX + $66.39 cash")


def test_an_update_that_changes_no_figure_says_so(alert):
    published(first := dividend())
    published(revision(first, dividend(), "update"))
    label, change, text = alert()
    assert (label, change, "with the same deliverable and dates" in text) == ("Confirmed", "", True)
    assert Memo.objects.get(number=first.number).standing.startswith("Superseded by ")
