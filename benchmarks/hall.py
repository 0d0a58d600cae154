"""A hundred visitors on Convergence. Each changes the step, and then the seed, once in ten seconds."""

import asyncio
import random
from collections.abc import Iterator
from time import monotonic

import numpy as np
import psutil

from tests.browser.driver import Server, serve

from .light_client import LightClient
from .measure import Figure

VISITORS, PERIOD, ROUNDS = 100, 10.0, 4
_LONE_CHANGES = 40
_SURGE_SECONDS = 10.0


async def change(client: LightClient, turn: int, chance: random.Random) -> float:
    """The values are new to the cache. A link that lacks the new value counts as an error."""
    label, name, value = ("RWF step", "step_rwf", round(chance.uniform(0.3, 1), 5))
    if turn % 2:
        label, name, value = ("Seed", "seed", chance.randrange(10**9))
    wait = await client.change(label, value)
    client.errors += float(client.link.get(name, "nan")) != value
    return wait


async def alone(client: LightClient, changes: int, chance: random.Random) -> list[float]:
    waits = []
    for turn in range(changes):
        await asyncio.sleep(0.1)
        waits.append(await change(client, turn, chance))
    return waits


async def attend(client: LightClient, chance: random.Random, period: float, rounds: int) -> list[float]:
    """One change at a random moment of each half period."""
    began, waits = monotonic(), []
    for turn in range(2 * rounds):
        await asyncio.sleep(began + (turn + chance.random()) * period / 2 - monotonic())
        waits.append(await change(client, turn, chance))
    return waits


async def surge(client: LightClient, chance: random.Random, end: float) -> float:
    """A new seed about every second without waiting for the page. Returns when the last one's page came."""
    seed = 0

    async def edit() -> None:
        nonlocal seed
        while monotonic() < end:
            await client.type("Seed", seed := chance.randrange(10**9))
            await asyncio.sleep(min(chance.uniform(0.5, 1.5), end - monotonic()))

    editing, arrived = asyncio.create_task(edit()), end
    while not (editing.done() and client.link.get("seed") == str(seed) and client.charts and client.is_idle):
        reading = asyncio.create_task(client.read_page())
        await asyncio.wait([reading, *([] if editing.done() else [editing])], return_when=asyncio.FIRST_COMPLETED)
        arrived = monotonic()
        reading.cancel()
    return arrived


def processes(server: Server) -> list[psutil.Process]:
    main = psutil.Process(server.pid)
    return [main, *main.children(recursive=True)]


def memory_of(server: Server) -> int:
    return sum(process.memory_info().rss for process in processes(server))


def cpu_seconds(server: Server) -> np.ndarray:
    """Of the server, and of its workers together."""
    main, *workers = (sum(process.cpu_times()[:2]) for process in processes(server))
    return np.array([main, sum(workers)])


async def measure(server: Server) -> list[Figure]:
    peak, chance = 0, random.Random(0)

    async def watch_memory() -> None:
        nonlocal peak
        while True:
            peak = max(peak, memory_of(server))
            await asyncio.sleep(0.5)

    watching = asyncio.create_task(watch_memory())
    first = await LightClient.open(server.url, "convergence")
    await alone(first, 20, chance)  # warms the server up
    lone = await alone(first, _LONE_CHANGES, chance)

    clients = [
        first,
        *await asyncio.gather(*(LightClient.open(server.url, "convergence") for _ in range(VISITORS - 1))),
    ]
    chances = [random.Random(place + 1) for place in range(VISITORS)]
    cpu = cpu_seconds(server)
    waits = np.concatenate(
        await asyncio.gather(*map(attend, clients, chances, [PERIOD] * VISITORS, [ROUNDS] * VISITORS))
    )
    cpu = 1000 * (cpu_seconds(server) - cpu) / waits.size

    end = monotonic() + _SURGE_SECONDS
    recovery = max(await asyncio.gather(*map(surge, clients, chances, [end] * VISITORS))) - end
    afterwards = np.median(await alone(first, 10, chance))
    watching.cancel()
    await asyncio.gather(*(client.socket.close() for client in clients))

    usual, slow = np.median(lone), np.percentile(waits, 95)
    errors = sum(client.errors for client in clients) + server.log.read_text().count("Traceback")
    told = sum(client.was_told_busy for client in clients)
    return [
        Figure(
            f"{VISITORS} visitors: 95th percentile wait",
            slow / usual,
            "× a lone visitor's median",
            f"{slow:.3f} s, median {np.median(waits):.3f} s; alone {usual:.3f} s. "
            f"CPU per change: server {cpu[0]:.0f} ms, workers {cpu[1]:.0f} ms",
            at_most=10,
        ),
        Figure(
            "After five times that load: until everyone has their last result",
            recovery,
            " s",
            f"{told} visitors were told that the server was busy; then {afterwards:.3f} s alone",
            at_most=10,
        ),
        Figure(f"{VISITORS} visitors: errors", errors, "", f"{waits.size} timed changes", at_most=0),
        Figure(f"{VISITORS} visitors: peak memory", peak / 1e9, " GB", "The server and its workers", at_most=2),
    ]


def figures() -> Iterator[Figure]:
    with serve() as server:
        yield from asyncio.run(asyncio.wait_for(measure(server), 300))
