"""Which packets lower the age, and when: the queues themselves, in blocks of NumPy arrays. No formula is used.

A packet generated at the start of slot Y whose service ends with slot D - 1 leaves the age D - Y at the start of
slot D. At time 0 the age is 0, the queue is empty, and a server that takes vacations begins one.
"""

from collections.abc import Callable, Iterator

import numpy as np

from symaoi.errors import InputError
from symaoi.queues.laws import Law
from symaoi.queues.queue import Queue

BLOCK = 1 << 15
Draw = Callable[[int], np.ndarray]


def sampler(law: Law, seed: int, stream: int) -> Draw:
    """Draws by inversion, so that they do not depend on how many are asked for at a time."""
    uniform = np.random.default_rng([seed, stream]).random
    if law.support[0] == law.support[1]:
        return lambda count: np.full(count, int(law.support[0]))
    if law.kind == "geometric":
        scale = 1 / np.log1p(-float(law.parameters[0]))
        if scale < -1e12:
            raise InputError(f"the mean of {law} is too long to simulate")
        return lambda count: (np.log(1 - uniform(count)) * scale).astype(np.int64) + 1
    if law.kind == "uniform":
        least, greatest = map(int, law.parameters)
        return lambda count: (uniform(count) * (greatest - least + 1)).astype(np.int64) + least
    values = np.array([int(value) for value, _ in law.masses])
    edges = np.cumsum([float(mass) for _, mass in law.masses])[:-1]
    return lambda count: values[np.searchsorted(edges, uniform(count), side="right")]


def deliveries(queue: Queue, slots: int, seed: int, block: int = BLOCK) -> Iterator[tuple[np.ndarray, np.ndarray, int]]:
    """Blocks of (Y, D, time reached) for the useful deliveries with D ≤ slots, in order."""
    gaps, services, *vacations = (sampler(law, seed, stream) for stream, law in enumerate(queue.laws))
    serve = {"fcfs": _Fcfs, "lcfs": _Lcfs, "infinite": _Infinite}[queue.discipline](*vacations)
    count, coming = max(1, min(block, int(slots / queue.arrivals.mean) + 16)), int(gaps(1)[0])
    while coming <= slots:
        following = coming + np.cumsum(gaps(count))
        generated = np.concatenate(([coming], following[:-1]))
        coming = int(following[-1])
        keep = np.searchsorted(generated, slots, side="right")
        born, done = serve(generated[:keep], services(count)[:keep], following[:keep])
        end = np.searchsorted(done, slots, side="right")
        yield born[:end], done[:end], min(coming, slots)


class _Fcfs:
    """D = the work so far + the time so far without work. Vacations end on the clock of that idle time."""

    def __init__(self, vacations: Draw | None = None) -> None:
        self.vacations, self.work, self.idle = vacations, 0, 0
        self.ends = np.zeros(1, np.int64)

    def __call__(
        self, generated: np.ndarray, service: np.ndarray, following: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        work = self.work + np.cumsum(service)
        idle = generated - work + service
        idle[0] = max(idle[0], self.idle)
        np.maximum.accumulate(idle, out=idle)
        start = 0
        while self.vacations:
            stop = int(np.searchsorted(idle[start:], self.ends[-1], side="right")) + start
            idle[start:stop] = self.ends[np.searchsorted(self.ends, idle[start:stop])]
            if stop == len(idle):
                break
            start, self.ends = stop, self.ends[-1] + np.cumsum(self.vacations(BLOCK))
        self.work, self.idle = int(work[-1]), int(idle[-1])
        return generated, work + idle


class _Lcfs:
    def __call__(
        self, generated: np.ndarray, service: np.ndarray, following: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        done = generated + service
        served = np.flatnonzero(done <= following)
        return generated[served], done[served]


class _Infinite:
    """A packet is useful if it is delivered before every later one; those still in service wait for the next block."""

    def __init__(self) -> None:
        self.born = self.done = np.zeros(0, np.int64)

    def __call__(
        self, generated: np.ndarray, service: np.ndarray, following: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        born, done = np.concatenate((self.born, generated)), np.concatenate((self.done, generated + service))
        later = np.minimum.accumulate(done[::-1])[::-1]
        useful = np.flatnonzero(np.append(done[:-1] < later[1:], True))
        born, done = born[useful], done[useful]
        sure = np.searchsorted(done, following[-1], side="right")
        self.born, self.done = born[sure:], done[sure:]
        return born[:sure], done[:sure]


def age_path(queue: Queue, slots: int, seed: int = 0, block: int = BLOCK) -> np.ndarray:
    """The age at the start of slots 0, 1, …, `slots`."""
    freshest = np.zeros(slots + 1, np.int64)
    for born, done, _ in deliveries(queue, slots, seed, block):
        freshest[done] = born
    return np.arange(slots + 1) - np.maximum.accumulate(freshest)
