"""What `serve` and `worker` both do first, and how they say that they cannot start."""

import logging
import sys
from typing import Any

import redis
from pydantic import ValidationError

from workers.connection import connect
from workers.settings import Settings, variable


class StartupError(Exception):
    """Printed as one line, with no traceback."""


def load_settings(flags: dict[str, Any]) -> Settings:
    try:
        return Settings(**flags)
    except ValidationError as failure:
        first = failure.errors()[0]
        name = str(first["loc"][0])
        source = f"--{name.replace('_', '-')}" if name in flags else variable(name)
        raise StartupError(f"{source}: {first['msg'].replace('Input', 'it')}.") from None


def configure_logging() -> None:
    # What the lines do not show need not be collected, which halves the cost of one.
    logging._srcfile = None
    logging.logThreads = logging.logProcesses = logging.logMultiprocessing = False
    logging.basicConfig(stream=sys.stderr, format="%(asctime)s %(levelname)s %(message)s")
    for package in ("app", "workers"):
        logging.getLogger(package).setLevel(logging.INFO)


def checked_url(settings: Settings) -> str:
    """The URL of an outside Redis that answers. No message repeats it, as it may hold a password."""
    if settings.redis_url is None:
        raise StartupError(f"give --redis-url, or set {variable('redis_url')}.")
    url = settings.redis_url.get_secret_value()
    try:
        connection = connect(url)
        connection.ping()
        connection.connection_pool.disconnect()
    except redis.BusyLoadingError:
        pass
    except (ValueError, TypeError):
        raise StartupError("--redis-url: write it like redis://:password@host:6379/0.") from None
    except redis.AuthenticationError:
        raise StartupError("--redis-url: Redis refused the password.") from None
    except redis.RedisError:
        raise StartupError("--redis-url: no usable Redis answers at that address.") from None
    return url
