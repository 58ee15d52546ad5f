"""Upcoming, the desk's week and pending cash."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import timezone
from lxml import html

from adjustments.calendar import DAY
from adjustments.terms import Directive, Leg
from memos.desk.panels import panels
from tests.support.actions import published
from tests.support.members import words
from tests.support.values import memo, series


def on(days):
    return timezone.localdate() + days * DAY


def announce(number, issuer, move, deliverable, first, second=None, **more):
    terms = series(move, deliverable, str(on(first)), second and str(on(second)))
    return published(memo(number, str(on(min(first, -1))), replace(terms, **more), issuer=issuer))


@pytest.fixture
def week():
    announce(1, "Alder Inc.", "A>B1", "31 B + ~0.5 B", 0, 1)
    right = Leg("security", "CR", quantity=Decimal(100), lapses_on=on(2))
    announce(2, "Callow Inc.", "C>C1", "", -20, legs=(*series("C", "100 C").legs, right))
    announce(3, "Dunmore Inc.", "D", "$2140", -10)
    published(memo(4, str(on(-2)), directives=(Directive("expire", "D", on(3)),)))


def rows(page):
    items = html.fromstring(page.text).xpath("//main//ol/li")
    return [" ".join(each.text_content().split()) for each in items]


def test_it_begins_today_and_has_all_four_things(client, week):
    page = client.get("/upcoming/")
    terms, rename, lapse, expiry = rows(page)
    assert terms.startswith("A Alder Inc. New terms Contracts deliver 31 B + cash in lieu")
    assert rename.startswith("A →becomes B1 Alder Inc. New symbol Contracts become B1, and still")
    assert lapse.startswith("C1 Callow Inc. Rights or warrants lapse Last day of the 100 CR")
    assert expiry.startswith("D Dunmore Inc. Early expiry")
    headings = html.fromstring(page.text).xpath("//main/h2")
    assert [each.text_content().split(",")[0] for each in headings[:2]] == ["Today", "Tomorrow"]


def test_the_desk_has_the_same(week):
    [panel] = [each for each in panels() if each.title == "Taking effect this week"]
    labels = ["A: Alder Inc.", "A → B1: Alder Inc.", "C1: Callow Inc.", "D: Dunmore Inc."]
    assert [each.label for each in panel.items] == labels


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("c", ["C1"]),
        ("D, 1C1", ["C1", "D"]),
        ("B", ["A", "A"]),
        ("ZZZ", []),
        ("", [*"AA", "C1", "D"]),
    ],
)
def test_it_narrows_to_what_a_watch_covers(client, week, typed, found):
    page = client.get("/upcoming/", {"symbols": typed})
    assert [each.split()[0] for each in rows(page)] == found


def test_a_list_that_cannot_be_read_says_why(client, week):
    page = client.get("/upcoming/", {"symbols": "A 150"})
    assert (page.status_code, "“150” is not a root" in words(page)) == (400, True)


def test_an_event_carries_its_doubt(client):
    announce(1, "Alder Inc.", "A1", "5 A + $10", 1)
    published(memo(2, str(on(0)), directives=(Directive("no_automatic_exercise", "A1", on(0)),)))
    restricted, terms = rows(client.get("/upcoming/"))
    assert "No automatic exercise" in restricted
    assert "Check From " in terms


def test_pending_cash_gives_the_root_held_today_and_expired_ones_last(client, week):
    announce(5, "Ancient Inc.", "E>E1", "12 E + ~0.5 E", -2000)
    announce(6, "Fenwick Inc.", "F>F1", "12 F + ~0.5 F", -5)
    older, renamed, expired = rows(client.get("/pending/"))
    assert older.startswith("F1 Fenwick Inc.")
    assert (renamed.startswith("A Alder Inc."), "Its symbol is B1 from" in renamed) == (True, True)
    assert expired.startswith("E1 Ancient Inc.")


def test_a_warrant_that_outlives_its_contracts_is_left_out(client):
    warrant = Leg("security", "EWS", quantity=Decimal(10), lapses_on=on(30))
    announce(1, "Ancient Inc.", "E>E1", "", -2000, legs=(warrant,))
    assert rows(client.get("/upcoming/")) == []
