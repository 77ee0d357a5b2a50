"""The service under load, on loopback. Every part is bounded in time or count. It needs wrk."""

import asyncio
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from statistics import median

import httpx
import psutil

from benchmarks.measure import fresh_server, timed, verdict
from tests.harness import OutsideStore, Process, free_port, until, worker

TABLE = "/v1/series/energy?degree=4&n=0&order=102"  # 20 kB


def wrk(url, connections, seconds=4):
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "10s", url]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.search(r"Requests/sec:\s+(\S+)", output)[1]), bool(
        re.search("errors|Non-2xx", output)
    )


def cached_reads(server, folder):
    (folder / "table").write_bytes(data := server.http.get(TABLE).content)
    port = free_port()
    with Process(
        [sys.executable, "-m", "benchmarks.bare", folder / "table", port], folder / "bare.log"
    ) as bare:
        until(lambda: "running on" in bare.log)
        rounds = [
            (wrk(server.url + TABLE, 50)[0], wrk(f"http://127.0.0.1:{port}/", 50)[0])
            for _ in range(3)
        ]
    ours, theirs = map(median, zip(*rounds, strict=True))
    print(
        f"cached reads of {len(data) / 1000:.0f} kB: {ours:.0f}/s, bare FastAPI {theirs:.0f}/s, "
        f"ratio {ours / theirs:.2f}, target 0.5  {verdict(ours >= theirs / 2)}"
    )


def many_clients(server):
    rate, errors = wrk(server.url + TABLE, 500)
    print(
        f"500 clients reading: {rate:.0f}/s, {'some' if errors else 'no'} errors  {verdict(not errors)}"
    )

    async def all_at_once():
        async with httpx.AsyncClient(
            base_url=server.url, timeout=300, limits=httpx.Limits(max_connections=500)
        ) as http:
            paths = (f"/v1/series/energy?degree=5&order=5&n={n}&wait=240" for n in range(500))
            return Counter(
                response.status_code for response in await asyncio.gather(*map(http.get, paths))
            )

    start, statuses = time.perf_counter(), asyncio.run(all_at_once())
    print(
        f"500 clients, each with a new job: {dict(statuses)} in {time.perf_counter() - start:.0f} s  {verdict(statuses == {200: 500})}"
    )


def memory(server):
    def resident():
        processes = [psutil.Process(server.popen.pid), server.store_process(), *server.workers()]
        return [round(process.memory_info().rss / 2**20) for process in processes]

    readings = []
    for n in range(1200):
        assert server.series(f"energy?degree=6&order=4&n={n}").status_code == 200
        if n in (199, 1199):
            readings.append(resident())
    flat = all(after < 1.1 * before + 3 for before, after in zip(*readings, strict=True))
    print(
        f"MB of the API, the store and the workers over 1,000 jobs: {readings[0]} -> {readings[1]}  {verdict(flat)}"
    )


def large_table(server):
    path = "/v1/series/width?degree=11&n=0&order=43/9"
    server.reach(
        server.submit({"quantity": "width", "degree": 11, "n": 0, "order": "43/9"}), "done"
    )
    for suffix in ("", "&digits=30", "&format=csv"):
        fetch = subprocess.Popen(
            ["curl", "-so", "/dev/null", "-w", "%{size_download}", server.url + path + suffix],
            stdout=subprocess.PIPE,
        )
        delays = []
        while fetch.poll() is None:
            delays.append(timed(server.series, f"energy?degree=6&order=3&n={len(delays) % 1000}"))
        print(
            f"other reads while {int(fetch.stdout.read()) / 1e6:.0f} MB{suffix} is converted and sent: median "
            f"{1000 * median(delays):.0f} ms, worst {1000 * max(delays):.0f} ms  {verdict(max(delays) < 0.25)}"
        )


def batch_seconds(count, folder):
    (folder := folder / f"{count}-workers").mkdir()
    with ExitStack() as stack:
        store = stack.enter_context(OutsideStore(folder))
        server = stack.enter_context(fresh_server(workers=0, redis_url=store.url))
        for i in range(count):
            stack.enter_context(worker(store.url, folder / f"{i}.log"))
        until(lambda: server.http.get("/readyz").json().get("workers") == count)
        start = time.perf_counter()
        for n in range(16):
            server.submit({"quantity": "energy", "degree": 4, "order": 400, "n": n})
        for n in range(16):
            server.series(f"energy?degree=4&order=400&n={n}&wait=600").raise_for_status()
        return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as name:
        with fresh_server() as server:
            cached_reads(server, Path(name))
            many_clients(server)
            memory(server)
            large_table(server)
        one, two = (batch_seconds(count, Path(name)) for count in (1, 2))
    print(
        f"a batch of 16: one worker {one:.1f} s, two {two:.1f} s, ratio {one / two:.2f}, target 1.7  {verdict(one >= 1.7 * two)}"
    )


if __name__ == "__main__":
    main()
