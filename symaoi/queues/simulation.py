"""Simulated ages of a queue: a second opinion that shares nothing with the formulas."""

from collections.abc import Callable

from symaoi.errors import InputError
from symaoi.queues.intervals import CELLS, Simulated, ratio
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
) -> Simulated:
    """The peak and average age over `slots` slots. `progress` hears what share of them is done."""
    import numpy as np

    from symaoi.queues.deliveries import deliveries

    extra = offsets(convention)
    if queue.symbols:
        raise InputError(f"a simulation needs numbers for {', '.join(sorted(map(str, queue.symbols)))}")
    if not (1000 <= slots <= 10**13 and seed >= 0):
        raise InputError("a simulation takes from 1,000 to 10^13 slots, and a seed of 0 or more")
    edges = np.array([slots * i // CELLS for i in range(CELLS + 1)])
    areas, lengths, peaks, counts = np.zeros((4, CELLS))
    last_born = last_done = 0
    for born, done, reached in deliveries(queue, slots, seed):
        if len(done):
            length = np.diff(done, prepend=last_done).astype(float)
            peak = (done - 1 - np.concatenate(([last_born], born[:-1]))).astype(float)
            area = length * (peak - (length - 1) / 2)  # The ages climb by 1 a slot and end at the peak.
            cuts = np.searchsorted(done, edges, side="right")
            cells = np.flatnonzero(np.diff(cuts))
            for totals, values in ((areas, area), (lengths, length), (peaks, peak)):
                totals[cells] += np.add.reduceat(values, cuts[cells])
            counts += np.diff(cuts)
            last_born, last_done = born[-1], done[-1]
        if progress:
            progress(reached / slots)
    return Simulated(
        ratio(peaks.tolist(), counts.tolist(), level).shifted(float(extra["peak"])),
        ratio(areas.tolist(), lengths.tolist(), level).shifted(float(extra["average"])),
        level,
        int(counts.sum()),
    )
