"""`anharmonic warm`."""

import json
import os
import sys
from pathlib import Path

from app.commands import CommandError, request_list
from app.commands.client import Client, Refused, job_url
from app.commands.terminal import progress_bar


def run(
    file: str, url: str | None = None, key: str | None = None, timeout: float | None = None
) -> None:
    """Start every job, so that all workers have one, and then wait for each."""
    try:
        requests = request_list.read(
            sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        )
    except OSError as error:
        raise CommandError(f"cannot read {file}: {error.strerror}.") from None
    base = (url or os.environ.get("ANHARMONIC_URL") or "http://127.0.0.1:8000").rstrip("/")
    client, jobs, failures = Client(key, timeout), {}, {}
    with progress_bar(f"{len(requests)} tables") as show:
        for number, pairs in requests.items():
            # Not through a dict, which would hide a repeated parameter from the service.
            body = (
                "{"
                + ",".join(f"{json.dumps(name)}:{json.dumps(value)}" for name, value in pairs)
                + "}"
            )
            try:
                response, _ = client.send(
                    "POST",
                    f"{base}/v1/jobs",
                    content=body,
                    headers={"Content-Type": "application/json"},
                )
                jobs[number] = job_url(response)
            except Refused as error:
                failures[number] = error
        for finished, (number, address) in enumerate(jobs.items()):
            try:
                while not (status := client.job(address))[0]:
                    show((finished + status[1]) / len(jobs))
                    client.pause(0.2)
            except Refused as error:
                failures[number] = error
    for number, failure in sorted(failures.items()):
        print(f"line {number}: {failure}", file=sys.stderr)
    if failures:
        raise CommandError(f"{len(failures)} of {len(requests)} requests failed.")
    print(f"{len(requests)} of {len(requests)} requests are cached.")
