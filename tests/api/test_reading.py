import datetime as dt
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from memos.store.queries import search
from memos.workflow.publishing import withdraw
from tests.support.actions import drafted, finalized, published, published_file
from tests.support.members import adjusted
from tests.support.values import memo, series


@pytest.fixture
def noble():
    return published_file("noble-adjustment")


def test_a_memo_has_its_terms_and_no_findings(client, noble):
    found = client.get("/api/v1/memos/47677/").json()
    assert (found["ref"], found["generated"], found["state"]) == ("47677", False, "published")
    assert found["series"][0]["pricing"] == {"coefficients": {"CVX": "0.1191"}, "constant": "0"}
    assert "findings" not in found


@pytest.mark.parametrize("path", ["/api/v1/memos/47677/", "/api/v1/terms/CVX1/"])
def test_a_lookup_answers_each_method(client, noble, path):
    assert client.head(path)["ETag"] == client.get(path)["ETag"]
    assert client.head(f"{path}?colour=red").status_code == 400
    for response, status in ((client.options(path), 204), (client.post(path, {"a": 1}), 405)):
        assert (response.status_code, response["Allow"]) == (status, "GET, HEAD, OPTIONS")


def test_a_withdrawn_memo_stays_readable_and_says_why(client, noble):
    withdraw(noble, 'Called "off".', None)
    found = client.get("/api/v1/memos/47677/").json()
    assert (found["state"], found["withdrawn_because"]) == ("withdrawn", 'Called "off".')
    assert client.get("/api/v1/memos/").json()["results"][0]["state"] == "withdrawn"
    assert client.get("/api/v1/terms/CVX1/").status_code == 404


def test_cursor_pages_keep_their_filter_and_ignore_newer_memos(client):
    for number in range(1, search.PAGE_SIZE + 3):
        published(memo(number, "2021-01-04", symbols=("ABC",) if number > 1 else ()))
    first = client.get("/api/v1/memos/?symbol=abc").json()
    published(memo(99, "2021-01-05", symbols=("ABC",)))
    second = client.get(first["next"]).json()
    assert [each["number"] for each in first["results"] + second["results"]] == [*range(52, 1, -1)]
    assert second["next"] is None


def test_terms_as_of_a_date_and_as_known_at_a_time(client, noble):
    before = timezone.now()
    notice = finalized()

    def terms(**query):
        return client.get("/api/v1/terms/cvx1/", query).json()

    assert terms()["terms"]["legs"][1]["amount"] == "66.39"
    assert terms(as_of="2020-10-06")["fixed_later"]["memo"] == notice.ref
    assert terms(known_at=before.isoformat())["memo"] == "47677"
    unescaped = before.astimezone(dt.timezone(dt.timedelta(hours=2))).isoformat()
    assert client.get(f"/api/v1/terms/CVX1/?known_at={unescaped}").json()["memo"] == "47677"


def test_many_symbols_in_one_request(client, noble):
    found = client.get("/api/v1/terms/?symbols=nbl,ZZZ,CVX1").json()
    assert [(each["symbol"], each["status"]) for each in found["results"]] == [
        ("NBL", "moved"),
        ("CVX1", "in_force"),
    ]
    assert found["not_found"] == ["ZZZ"]


@pytest.mark.parametrize(
    ("path", "field"),
    [
        ("memos/?symbols=CVX1", "symbols"),
        ("memos/?kind=nonsense", "kind"),
        ("memos/?q=" + "a" * 201, "q"),
        ("memos/?symbol=A&symbol=B", "symbol"),
        ("memos/1/?format=xml", "format"),
        ("terms/A/?as_of=", "as_of"),
        ("terms/A/?as_of=2020-02-30", "as_of"),
        ("terms/A/?known_at=noon", "known_at"),
        ("terms/", "symbols"),
        ("terms/?symbols=" + ",".join(["A"] * 101), "symbols"),
        ("changes/?after=x", "after"),
        ("contracts/A270115C5/?price=A:1,5", "price.0"),
    ],
)
def test_a_bad_parameter_is_a_400_that_names_it(client, path, field):
    response = client.get(f"/api/v1/{path}")
    assert response.status_code == 400
    assert {each["field"] for each in response.json()["error"]["details"]} == {field}


def test_every_error_has_one_shape(client, monkeypatch):
    client.raise_request_exception = False
    monkeypatch.setattr("memos.api.published.page_of", lambda *_: 1 / 0)
    responses = [
        *(client.get(f"/api/v1/{path}/") for path in ("drafts", "nothing", "terms/%00", "memos")),
        client.delete("/api/v1/memos/1/"),
    ]
    assert [each.status_code for each in responses] == [401, 404, 404, 500, 405]
    assert all([*each.json()["error"]] == ["code", "message", "details"] for each in responses)


def test_an_etag_holds_until_the_answer_changes(client, noble):
    unless = {"If-None-Match": client.get("/api/v1/terms/CVX1/")["ETag"]}
    same = client.get("/api/v1/terms/CVX1/", headers=unless)
    assert (same.status_code, same["Access-Control-Allow-Origin"]) == (304, "*")
    finalized()
    assert client.get("/api/v1/terms/CVX1/", headers=unless).status_code == 200


def test_other_origins_may_read_but_not_write(client):
    assert client.options("/api/v1/memos/")["Access-Control-Allow-Methods"] == "GET, HEAD"
    assert "Access-Control-Allow-Origin" not in client.options("/api/v1/drafts/")


def test_a_draft_leaks_nowhere_even_to_a_signed_in_browser(client, approver):
    value = memo(7, "2021-01-04", series("ABC>ABC1", "5 ABC", "2021-01-04"))
    draft = drafted(replace(value, subject="Secretive"))
    client.force_login(approver)
    gone = ["memos/7/", "memos/7/pdf/", "memos/7/versions/", "memos/7/original/", "symbols/ABC1/"]
    for path in [*gone, "api/v1/memos/7/", "api/v1/terms/ABC1/"]:
        assert client.get(f"/{path}").status_code == 404, path
    assert client.get(f"/api/v1/drafts/{draft.pk}/").status_code == 401
    lists = ["memos/", "memos/?q=secretive", "changes/", "export/terms.csv", "export/terms.jsonl"]
    for path in ["", "upcoming/", "pending/", *(f"api/v1/{each}" for each in lists)]:
        text = client.get(f"/{path}").getvalue()
        assert b"Secretive" not in text
        assert b"ABC" not in text


@pytest.mark.parametrize(
    ("path", "queries"),
    [
        ("memos/", 1),
        ("memos/?symbol=A1", 1),
        ("memos/?q=memo", 1),
        ("memos/1/", 1),
        ("terms/A1/", 1),
        ("terms/A/", 1),
        ("terms/?symbols=A1,B1,C1,ZZ", 1),
        ("contracts/A1270115C5/?price=A:3", 1),
        ("changes/", 1),
        ("export/terms.csv", 1),
    ],
)
def test_query_counts(client, path, queries):
    for number, root in enumerate("ABC", 1):
        adjusted(number, f"{root}>{root}1", f"5 {root}", "2021-01-04")
    with CaptureQueriesContext(connection) as made:
        response = client.get(f"/api/v1/{path}")
        assert response.getvalue()
    assert sum("SAVEPOINT" not in each["sql"] for each in made) == queries
    assert response.status_code == 200
