"""Rate limits that hold across web processes.

Counts are shared through Redis or, where there is none or it is down, through a small SQLite file
of their own. A process shares a hundredth of a limit at a time, so most requests touch neither,
and a limit can be overshot by that much for each process. A limit below 200 is exact.
"""

import hmac
import ipaddress
import logging
import sqlite3
import threading
import time
from contextlib import closing
from dataclasses import dataclass
from math import ceil

from django.conf import settings
from django.http import HttpRequest

logger = logging.getLogger(__name__)

_MOST_REMEMBERED = 20_000


@dataclass(slots=True)
class _Window:
    ends: float
    shared: int = 0
    unshared: int = 0


_windows: dict[tuple[str, str], _Window] = {}
_lock = threading.Lock()


def client_address(request: HttpRequest) -> str:
    """Who is asking. An IPv6 client is its /64, since it may use any address in it."""
    address: str = request.META.get("REMOTE_ADDR", "")
    if settings.PROXY_COUNT:
        # Anything further left was written by the client.
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
        address = hops[-settings.PROXY_COUNT :][0].strip() or address
    if address.count(":") < 2:
        return address.partition(":")[0]
    try:
        six = ipaddress.IPv6Address(address.removeprefix("[").partition("]")[0])
    except ValueError:
        return address
    return str(six.ipv4_mapped or ipaddress.IPv6Network((int(six), 64), strict=False))


def over_limit(scope: str, who: str, limit: int, seconds: int) -> int:
    """Count one request. 0 if it is within `limit` for `seconds`, or else the seconds to wait."""
    now = time.time()
    with _lock:
        window = _windows.get((scope, who))
        if window is None or window.ends <= now:
            if len(_windows) >= _MOST_REMEMBERED:
                _windows.clear()
            window = _windows[scope, who] = _Window(now + seconds)
        window.unshared += 1
        due = window.shared <= limit and window.unshared >= limit // 100
        count = window.unshared if due else 0
        window.unshared -= count
        window.shared += count
    if count:
        # Keyed, so that the store holds nobody's address.
        key = hmac.digest(settings.SECRET_KEY.encode(), ascii((scope, who)).encode(), "sha256")
        if total := _in_redis(key.hex(), count, seconds) or _in_file(key.hex(), count, seconds):
            window.shared, window.ends = total
    return max(1, ceil(window.ends - now)) if window.shared + window.unshared > limit else 0


def wait_for(request: HttpRequest, scope: str) -> int:
    """`over_limit` for one of `settings.RATE_LIMITS`."""
    limit = settings.RATE_LIMITS[scope]
    return over_limit(scope, client_address(request), limit, 60) if limit else 0


def forget() -> None:
    """Start every count again."""
    _windows.clear()
    with closing(_file()) as file:
        file.execute("DELETE FROM hits")
    if settings.REDIS_URL:
        from memos.web import counts_in_redis

        counts_in_redis.forget()


def _in_redis(key: str, count: int, seconds: int) -> tuple[int, float] | None:
    if not settings.REDIS_URL:
        return None
    from memos.web import counts_in_redis

    return counts_in_redis.add(key, count, seconds)


def _file() -> sqlite3.Connection:
    file = sqlite3.connect(settings.DATA_DIR / "limits.sqlite3", timeout=1, isolation_level=None)
    file.executescript(
        "PRAGMA synchronous=OFF; PRAGMA journal_mode=TRUNCATE;"
        "CREATE TABLE IF NOT EXISTS hits (key TEXT PRIMARY KEY, total INTEGER, ends REAL);"
        "CREATE INDEX IF NOT EXISTS hits_ends ON hits (ends)"
    )
    return file


def _in_file(key: str, count: int, seconds: int) -> tuple[int, float] | None:
    now = time.time()
    try:
        with closing(_file()) as file, file:
            file.execute("BEGIN IMMEDIATE")
            file.execute("DELETE FROM hits WHERE ends <= ?", [now])
            file.execute("INSERT OR IGNORE INTO hits VALUES (?, 0, ?)", [key, now + seconds])
            file.execute("UPDATE hits SET total = total + ? WHERE key = ?", [count, key])
            [(total, ends)] = file.execute("SELECT total, ends FROM hits WHERE key = ?", [key])
    except sqlite3.Error as problem:
        logger.warning("Rate limits are counted in this process alone: %s", problem)
        return None
    return total, ends
