"""Which packets lower the age, and when: one run of a queue, in blocks of NumPy arrays. No formula is used.

A packet generated at time Y and delivered at time D leaves the age D - Y. In slots, it is generated at the start of
slot Y and its service ends with slot D - 1. At time 0 the age is 0, the queue is empty, and a server that takes
vacations begins one.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from symaoi.queues import servers
from symaoi.queues.laws import Law
from symaoi.queues.queue import Queue
from symaoi.queues.sampling import BLOCK, sampler

_KEPT = 1_000_000  # packets


def packets(queue: Queue, until: float, seed: int, block: int = BLOCK) -> Iterator[tuple[np.ndarray, ...]]:
    """Blocks of (Y, service time, the next packet's Y) for the packets with Y ≤ until, in order."""
    source = _Source(queue.arrivals, queue.service, queue.continuous, queue.at_will, until, seed)
    count = min(block, int(until / queue.pace) + 16)
    if queue.vacation and until <= _KEPT * queue.pace:  # Runs that differ in their vacations alone are common.
        return iter(_kept(source, count))
    return source.blocks(count)


class _Source(NamedTuple):
    """All that the packets of a run depend on."""

    arrivals: Law
    service: Law
    continuous: bool
    at_will: bool
    until: float
    seed: int

    def blocks(self, count: int) -> Iterator[tuple[np.ndarray, ...]]:
        gaps = sampler(self.arrivals, self.seed, 0, self.continuous)
        services = sampler(self.service, self.seed, 1, self.continuous)
        coming = gaps(1)[0]
        while coming <= self.until:
            gap, service = gaps(count), services(count)
            following = coming + np.cumsum(np.maximum(gap, service) if self.at_will else gap)
            generated = np.concatenate(([coming], following[:-1]))
            coming = following[-1]
            keep = np.searchsorted(generated, self.until, side="right")
            yield generated[:keep], service[:keep], following[:keep]


@lru_cache(maxsize=1)
def _kept(source: _Source, count: int) -> list[tuple[np.ndarray, ...]]:
    return list(source.blocks(count))


def deliveries(
    queue: Queue, until: float, seed: int, block: int = BLOCK
) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """Blocks of (Y, D, time reached) for the useful deliveries with D ≤ until, in order."""
    serve = _server(queue, seed)
    for generated, service, following in packets(queue, until, seed, block):
        born, done = serve(generated, service, following)
        end = np.searchsorted(done, until, side="right")
        yield born[:end], done[:end], min(following[-1].item(), until)


def _server(queue: Queue, seed: int) -> servers.Server:
    if queue.at_will:
        return servers.unhindered
    choices: dict[str, servers.Server] = {
        "fcfs": servers.Fcfs(sampler(queue.vacation, seed, 2, queue.continuous) if queue.vacation else None),
        "lcfs": servers.lcfs,
        "infinite": servers.Infinite(),
        "blocking": servers.Blocking(),
        "replace": servers.Replace(),
    }
    return choices[queue.discipline]


def age_path(queue: Queue, slots: int, seed: int = 0, block: int = BLOCK) -> np.ndarray:
    """The age of a slotted queue at the start of slots 0, 1, …, `slots`."""
    freshest = np.zeros(slots + 1, np.int64)
    for born, done, _ in deliveries(queue, slots, seed, block):
        freshest[done] = born
    return np.arange(slots + 1) - np.maximum.accumulate(freshest)
