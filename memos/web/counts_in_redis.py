"""Rate limits' counts in Redis. Only a site that has one loads this, and its client."""

import hmac
import logging
import time
from contextlib import suppress
from functools import cache

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)

_REST = 10
_failed_at: dict[str, float] = {}


def forget() -> None:
    client = _redis(settings.REDIS_URL)
    with suppress(redis.RedisError):
        for key in client.scan_iter(_prefix() + "*"):
            client.delete(key)


def _prefix() -> str:
    site = hmac.digest(settings.SECRET_KEY.encode(), b"limits", "sha256").hex()[:8]
    return f"{settings.REDIS_PREFIX}limit:{site}:"


@cache
def _redis(url: str) -> redis.Redis:
    return redis.Redis.from_url(
        url, socket_connect_timeout=0.25, socket_timeout=0.25, retry=Retry(NoBackoff(), 0)
    )


def add(key: str, count: int, seconds: int) -> tuple[int, float] | None:
    url, key = settings.REDIS_URL, _prefix() + key
    if time.time() < _failed_at.get(url, 0) + _REST:
        return None
    try:
        steps = _redis(url).pipeline()
        steps.set(key, 0, ex=seconds, nx=True)
        steps.incrby(key, count)
        steps.pttl(key)
        _, total, left = steps.execute()
    except redis.RedisError as problem:
        logger.warning("Rate limits are counted on this host while Redis is down: %s", problem)
        _failed_at[url] = time.time()
        return None
    return total, time.time() + left / 1000
