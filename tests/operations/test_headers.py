import json
import logging

import pytest

from occsite.logs import JsonFormatter
from tests.support.actions import published_file

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "path", ["/", "/nowhere", "/admin/login/", "/api/v1/memos/", "/static/site/icon.svg"]
)
def test_every_answer_has_the_policy(client, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy


def test_an_upload_keeps_its_stricter_policy(client):
    memo = published_file("noble-adjustment")
    response = client.get(f"/memos/{memo.ref}/original/")
    assert response["Content-Security-Policy"] == "sandbox; default-src 'none'"
    assert response["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize("path", ["/api/v1/terms/CVX1/", "/symbols/CVX1/"])
def test_a_public_read_touches_no_session(client, approver, path):
    published_file("noble-adjustment")
    client.force_login(approver)
    response = client.get(path)
    assert response.status_code == 200
    assert not hasattr(response.wsgi_request, "session")


@pytest.mark.parametrize("given", ["", "short", "with a space", "x" * 129, "two\nlines-of-it"])
def test_a_malformed_request_id_is_replaced(client, given):
    ids = {client.get("/", headers={"X-Request-ID": given})["X-Request-ID"] for _ in range(2)}
    assert [len(each) for each in ids] == [32, 32]


def test_the_secret_in_a_mailed_link_is_not_logged(client, caplog):
    with caplog.at_level(logging.INFO, "occsite.access"):
        client.get("/alerts/manage/a-secret/")
    assert caplog.records[-1].fields["path"] == "/alerts/manage/[token]/"


def test_a_failure_is_logged_on_one_line_under_the_proxys_id(client, caplog, monkeypatch):
    monkeypatch.setattr("memos.pages.lists.page", None)
    client.raise_request_exception = False
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.ERROR):
        response = client.get("/", headers={"X-Request-ID": "7f3c-from-the-proxy"})
    entry = json.loads(caplog.text)
    assert entry["request_id"] == response["X-Request-ID"] == "7f3c-from-the-proxy"
    assert "TypeError" in entry["exception"]
