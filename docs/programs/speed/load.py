"""A bounded load run against a real server on loopback."""

import asyncio
import itertools
import json
import statistics
import time
from collections import Counter

import numpy as np
import psutil
from statsmodels.tsa.adfvalues import mackinnonp

from app.families.registry import FAMILIES
from docs.programs.speed.measure import Ratio, timed
from docs.programs.speed.swagger import swagger_ui
from tests.helpers.processes import serving
from tests.helpers.series import SINGLE, walk

MIXED, CONNECTIONS, MOST_SECONDS = 100_000, 8, 600


def request(path, body=None):
    content = b"" if body is None else body.encode() if isinstance(body, str) else json.dumps(body).encode()
    method = "GET" if body is None else "POST"
    head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(content)}\r\n\r\n"
    return head.encode() + content


async def send(port, requests, count, connections=CONNECTIONS):
    """Statuses and latencies. The client is bare, so that the server is what is measured."""
    statuses, latencies, queue = Counter(), [], itertools.islice(itertools.cycle(requests), count)

    async def connection():
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for each in queue:
            started = time.perf_counter()
            writer.write(each)
            head = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(head.partition(b"content-length: ")[2].partition(b"\r")[0]))
            statuses[int(head[9:12])] += 1
            latencies.append(time.perf_counter() - started)
        writer.close()

    await asyncio.wait_for(asyncio.gather(*(connection() for _ in range(connections))), MOST_SECONDS)
    return statuses, latencies


def lookup_requests():
    paths = []
    for n in range(100, 190):
        for name, family in FAMILIES.items():
            query = "&".join(f"{key}={value}" for key, value in (family.example | {"n": n}).items())
            paths.append(
                f"/v1/{name}/p-value?statistic=1&{query}" if n % 2 else f"/v1/{name}/critical-values?{query}"
            )
    return list(map(request, paths))


def mixed_requests():
    others = []
    for name in SINGLE:
        for n in (60, 130, 300):
            others.append(request(f"/v1/{name}/test", {"series": walk(n), "replications": 99}))
        others += [
            request(f"/v1/{name}/batch", {"series": {"a": walk(110), "b": [1] * 110}, "replications": 99}),
            request(f"/v1/{name}/file?replications=99", "\n".join(map(str, walk(110)))),
            request(f"/v1/{name}/test", {"series": [1, None, 2]}),
            request(f"/v1/{name}/p-value?nonsense=1"),
        ]
    spread = itertools.zip_longest(others, *[iter(lookup_requests())] * 13)
    return [each for group in spread for each in group if each]


async def while_every_core_computes(port):
    """More heavy tests than the queue holds, and lookups one at a time beside them."""
    heavy = [
        request("/v1/adf/test", {"series": walk(500), "inference": "simulation", "seed": s})
        for s in range(60)
    ]
    flood = asyncio.create_task(send(port, heavy, 60, 60))
    await asyncio.sleep(0.5)
    _, latencies = await send(port, lookup_requests(), 300, 1)
    assert not flood.done()
    statuses, waits = await flood
    return statuses, statistics.quantiles(latencies, n=100)[-1], min(wait for wait in waits if wait > 0.3)


def many_p_values(answered):
    """From the request's first byte to the answer's last."""
    count, rng = 100_000, np.random.default_rng(0)
    left, right = rng.uniform(-5, 1, count).tolist(), rng.uniform(0, 20, count).tolist()
    lengths, shares = rng.integers(100, 1100, count).tolist(), rng.uniform(0.1, 0.9, count).tolist()
    cases = [
        ("adf", {"statistic": left, "n": 250}, "at one point", 0.02),
        ("adf", {"statistic": left, "n": lengths}, "over 1,000 lengths", 0.2),
        (
            "mw",
            {"statistic": right, "n": lengths, "delta": shares},
            "each at its own δ, over 1,000 lengths",
            0.2,
        ),
        ("pooled-fixed-b", {"statistic": left, "n": lengths, "b": shares}, "each at its own b", 0.2),
    ]
    for name, body, where, target in cases:
        asked = [request(f"/v1/{name}/p-values", body)]
        ours, one = timed(lambda asked=asked: answered(asked), lambda: mackinnonp(-2.0), rounds=5)
        what = f"{count:,} `{name}` p-values over HTTP, {where}"
        yield Ratio(what, ours, "as many calls of mackinnonp", count * one, "s", at_most=target)


def load(folder):
    with serving(folder) as server:
        server.wait_until_ready()
        port, process = int(server.url.rpartition(":")[2]), psutil.Process(server.process.pid)

        def resident():
            return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]) / 1e6

        def run(requests, count):
            return asyncio.run(send(port, requests, count))[0]

        def answered(requests):
            assert run(requests, len(requests)) == {200: len(requests)}

        yield Ratio(
            "Resident at rest: tables loaded, kernels compiled", resident(), "the limit", 500, "MB", at_most=1
        )
        asked = lookup_requests()
        alive = [request("/healthz")] * len(asked)
        seconds = timed(lambda: answered(asked), lambda: answered(alive), rounds=21)
        lookups, health = (len(asked) / each for each in seconds)
        yield Ratio("Lookups over HTTP, all families", lookups, "/healthz", health, "a second", at_least=0.45)

        yield from many_p_values(answered)
        yield from swagger_ui(server.url)

        statuses = run(mixed_requests(), MIXED // 10)
        warm = resident()
        statuses += run(mixed_requests(), MIXED)
        yield Ratio(
            f"Resident after {MIXED:,} mixed requests",
            resident(),
            "before them, warmed",
            warm,
            "MB",
            at_most=1.02,
        )
        flooded, slowest, heavy = asyncio.run(while_every_core_computes(port))
        yield Ratio(
            "A lookup's 99th percentile while heavy tests fill the pool",
            slowest,
            "one such test",
            heavy,
            "s",
            at_most=0.1,
        )
        statuses += flooded
        faults = sum(count for status, count in statuses.items() if status >= 500 and status != 503)
        yield Ratio(
            f"5xx other than 503 (there were {statuses[503]} of those)",
            faults,
            "of all",
            statuses.total(),
            "requests",
            at_most=0,
        )
