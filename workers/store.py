"""Tables in Redis. docs/architecture.md describes the format.

A table is one hash, written in one transaction, so that none is ever seen in part.
"""

import hashlib
import logging
from collections.abc import Sequence
from typing import Any, NamedTuple

from redis import Redis
from redis.client import Pipeline

from workers.catalogue.spec import Spec
from workers.connection import transact
from workers.table import Table

log = logging.getLogger(__name__)

FORMAT = 1
TABLE = "anharmonic:table:"


class Label(NamedTuple):
    """What a stored table says of itself. Of two tables, the greater label wins."""

    format: int
    revision: int
    extent: int

    @classmethod
    def of(cls, spec: Spec) -> "Label":
        return cls(FORMAT, spec.revision, spec.extent)

    @classmethod
    def read(cls, values: Sequence[Any]) -> "Label | None":
        try:
            return cls(*map(int, values))
        except (TypeError, ValueError):
            return None

    def covers(self, spec: Spec) -> bool:
        return self[:2] == (FORMAT, spec.revision) and self.extent >= spec.extent


def _checksum(name: str, label: Label, data: bytes) -> bytes:
    """It covers the label too: a damaged extent would pass a short table off as a long one."""
    digest = hashlib.sha256(f"{name} {label.format} {label.revision} {label.extent}\n".encode())
    digest.update(data)
    return digest.hexdigest().encode()


class Store:
    def __init__(self, connection: Redis) -> None:
        self._redis = connection

    def covers(self, spec: Spec) -> bool:
        label = Label.read(self._redis.hmget(TABLE + spec.table_name, Label._fields))
        return label is not None and label.covers(spec)

    def load(self, spec: Spec) -> Table | None:
        """A sound table that covers the request. A damaged one is dropped."""
        if not self.covers(spec):
            return None
        name = spec.table_name
        *values, checksum, data = self._redis.hmget(
            TABLE + name, [*Label._fields, "sha256", "data"]
        )
        label = Label.read(values)
        if label is None or not label.covers(spec):
            return None
        if isinstance(data, bytes) and checksum == _checksum(name, label, data):
            return Table(data)
        log.warning("table %s is damaged, and will be computed again", name)
        self._redis.delete(TABLE + name)
        return None

    def save(self, spec: Spec, table: Table) -> None:
        """Keep the table, unless a longer or a newer one is there."""
        name, label = spec.table_name, Label.of(spec)
        fields: dict[Any, Any] = {
            **label._asdict(),
            "sha256": _checksum(name, label, table.data),
            "data": table.data,
        }

        def write(pipe: Pipeline) -> None:
            stored = Label.read(pipe.hmget(TABLE + name, Label._fields))
            if stored is None or stored <= label:
                pipe.multi()
                pipe.hset(TABLE + name, mapping=fields)

        transact(self._redis, write, TABLE + name)
