"""One run of a transition table, in blocks of NumPy arrays. Only the choice of rows is made one after another."""

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from symaoi.errors import InputError
from symaoi.queues.sampling import passed

if TYPE_CHECKING:
    from symaoi.tables.model import AgeModel

_BLOCK = 1 << 15  # Transitions times ages in one block.
_LEAPS = 1 << 14  # The most entries in a table of several transitions at once.


class _Chain:
    """The states alone. The rows' shares cut [0, 1] into parts, and all that matters of a draw is its part."""

    def __init__(self, model: "AgeModel", rates: Sequence[float]) -> None:
        rows = model.transitions
        self._states = list(dict.fromkeys(state for row in rows for state in (row.source, row.target)))
        places = {state: i for i, state in enumerate(self._states)}
        sources, targets = np.array([(places[row.source], places[row.target]) for row in rows], np.int32).T
        totals = np.bincount(sources, rates, len(places))
        speeds = np.array(rates)
        menus = [np.flatnonzero((sources == state) & (speeds > 0)).astype(np.int32) for state in places.values()]
        shares = [np.cumsum(speeds[menu])[:-1] / total for menu, total in zip(menus, totals)]
        self._cuts = np.unique(np.concatenate([[0.0], *shares]))
        stuck = np.full(len(self._cuts), -1, np.int32)
        self._taken = np.array(  # The row for each state and part.
            [menu[own.searchsorted(self._cuts, "right")] if len(menu) else stuck for menu, own in zip(menus, shares)]
        )
        self._next = leaps = targets[self._taken]
        self._stride = 1
        while self._stride < 6 and leaps.size * len(self._cuts) <= _LEAPS:
            leaps, self._stride = self._next[leaps].reshape(len(places), -1), self._stride + 1
        self._leaps = [each.data for each in leaps]  # The state after `_stride` parts, read as the digits of a number.
        self._state, self.paces = 0, totals[sources]

    def rows(self, draws: np.ndarray) -> np.ndarray:
        """The next rows, one for each uniform draw. A loop finds every few states, and NumPy those between."""
        base, leaps, state = len(self._cuts), self._leaps, self._state
        parts = np.append(passed(self._cuts[1:], draws), np.zeros(-len(draws) % self._stride, np.intp))
        digits = parts.reshape(-1, self._stride).T
        numbers = reduce(lambda number, digit: number * base + digit, digits)
        path = [state] + [state := leaps[state][number] for number in numbers.tolist()]
        states, places = np.fromiter(path, np.intp, len(numbers)), np.empty((len(numbers), self._stride), np.intp)
        for i, digit in enumerate(digits):
            places[:, i] = states * base + digit
            states = self._next.take(places[:, i]).astype(np.intp)
        used = places.ravel()[: len(draws)]
        if (taken := self._taken.take(used)).min() < 0:
            stuck = self._states[used[taken.argmin()] // base]
            raise InputError(f"with these values nothing happens in state {stuck}")
        self._state = int(self._next.take(used[-1]))
        return taken.astype(np.intp)


def _births(before: np.ndarray, back: np.ndarray, times: np.ndarray) -> np.ndarray:
    """When each age was 0: as `before`, and then after each transition.

    With the ages of all transitions in one list, age j of transition i is copied from `back[i, j]` places earlier.
    If that is 0, it is set to 0 at `times[i]`.
    """
    count, width = back.shape
    origins = np.arange((count + 1) * width)
    origins[width:] -= back.ravel()
    while not np.array_equal(further := origins.take(origins), origins):  # Each round doubles how far back one looks.
        origins = further
    return np.concatenate((before, np.repeat(times, width))).take(origins).reshape(count + 1, width)


def _uniform(seed: int) -> Any:
    """Arrays of the draws that `random.Random(seed)` makes."""
    *words, place = random.Random(seed).getstate()[1]
    generator = np.random.RandomState()
    generator.set_state(("MT19937", np.array(words, np.uint32), place, 0, 0.0))
    return generator.random_sample


def walk(model: "AgeModel", rates: Sequence[float], count: int, seed: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Blocks of (the first age on entering a state, the time spent there, whether the row that leaves it delivers)."""
    chain, uniform, discrete = _Chain(model, rates), _uniform(seed), model.time == "discrete"
    width = len(model.ages)
    back = np.array([[0 if i is None else width + j - i for j, i in enumerate(row.ages)] for row in model.transitions])
    delivers = np.array([bool(row.delivers) for row in model.transitions])
    now, born, block = 0.0, np.zeros(width), 1 + _BLOCK // width
    for done in range(0, count, block):
        draws = uniform((min(block, count - done), 1 if discrete else 2))
        rows = chain.rows(draws[:, 0])
        wait = np.ones(len(rows)) if discrete else -np.log(1 - draws[:, 1]) / chain.paces[rows]
        times = np.cumsum(np.concatenate(([now], wait)))
        births = _births(born, back.take(rows, axis=0), times[:-1] if discrete else times[1:])
        yield times[:-1] - births[:-1, 0], wait, delivers[rows]
        now, born = times[-1], births[-1]
