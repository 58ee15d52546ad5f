import socket
import time
from functools import cache

import pytest
import redis

from memos.web import counts_in_redis, rate_limits
from memos.web.rate_limits import client_address, over_limit

# Redis ends a window by its own clock, which a test cannot stop.
DAY = 24 * 3600


@pytest.fixture(autouse=True)
def _unhurried(monkeypatch, stopped_clock):
    """The site takes a Redis that is a quarter of a second late to be down."""
    monkeypatch.setattr(counts_in_redis, "_failed_at", {})
    monkeypatch.setattr(counts_in_redis, "_redis", cache(redis.from_url))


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


def allowed(monkeypatch, limit, requests, processes):
    """Each process has only its own memory, and the store that all share."""
    memories, count = [{} for _ in range(processes)], 0
    for request in range(requests):
        monkeypatch.setattr(rate_limits, "_windows", memories[request % processes])
        count += not over_limit("test", "someone", limit, DAY)
    return count


def test_a_small_limit_is_exact_across_processes(monkeypatch):
    assert allowed(monkeypatch, 5, 20, processes=3) == 5
    assert over_limit("test", "someone else", 5, DAY) == 0


def test_a_large_limit_is_shared_in_batches(monkeypatch):
    shares, in_redis = [], rate_limits._in_redis
    monkeypatch.setattr(
        rate_limits, "_in_redis", lambda *args: shares.append(args) or in_redis(*args)
    )
    assert 2000 <= allowed(monkeypatch, 2000, 4000, processes=4) <= 2000 + 4 * 20
    assert len(shares) <= 100 + 4


def test_limits_hold_while_redis_is_down(monkeypatch, settings):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://127.0.0.1:{not_listening.getsockname()[1]}/0"
        assert allowed(monkeypatch, 5, 20, processes=3) == 5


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
        ("write", "get", "/api/v1/drafts/"),
        ("bulk", "post", "/api/v1/positions/"),
        ("bulk", "post", "/positions/"),
        ("pdf", "get", "/memos/1/pdf/"),
    ],
)
def test_too_many_requests_say_how_long_to_wait(client, settings, scope, method, path):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, scope: 2}
    responses = [client.generic(method.upper(), path) for _ in range(3)]
    assert [each.status_code == 429 for each in responses] == [False, False, True]
    assert 0 < int(responses[2]["Retry-After"]) <= 60
