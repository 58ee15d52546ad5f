"""Rate limits, counted in Redis where there is one, and otherwise in each process."""

import hmac
import ipaddress
import logging
import time
from contextlib import suppress
from functools import cache
from math import ceil

from django.conf import settings
from django.http import HttpRequest
from limits import RateLimitItem, RateLimitItemPerSecond
from limits.errors import StorageError
from limits.storage import MemoryStorage, RedisStorage
from limits.strategies import FixedWindowRateLimiter

logger = logging.getLogger(__name__)

# In seconds. After a failure Redis is left alone for a while, so that requests do not each wait.
REDIS_TIMEOUT, REDIS_PAUSE = 0.25, 10
_redis_failed_at = 0.0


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
    """Counts one request. Gives 0 if it is within `limit` for `seconds`, or the seconds to wait."""
    global _redis_failed_at
    rate = RateLimitItemPerSecond(limit, seconds)
    # Keyed, so that the store holds nobody's address.
    key = hmac.digest(settings.SECRET_KEY.encode(), ascii((scope, who)).encode(), "sha256").hex()
    if settings.REDIS_URL and time.time() > _redis_failed_at + REDIS_PAUSE:
        try:
            return _count(_in_redis(settings.REDIS_URL), rate, key)
        except StorageError as problem:
            logger.warning("Rate limits are counted in each process: Redis failed. %r", problem)
            _redis_failed_at = time.time()
    return _count(_in_memory(), rate, key)


def wait_for(request: HttpRequest, scope: str) -> int:
    """`over_limit` for one of `settings.RATE_LIMITS`."""
    limit = settings.RATE_LIMITS[scope]
    return over_limit(scope, client_address(request), limit, 60) if limit else 0


def forget() -> None:
    """Start every count again."""
    _in_memory.cache_clear()
    if settings.REDIS_URL:
        with suppress(StorageError):
            _in_redis(settings.REDIS_URL).storage.reset()


def _count(limiter: FixedWindowRateLimiter, rate: RateLimitItem, key: str) -> int:
    if limiter.hit(rate, key):
        return 0
    return max(1, ceil(limiter.get_window_stats(rate, key).reset_time - time.time()))


@cache
def _in_memory() -> FixedWindowRateLimiter:
    return FixedWindowRateLimiter(MemoryStorage())


@cache
def _in_redis(url: str) -> FixedWindowRateLimiter:
    # Only a site with Redis loads its client. Left to `limits`, the import is not thread-safe.
    import redis  # noqa: F401

    # Sites that share a Redis keep their own counts.
    site = hmac.digest(settings.SECRET_KEY.encode(), b"limits", "sha256").hex()[:8]
    storage = RedisStorage(
        url.replace("unix://", "redis+unix://"),
        key_prefix=f"{settings.REDIS_PREFIX}limit:{site}",
        wrap_exceptions=True,
        socket_connect_timeout=REDIS_TIMEOUT,
        socket_timeout=REDIS_TIMEOUT,
    )
    return FixedWindowRateLimiter(storage)
