from dataclasses import replace

import pytest
from icalendar import Calendar

from adjustments.terms import Kind
from memos.workflow.publishing import withdraw
from tests.alerts.made import (
    ALDER,
    BRINE,
    CALLOW,
    about,
    corrected,
    dividend,
    event,
    events,
    merger,
    revision,
    split,
)
from tests.support.actions import published, published_file
from tests.support.members import adjusted

pytestmark = pytest.mark.django_db


@pytest.fixture
def only_event(client):
    """Gives its date and status. Its UID must never change, and its sequence must rise."""
    seen = []

    def look():
        [found] = events(client)
        assert all(x["uid"] == found["uid"] and x["sequence"] < found["sequence"] for x in seen)
        seen.append(found)
        return f"{found.start} {found['status']}"

    return look


def test_a_correction_moves_an_event_and_a_withdrawal_cancels_it(only_event):
    memo = published(dividend())
    assert only_event() == "2021-03-01 CONFIRMED"
    memo = corrected(memo, dividend(on="2021-03-02"))
    assert only_event() == "2021-03-02 CONFIRMED"
    withdraw(memo, "Called off.", None)
    assert only_event() == "2021-03-02 CANCELLED"


def test_an_event_follows_its_occasion_from_proposal_to_call_off(client, only_event):
    published(proposal := replace(split(), anticipated=True))
    assert only_event() == "2021-03-01 TENTATIVE"
    published(firm := replace(split("2021-03-02"), supersedes=(str(proposal.number),)))
    assert only_event() == "2021-03-02 CONFIRMED"
    published(about(firm, "postpone"))
    assert only_event() == "2021-03-02 CANCELLED"
    assert events(client)[0]["summary"].startswith("Postponed: ")
    published(about(firm, "postpone", "2021-03-15"))
    assert only_event() == "2021-03-15 CONFIRMED"
    published(about(firm, "call_off"))
    assert only_event() == "2021-03-15 CANCELLED"


def test_a_correction_has_its_event_with_or_without_the_memo_that_it_cites(only_event):
    first = dividend()
    published(revision(first, dividend(on="2021-03-02")))
    assert only_event() == "2021-03-02 CONFIRMED"
    wrong = published(first)
    assert only_event() == "2021-03-02 CONFIRMED"
    withdraw(wrong, "Corrected since.", None)
    assert only_event() == "2021-03-02 CONFIRMED"


def test_a_memo_that_gains_a_number_keeps_its_event(only_event):
    memo = published(replace(dividend(), number=None))
    only_event()
    memo.number = 5
    assert corrected(memo, dividend()).ref == "5"
    assert only_event() == "2021-03-01 CONFIRMED"


def test_a_corrected_symbol_leaves_one_event(client, only_event):
    published(first := merger())
    only_event()
    terms = tuple(replace(each, symbol=each.symbol[:-1] + "2") for each in first.series)
    published(revision(first, replace(merger(), series=terms, symbols=())))
    assert only_event() == "2021-02-01 CONFIRMED"
    assert "ALDR → BRNM2" in events(client)[0]["summary"]


def test_twins_and_the_two_ends_of_a_move_are_one_entry(client):
    published_file("noble-adjustment")
    assert [each["summary"] for each in events(client)] == [
        "NBL → CVX1 and 1NBL → 1CVX1: adjustment and new symbol. NOBLE ENERGY, INC."
    ]


def test_an_early_expiry_has_its_own_event(client):
    value = event(ALDER, Kind.CASH_MERGER, "$21.40")
    published(value)
    assert [each.start for each in events(client)] == [value.date, value.series[0].accelerated_to]


def test_a_symbols_calendar_follows_renames(client):
    assert events(client, "/symbols/aldr/calendar.ics") == []
    published(merger())
    adjusted(1, "BRNM1>NEWC1", "43 NEWC", "2021-06-01")
    published(dividend(CALLOW))
    published(dividend(BRINE, on="2021-04-01"))
    found = events(client, "/symbols/aldr/calendar.ics")
    assert [str(each.start) for each in found] == ["2021-02-01", "2021-04-01", "2021-06-01"]
    assert 'href="/symbols/ALDR/calendar.ics"' in client.get("/symbols/ALDR/").text
    assert client.get("/symbols/%00/calendar.ics").status_code == 404


def test_an_empty_calendar_has_a_component_and_no_event(client):
    calendar = Calendar.from_ical(client.get("/calendar.ics").content)
    assert [each.name for each in calendar.subcomponents] == ["VTIMEZONE"]
