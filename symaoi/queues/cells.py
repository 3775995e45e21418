"""What the simulators add up in each of the `CELLS` stretches of a run."""

import numpy as np

from symaoi.queues.intervals import CELLS


def summed(cuts: np.ndarray, *parts: np.ndarray) -> np.ndarray:
    """A row for each part, with its sum from each cut to the next. The last cut is at the parts' end."""
    cells, totals = np.flatnonzero(cuts[1:] > cuts[:-1]), np.zeros((len(parts), CELLS))
    for row, part in zip(totals, parts):
        row[cells] = np.add.reduceat(part, cuts[cells], dtype=float)
    return totals


def numbered(cuts: np.ndarray) -> np.ndarray:
    """The cell of each place from the first cut on."""
    return np.repeat(np.arange(CELLS), np.diff(cuts))
