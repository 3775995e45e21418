"""One run of a transition table, in blocks of NumPy arrays. Only the choice of rows is made one after another."""

import random
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import numpy as np

from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.tables.model import AgeModel

_BLOCK = 1 << 15  # Transitions times ages in one block.


class _Chain:
    """The states alone."""

    def __init__(self, model: "AgeModel", rates: Sequence[float]) -> None:
        rows = model.transitions
        leaving: dict[Any, list[int]] = {row.source: [] for row in rows}
        for number in (number for number, rate in enumerate(rates) if rate):
            leaving[rows[number].source].append(number)
        self._state, self._targets = rows[0].source, [row.target for row in rows]
        self._menus = {}
        for state, numbers in leaving.items():
            if numbers:
                *edges, total = accumulate(rates[number] for number in numbers)
                self._menus[state] = edges, total, numbers
        self.paces = np.array([sum(rates[number] for number in leaving[row.source]) for row in rows])

    def rows(self, draws: list[float]) -> np.ndarray:
        """The next rows, one for each uniform draw."""
        state, menus, targets, taken = self._state, self._menus, self._targets, []
        try:
            for draw in draws:
                edges, total, numbers = menus[state]
                number = numbers[bisect(edges, draw * total)]
                taken.append(number)
                state = targets[number]
        except KeyError:
            raise InputError(f"with these values nothing happens in state {state}") from None
        self._state = state
        return np.array(taken)


def _births(before: np.ndarray, copied: np.ndarray, times: np.ndarray) -> np.ndarray:
    """When each age was 0: as `before`, and then after each transition.

    Transition i sets age j to 0 at `times[i]` if `copied[i, j]` is -1, and else copies the age with that number.
    """
    count, width = copied.shape
    places = np.arange((count + 1) * width).reshape(count + 1, width)
    origins = np.concatenate((places[:1], np.where(copied < 0, places[1:], places[:-1, :1] + copied))).ravel()
    while not np.array_equal(further := origins[origins], origins):  # Each round doubles how far back one looks.
        origins = further
    return np.concatenate((before, np.repeat(times, width)))[origins].reshape(count + 1, width)


def _uniform(seed: int) -> Any:
    """Arrays of the draws that `random.Random(seed)` makes."""
    *words, place = random.Random(seed).getstate()[1]
    generator = np.random.RandomState()
    generator.set_state(("MT19937", np.array(words, np.uint32), place, 0, 0.0))
    return generator.random_sample


def walk(model: "AgeModel", rates: Sequence[float], count: int, seed: int) -> Iterator[tuple[np.ndarray, ...]]:
    """Blocks of (the first age on entering a state, the time spent there, whether the row that leaves it delivers)."""
    chain, uniform, discrete = _Chain(model, rates), _uniform(seed), model.time == "discrete"
    copied = np.array([[-1 if old is None else old for old in row.ages] for row in model.transitions])
    delivers = np.array([bool(row.delivers) for row in model.transitions])
    now, born, block = 0.0, np.zeros(len(model.ages)), 1 + _BLOCK // len(model.ages)
    for done in range(0, count, block):
        draws = uniform((min(block, count - done), 1 if discrete else 2))
        rows = chain.rows(draws[:, 0].tolist())
        wait = np.ones(len(rows)) if discrete else -np.log(1 - draws[:, 1]) / chain.paces[rows]
        times = np.cumsum(np.concatenate(([now], wait)))
        births = _births(born, copied[rows], times[:-1] if discrete else times[1:])
        yield times[:-1] - births[:-1, 0], wait, delivers[rows]
        now, born = times[-1], births[-1]
