"""The disciplines. Each is told of one block of packets after another, and says which lower the age, and when.

A server is called with three arrays: when each packet is generated, how long its service would take, and when the
packet after it is generated. It returns when the useful packets were generated and when they are delivered.
A service that ends at the instant of an arrival is complete, and the next is chosen with that arrival in view.
"""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from symaoi.queues.sampling import BLOCK, Draw

Useful = tuple[np.ndarray, np.ndarray]
Server = Callable[[np.ndarray, np.ndarray, np.ndarray], Useful]


def unhindered(generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
    """For a source that sends only to a free server."""
    return generated, np.minimum(generated + service, following)  # Rounding must not put them out of order.


def lcfs(generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
    done = generated + service
    served = np.flatnonzero(done <= following)
    return generated[served], done[served]


class Fcfs:
    """A delivery is at the work so far + the time so far without work. Vacations end on the clock of that idle time."""

    def __init__(self, vacations: Draw | None = None) -> None:
        self.vacations, self.work, self.idle = vacations, 0, 0
        self.ends = np.zeros(1, np.int64)

    def __call__(self, generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
        work = np.cumsum(service)
        work += self.work
        idle = generated - work
        idle += service
        idle[0] = max(idle[0], self.idle)
        np.fmax.accumulate(idle, out=idle)  # On integers it is four times as fast as `maximum`.
        start = 0
        while self.vacations:
            stop = int(np.searchsorted(idle[start:], self.ends[-1], side="right")) + start
            idle[start:stop] = _next_of(self.ends, idle[start:stop])
            if stop == len(idle):
                break
            start, self.ends = stop, self.ends[-1] + np.cumsum(self.vacations(BLOCK))
        self.work, self.idle = work[-1], idle[-1]
        return generated, work + idle


def _next_of(ends: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The first end at or after each time. Both are in order, so a table of slots or a merge beats a search."""
    if not len(times):
        return times
    ends, first = ends[ends.searchsorted(times[0]) : ends.searchsorted(times[-1]) + 1], times[0]
    if times.dtype == ends.dtype == np.int64 and times[-1] - first < 8 * len(times):
        rises = np.zeros(times[-1] - first + 1, np.int64)  # By how much the next end moves on in each slot.
        rises[0], rises[ends[:-1] - (first - 1)] = ends[0], ends[1:] - ends[:-1]
        return np.cumsum(rises)[times - first]
    places = np.flatnonzero(np.concatenate((times, ends)).argsort(kind="stable") < len(times))
    return ends[places - np.arange(len(times))]


class Infinite:
    """A packet is useful if it is delivered before every later one; those still in service wait for the next block."""

    def __init__(self) -> None:
        self.born = self.done = np.zeros(0, np.int64)

    def __call__(self, generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
        born, done = np.concatenate((self.born, generated)), np.concatenate((self.done, generated + service))
        later = np.fmin.accumulate(done[::-1])[::-1]
        useful = np.flatnonzero(np.append(done[:-1] < later[1:], True))
        born, done = born[useful], done[useful]
        sure = np.searchsorted(done, following[-1], side="right")
        self.born, self.done = born[sure:], done[sure:]
        return born[:sure], done[:sure]


class Blocking:
    """Each packet points to the first that would find the server free after it. Those served form one chain."""

    def __init__(self) -> None:
        self.free = 0

    def __call__(self, generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
        count, done = len(generated), generated + service
        after = np.maximum(np.searchsorted(generated, done), np.arange(1, count + 1))
        leap, chain = np.append(after, count), np.searchsorted(generated, [self.free])
        while chain[-1] < count:  # Each round doubles both the chain and the length of a leap.
            chain, leap = np.concatenate((chain, leap[chain])), leap[leap]
        served = chain[chain < count]
        if len(served):
            self.free = done[served[-1]]
        return generated[served], done[served]


class Replace:
    """A server that falls free takes the newest packet that has come, or else waits for the next.

    Which one that is depends on every service before it, so this loop runs once for each packet that is served.
    """

    def __init__(self) -> None:
        self.free = 0

    def __call__(self, generated: np.ndarray, service: np.ndarray, following: np.ndarray) -> Useful:
        times, lengths, next_block = generated.tolist(), service.tolist(), following[-1].item()
        served, done = [], []
        packet, count, free = 0, len(times), self.free
        while packet < count:
            if times[packet] >= free:
                free = times[packet]
            elif next_block <= free:  # A packet of the next block replaces all that are left in this one.
                break
            else:
                packet = bisect_right(times, free, packet) - 1
            free += lengths[packet]
            served.append(packet)
            done.append(free)
            packet += 1
        self.free = free
        return generated[served], np.array(done, generated.dtype)
