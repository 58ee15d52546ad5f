import os
import socket
import time

import pytest

from memos.web import rate_limits
from memos.web.rate_limits import client_address, over_limit
from tests.support.site import PATIENCE

# Redis ends a window by its own clock, which a test cannot stop.
DAY = 24 * 3600


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch, stopped_clock):
    """The site takes a Redis that is a quarter of a second late to be down."""
    monkeypatch.setattr(rate_limits, "_redis_failed_at", 0)
    monkeypatch.setattr(rate_limits, "REDIS_TIMEOUT", PATIENCE)
    rate_limits._in_redis.cache_clear()


@pytest.mark.parametrize(
    ("proxies", "peer", "forwarded", "expected"),
    [
        (0, "192.0.2.1", "198.51.100.7", "192.0.2.1"),
        (1, "192.0.2.1", "forged, 198.51.100.7", "198.51.100.7"),
        (2, "192.0.2.1", "forged, 198.51.100.7:5000, 192.0.2.9", "198.51.100.7"),
        (1, "192.0.2.1", "", "192.0.2.1"),
        (0, "2001:db8:1:2:3:4:5:6", "", "2001:db8:1:2::/64"),
        (1, "", "[2001:db8:1:2::9]:443", "2001:db8:1:2::/64"),
        (0, "::ffff:192.0.2.1", "", "192.0.2.1"),
    ],
)
def test_who_is_asking(rf, settings, proxies, peer, forwarded, expected):
    settings.PROXY_COUNT = proxies
    assert client_address(rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)) == expected


def allowed(requests, who="someone"):
    return sum(not over_limit("test", who, 5, DAY) for _ in range(requests))


def test_each_visitor_has_a_count():
    assert (allowed(20), allowed(1, "someone else")) == (5, 1)


@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="needs Redis")
def test_processes_share_a_count_through_redis():
    assert allowed(3) == 3
    rate_limits._in_memory.cache_clear()
    rate_limits._in_redis.cache_clear()
    assert allowed(20) == 2


@pytest.mark.parametrize("hangs", [False, True])
def test_the_site_answers_and_limits_hold_while_redis_is_away(
    client, monkeypatch, settings, caplog, hangs
):
    monkeypatch.setattr(rate_limits, "REDIS_TIMEOUT", 0.05)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if hangs:
            silent.listen()
        settings.REDIS_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        assert [client.get(path).status_code for path in ("/", "/api/v1/memos/")] == [200, 200]
        assert allowed(20) == 5
    assert caplog.text.count("Redis failed") == 1


def test_a_limit_ends_with_its_window(monkeypatch, settings):
    settings.REDIS_URL, now = "", int(time.time())
    monkeypatch.setattr(time, "time", lambda: now)
    assert [over_limit("test", "someone", 1, 60) for _ in range(2)] == [0, 60]
    now += 60
    assert over_limit("test", "someone", 1, 60) == 0


@pytest.mark.parametrize(
    ("scope", "method", "path"),
    [
        ("read", "get", "/api/v1/memos/"),
        ("read", "get", "/?q=split"),
        ("read", "get", "/symbols/CVX1/?known_at=2021-01-01T10:00"),
        ("read", "get", "/memos/1/"),
        ("read", "get", "/feed.atom"),
        ("read", "get", "/symbols/CVX1/calendar.ics"),
        ("sign_in", "post", "/admin/login/"),
        ("write", "get", "/api/v1/drafts/"),
        ("bulk", "post", "/api/v1/positions/"),
        ("bulk", "post", "/positions/"),
        ("pdf", "get", "/memos/1/pdf/"),
    ],
)
def test_too_many_requests_say_how_long_to_wait(client, settings, scope, method, path):
    rate_limits.forget()
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, scope: 2}
    responses = [client.generic(method.upper(), path) for _ in range(3)]
    assert [each.status_code == 429 for each in responses] == [False, False, True]
    assert 0 < int(responses[2]["Retry-After"]) <= 60


def test_probes_and_staff_are_outside_the_read_limit(admin_client, settings):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "read": 1}
    assert [admin_client.get("/").status_code for _ in range(2)][-1] == 429
    assert [admin_client.get(path).status_code for path in ("/healthz", "/admin/")] == [200, 200]


def test_the_first_requests_of_a_process_may_come_together(site):
    code = (
        "from concurrent.futures import ThreadPoolExecutor\n"
        "from memos.web.rate_limits import over_limit\n"
        "with ThreadPoolExecutor(8) as threads:\n"
        "    print(*threads.map(over_limit, 'abcdefgh', ['someone'] * 8, [5] * 8, [60] * 8))"
    )
    site.env["REDIS_URL"] = f"unix://{site.folder}/no-redis.sock"
    assert site.python(code).split() == ["0"] * 8
