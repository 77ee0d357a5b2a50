"""Connections to Redis."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import redis
import redis.asyncio
from redis.client import Pipeline

T = TypeVar("T")

# What a store that is down, restarting, full or read-only raises.
UNAVAILABLE = (
    redis.ConnectionError,
    redis.TimeoutError,
    redis.OutOfMemoryError,
    redis.ReadOnlyError,
)

# The default pool fails requests when it runs dry; the blocking one queues them.
_POOL: dict[str, Any] = {
    "max_connections": 64,
    "timeout": 10,
    "socket_connect_timeout": 2,
    "socket_timeout": 10,
    "protocol": 2,
}


def connect(url: str) -> redis.Redis:
    return redis.Redis(connection_pool=redis.BlockingConnectionPool.from_url(url, **_POOL))


def connect_async(url: str) -> redis.asyncio.Redis:
    return redis.asyncio.Redis.from_pool(
        redis.asyncio.BlockingConnectionPool.from_url(url, **_POOL)
    )


def transact(connection: redis.Redis, write: Callable[[Pipeline], T], *watched: str) -> T:
    """Run `write` until its reads and writes happen with no change to the watched keys between."""
    return cast(T, connection.transaction(cast(Any, write), *watched, value_from_callable=True))


def clock(connection: redis.Redis) -> float:
    """The store's time, the only clock that all machines share."""
    seconds, microseconds = connection.time()
    return seconds + microseconds / 1e6
