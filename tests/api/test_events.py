import pytest
from django.utils import timezone

from adjustments.calendar import DAY
from tests.support.actions import finalized, published, published_file
from tests.support.members import adjusted
from tests.support.values import memo, series


def listed(client, **query):
    url, found = "/api/v1/events/", []
    while url:
        page = client.get(url, query).json()
        found += [f"{each['date']} {each['symbol']} {each['type']}" for each in page["results"]]
        url, query = page["next"], {}
    return found


def test_an_event(client):
    published_file("noble-adjustment")
    page = client.get("/api/v1/events/?from=2020-10-05&to=2020-10-05&symbols=nbl").json()
    summary = (
        "Contracts become CVX1, and deliver 11 CVX + cash in lieu of 0.91 CVX in place of 100 "
        "shares."
    )
    moved = {"date": "2020-10-05", "type": "moved", "symbol": "NBL", "successor": "CVX1"}
    event = {**moved, "memo": "47677", "summary": summary, "cautions": []}
    assert page == {"results": [event], "next": None}


@pytest.mark.parametrize("size", [1, 2, 200])
def test_pages_are_in_order_of_date(client, monkeypatch, size):
    monkeypatch.setattr("memos.api.events.EVENTS_A_PAGE", size)
    published_file("noble-adjustment")
    finalized()
    assert listed(client, **{"from": "2020-01-01", "symbols": "NBL,CVX1,1CVX1"}) == [
        "2020-10-05 1CVX1 terms",
        "2020-10-05 CVX1 terms",
        "2020-10-05 NBL moved",
        "2020-10-14 1CVX1 cash_fixed",
        "2020-10-14 CVX1 cash_fixed",
    ]


def test_it_begins_today_and_has_no_proposals(client):
    today = timezone.localdate()
    adjusted(1, "A", "$500", str(today - DAY))
    adjusted(2, "B", "$500", str(today))
    published(memo(3, str(today), series("C", "$500", str(today)), anticipated=True))
    assert listed(client) == [f"{today} B terms"]
    assert [each.split()[1] for each in listed(client, types="cautions")] == ["A", "B"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("from=soon", "from"),
        ("symbol=A", "symbol"),
        ("types=split", "types"),
        ("after=2021-13-01.A.1", "after"),
    ],
)
def test_a_bad_query_names_its_field(client, query, field):
    response = client.get(f"/api/v1/events/?{query}")
    assert (response.status_code, response.json()["error"]["details"][0]["field"]) == (400, field)


def test_a_range_that_ends_before_it_begins_is_refused(client):
    response = client.get("/api/v1/events/?to=2021-01-01")
    assert (response.status_code, "is before from" in response.text) == (422, True)
