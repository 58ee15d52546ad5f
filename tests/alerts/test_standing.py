"""What a later memo does to an earlier one: in lists, and in the subject of its alert."""

from dataclasses import replace
from decimal import Decimal

import pytest

from adjustments.terms import Directive, Leg
from memos.alerts.models import Subscriber
from memos.models import Memo
from memos.store.rebuild import rebuild_derived
from memos.workflow.publishing import withdraw
from tests.alerts.made import CALLOW, about, corrected, dividend, revision, split
from tests.alerts.made import words as mail_words
from tests.support.actions import finalized, published, published_file, run_jobs, terms_on
from tests.support.members import adjusted, words
from tests.support.values import day, memo, series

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
        label, change = subject.partition(": ")[0], subject.partition(". Before: ")[2]
        return label, change, mail_words(mailbox.mails[-1])

    return last


def test_a_correction_gives_before_and_after(alert):
    published(first := dividend(amount="$1.42"))
    assert alert()[1] == ""
    published(revision(first, dividend(amount="$1.24")))
    label, change, text = alert()
    assert (label, change) == ("Corrected", "strikes fall by $1.42. Now: strikes fall by $1.24")
    assert f"It changes memo {first.number}, for ALDR. Before: {change}." in text


def test_so_does_a_new_version(alert):
    corrected(published(dividend()), dividend(on="2021-03-02"))
    assert alert()[:2] == ("Corrected", "from March 1, 2021. Now: from March 2, 2021")


def test_each_move_gives_the_day_that_it_replaces(alert):
    published(first := split())
    published(about(first, "postpone", "2021-03-15"))
    assert alert()[:2] == ("Postponed", "from March 1, 2021. Now: from March 15, 2021")
    published(about(first, "postpone", "2021-03-08"))
    assert alert()[:2] == ("Moved earlier", "from March 15, 2021. Now: from March 8, 2021")
    published(about(first, "postpone"))
    assert alert()[:2] == ("Postponed", "from March 8, 2021. Now: without a date")
    published(about(first, "call_off"))
    label, change, _ = alert()
    assert (label, change.endswith("divided by 3. Now: no adjustment")) == ("Called off", True)


def test_a_corrected_price(alert):
    published_file("noble-adjustment")
    finalized(corrects=finalized(CVX="70"))
    assert alert()[:2] == ("Corrected", "11 CVX + $63.70 cash. Now: 11 CVX + $66.39 cash")


def test_an_update_that_changes_no_figure_says_so(alert):
    published(first := dividend())
    published(revision(first, dividend(), "update"))
    label, change, text = alert()
    assert (label, change, "with the same deliverable and dates" in text) == ("Confirmed", "", True)
    assert Memo.objects.get(number=first.number).standing.startswith("Superseded by ")


def expiries(number, on, cash=None, **more):
    said = Directive("expire", "A", day(on), cash=cash and Decimal(cash))
    return published(memo(number, f"2021-01-{number:02}", directives=(said,), **more))


def test_a_later_list_of_early_expiries_supersedes_only_if_it_differs(client, alert):
    adjusted(1, "A", "$500", "2021-01-04")
    expiries(5, "2021-01-15")
    expiries(6, "2021-01-15")
    assert standings(client) == ["current"] * 3
    expiries(7, "2021-01-22", revision="correction")
    assert standings(client) == ["current", "superseded", "superseded", "current"]
    change = "expiring on January 15, 2021. Now: expiring on January 22, 2021"
    assert alert()[:2] == ("Corrected", change)
    events = client.get("/api/v1/events/?from=2021-01-05&to=2021-01-05").json()["results"]
    assert events[0]["summary"].endswith("A later memo has changed that day.")


def test_a_corrected_list_corrects_cash_that_only_the_list_gave(client):
    expiries(5, "2021-01-15", "2750")
    expiries(6, "2021-01-15", "2570.00", revision="correction")
    assert standings(client) == ["superseded", "current"]
    for date in ("2021-01-05", "2021-01-06"):
        assert terms_on("A", date)["terms"]["legs"][0]["amount"] == "2570.00"


def test_an_extension_gives_both_days(alert):
    right = Leg("security", "AR", quantity=Decimal(100), lapses_on=day("2021-02-01"))
    terms = series("A>A1", "100 A", "2021-01-05")
    published(memo(1, "2021-01-04", replace(terms, legs=(*terms.legs, right))))
    said = Directive("extend", "A1", day("2021-02-08"), ticker="AR")
    published(memo(2, "2021-01-28", directives=(said,)))
    assert alert()[:2] == ("Moved", "lapsing on February 1, 2021. Now: lapsing on February 8, 2021")


def test_withdrawing_a_call_off_says_what_is_back_on(alert):
    published(first := split())
    withdraw(published(about(first, "call_off")), "Wrong company.", None)
    label, _, text = alert()
    assert (label, "each contract becomes 3" in text) == ("Withdrawn", True)
    assert "What stands without it: ALDR, on March 1, 2021." in text
