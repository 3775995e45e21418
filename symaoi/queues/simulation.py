"""Simulated ages of a queue: a second opinion that shares nothing with the formulas."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from symaoi.errors import InputError
from symaoi.queues.intervals import CELLS, Simulated, TooShort, ratio
from symaoi.queues.laws import Law
from symaoi.queues.queue import Queue, offsets

SLOTS = 1_000_000


def simulate(
    queue: Queue,
    *,
    slots: int = SLOTS,
    seed: int = 0,
    level: float = 0.95,
    convention: str = "slot-start",
    progress: Callable[[float], None] | None = None,
    tails: Sequence[Any] = (),
    quantiles: Sequence[Any] = (),
) -> Simulated:
    """The peak and average age over `slots` slots, or over about as many packets in continuous time.

    `progress` hears what share of the run is done. It also estimates P[age > x] for each x in `tails`, and the
    quantile for each share in `quantiles`.
    """
    import numpy as np

    from symaoi.queues.cells import numbered, summed
    from symaoi.queues.deliveries import deliveries
    from symaoi.queues.levels import Levels

    extra = offsets(convention, queue.continuous)
    if queue.symbols:
        raise InputError(f"a simulation needs numbers for {', '.join(sorted(map(str, queue.symbols)))}")
    if not (1000 <= slots <= 10**13 and seed >= 0):
        error = TooShort if 0 < slots < 1000 and seed >= 0 else InputError
        raise error("a simulation takes from 1,000 to 10^13 slots, and a seed of 0 or more")
    until = queue.duration(slots)
    _check_the_clock(queue, until)
    tick = 0 if queue.continuous else 1  # How long before a delivery the age is last read.
    edges = np.linspace(0, until, CELLS + 1) if queue.continuous else np.arange(CELLS + 1) * slots // CELLS
    totals, counts = np.zeros((3, CELLS)), np.zeros(CELLS)
    levels = Levels(tails, quantiles, None if queue.continuous else convention)
    last_born = last_done = 0
    for born, done, reached in deliveries(queue, until, seed):
        if len(done):
            times = np.concatenate(([last_done], done), dtype=float)
            length, top = times[1:] - times[:-1], np.concatenate(([last_born], born[:-1]), dtype=float)
            np.subtract(times[1:], top, out=top)  # The age climbs with slope 1, and ends there.
            area = length * -0.5
            area += top
            area *= length
            cuts = np.searchsorted(done, edges, side="right")
            totals += summed(cuts, area, length, top)
            counts += cuts[1:] - cuts[:-1]
            if tails or quantiles:
                levels.add(numbered(cuts), top[cuts[0] :], length[cuts[0] :])
            last_born, last_done = born[-1], done[-1]
        if progress:
            progress(reached / until)
    areas, lengths, tops = totals
    areas, peaks = areas - tick * lengths / 2, tops - tick * counts
    return Simulated(
        ratio(peaks.tolist(), counts.tolist(), level).shifted(float(extra["peak"])),
        ratio(areas.tolist(), lengths.tolist(), level).shifted(float(extra["average"])),
        level,
        int(counts.sum()),
        *levels.estimates(lengths.tolist(), level),
    )


def _check_the_clock(queue: Queue, until: float) -> None:
    """A gamma law of a small shape has times too short for a float's clock. A gap and a service that both are seem
    to end together, and then the run cannot tell which packets are lost."""

    def unseen(law: Law) -> float:
        shape, rate = map(float, law.shape_and_rate)
        return math.exp(min(0, shape * math.log(rate * math.ulp(until)) - math.lgamma(shape + 1)))

    if queue.discipline == "fcfs" or queue.at_will or queue.service.kind != "gamma":
        return
    gaps = queue.arrivals
    at_once = float(dict(gaps.masses).get(0, 0)) if gaps.kind == "pmf" else unseen(gaps) if gaps.kind == "gamma" else 0
    if at_once * unseen(queue.service) > 0.01:
        raise TooShort("too many gaps and services are too short for the simulator's clock; a gamma shape is too small")
