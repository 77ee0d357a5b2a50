"""Job records, and every change of their state.

The record is the truth about a job, and RQ only delivers attempts at it. Each attempt has an id of
its own, so an attempt that was cancelled or given up for lost can never disturb a later one. A
record and its queue entry change in one transaction, which is why racing requests make one job.
"""

import logging
from collections.abc import Callable
from typing import Literal, NamedTuple
from uuid import uuid4

from pydantic import BaseModel, ValidationError
from redis import Redis
from redis.client import Pipeline
from rq import Queue
from rq.serializers import JSONSerializer
from rq.utils import as_text

from workers.catalogue.spec import Spec
from workers.connection import clock, transact

log = logging.getLogger(__name__)

JOB = "anharmonic:job:"
UNFINISHED = "anharmonic:unfinished"
ENDED_CHANNEL = "anharmonic:ended"

# A running job whose worker has been silent for this long counts as lost.
LEASE_SECONDS = 6
# A job that has lost this many workers is probably what kills them.
MAX_LOSSES = 3
# Long enough to look a job up after a weekend.
RECORD_SECONDS = 7 * 24 * 3600

State = Literal["queued", "running", "done", "failed", "cancelled"]


class Attempt(NamedTuple):
    job_id: str
    id: str


class Record(BaseModel):
    id: str
    key: str
    request: dict[str, str]
    revision: int
    state: State = "queued"
    progress: float = 0
    error: str | None = None
    # The failure is the service's own, and no limit that the request met.
    fault: bool = False
    # Nobody has been told of the failure yet.
    unreported: bool = False
    attempt: str = ""
    losses: int = 0
    # By the store's clock: until when the attempt may be out of the queue without a heartbeat.
    lease: float = 0

    @property
    def unfinished(self) -> bool:
        return self.state in ("queued", "running")


# Given the stored record or None, a change returns the record to write, or None to write nothing.
Change = Callable[[Record | None], Record | None]


def queue(connection: Redis) -> Queue:
    return Queue("anharmonic", connection=connection, serializer=JSONSerializer)


class Jobs:
    def __init__(self, connection: Redis) -> None:
        self._redis = connection
        self._queue = queue(connection)

    def get(self, job_id: str) -> Record | None:
        return _read(self._redis, job_id)

    def submit(self, spec: Spec) -> Record:
        """Join the job for this request, or start one."""
        self._change(
            spec.job_id, lambda old: None if old and old.unfinished else _queued(_new(spec))
        )
        return self.get(spec.job_id) or _new(spec)

    def note_covered(self, spec: Spec) -> Record:
        """A done job for a request that the store covers, so that its id can be looked up."""
        record = _ended(_new(spec), "done")
        self._change(spec.job_id, lambda old: None if old and old.state == "done" else record)
        return record

    def cancel(self, job_id: str) -> Record | None:
        def change(old: Record | None) -> Record | None:
            return _ended(old, "cancelled") if old and old.unfinished else None

        return self._change(job_id, change) or self.get(job_id)

    def take_failure(self, job_id: str) -> Record | None:
        """The job, if it failed and nobody has heard of that yet. Now somebody has."""

        def change(old: Record | None) -> Record | None:
            return old.model_copy(update={"unreported": False}) if old and old.unreported else None

        return self._change(job_id, change)

    def beat(self, attempt: Attempt, progress: float) -> Record | None:
        """Start or renew an attempt. None means that it is no longer wanted."""
        running = {"state": "running", "lease": clock(self._redis) + LEASE_SECONDS}
        return self._during(
            attempt, lambda r: r.model_copy(update=running | {"progress": progress})
        )

    def finish(self, attempt: Attempt) -> None:
        self._during(attempt, lambda record: _ended(record, "done"))

    def fail(self, attempt: Attempt, error: str, *, fault: bool = False) -> None:
        self._during(attempt, lambda record: _failed(record, error, fault=fault))

    def hand_back(self, attempt: Attempt) -> None:
        """The worker is shutting down, which is not the job's doing."""
        self._during(attempt, _queued)

    def lose(self, attempt: Attempt) -> None:
        self._during(attempt, _lost)

    def unfinished(self) -> list[Record]:
        keys = [JOB + as_text(job_id) for job_id in self._redis.smembers(UNFINISHED)]
        return [record for text in self._redis.mget(keys) if (record := _parsed(text))]

    def stranded(self) -> set[Attempt]:
        """Attempts that are neither in the queue nor held by a live worker, as of now."""
        records, waiting, now = self.unfinished(), set(self._queue.job_ids), clock(self._redis)
        return {
            Attempt(r.id, r.attempt) for r in records if r.attempt not in waiting and r.lease < now
        }

    def _during(self, attempt: Attempt, change: Callable[[Record], Record]) -> Record | None:
        return self._change(
            attempt.job_id,
            lambda old: (
                change(old) if old and old.unfinished and old.attempt == attempt.id else None
            ),
        )

    def _change(self, job_id: str, change: Change) -> Record | None:
        def write(pipe: Pipeline) -> Record | None:
            old = _read(pipe, job_id)
            new = change(old)
            if new is None:
                return None
            pipe.multi()
            pipe.set(
                JOB + job_id, new.model_dump_json(), ex=None if new.unfinished else RECORD_SECONDS
            )
            if old and old.state == "queued" and new.state != "running":
                self._withdraw(old, pipe)
            if new.state == "queued":
                self._enqueue(new, pipe, at_front=old is not None and old.unfinished)
            if not new.unfinished:
                pipe.srem(UNFINISHED, job_id)
                pipe.publish(ENDED_CHANNEL, job_id)
            return new

        return transact(self._redis, write, JOB + job_id)

    def _enqueue(self, record: Record, pipe: Pipeline, *, at_front: bool) -> None:
        pipe.sadd(UNFINISHED, record.id)
        self._queue.enqueue_call(
            "workers.task.run",
            args=(record.id, record.attempt),
            job_id=record.attempt,
            timeout=-1,  # RQ's own timeout cannot interrupt a long C call; the worker's can.
            result_ttl=0,
            failure_ttl=60,
            at_front=at_front,
            pipeline=pipe,
        )

    def _withdraw(self, record: Record, pipe: Pipeline) -> None:
        pipe.lrem(self._queue.key, 0, record.attempt)
        pipe.delete(self._queue.job_class.key_for(record.attempt))


def _read(connection: Redis, job_id: str) -> Record | None:
    return _parsed(connection.get(JOB + job_id))


def _parsed(text: bytes | str | None) -> Record | None:
    try:
        return Record.model_validate_json(text) if text else None
    except ValidationError:
        log.warning("a damaged job record is treated as missing")
        return None


def _new(spec: Spec) -> Record:
    return Record(id=spec.job_id, key=spec.key, request=spec.request, revision=spec.revision)


def _queued(record: Record) -> Record:
    fresh = {"state": "queued", "attempt": uuid4().hex, "progress": 0, "lease": 0}
    return record.model_copy(update=fresh)


def _ended(record: Record, state: State) -> Record:
    progress = 1 if state == "done" else record.progress
    return record.model_copy(update={"state": state, "progress": progress})


def _failed(record: Record, error: str, *, fault: bool = False) -> Record:
    return _ended(record, "failed").model_copy(
        update={"error": error, "fault": fault, "unreported": True}
    )


def _lost(record: Record) -> Record:
    record = record.model_copy(update={"losses": record.losses + 1})
    if record.losses < MAX_LOSSES:
        return _queued(record)
    return _failed(
        record,
        f"The job's worker died {MAX_LOSSES} times, so the job was given up. The machine may be "
        "out of memory: ask for less, or tell the server's operator.",
    )
