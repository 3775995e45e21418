"""One run of a transition table, in blocks of NumPy arrays. Only the choice of rows is made one after another."""

import random
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.tables.model import AgeModel

_BLOCK = 1 << 15  # Transitions times ages in one block.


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
        self._next, self._state = [each.data for each in targets[self._taken]], 0
        self.paces = totals[sources]

    def rows(self, draws: np.ndarray) -> np.ndarray:
        """The next rows, one for each uniform draw."""
        parts, following, state = self._cuts.searchsorted(draws, "right") - 1, self._next, self._state
        path = [state] + [state := following[state][part] for part in parts.tolist()]
        states, self._state = np.fromiter(path, np.intp, len(parts)), state
        if (taken := self._taken[states, parts]).min() < 0:
            raise InputError(f"with these values nothing happens in state {self._states[states[taken.argmin()]]}")
        return taken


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
        rows = chain.rows(draws[:, 0])
        wait = np.ones(len(rows)) if discrete else -np.log(1 - draws[:, 1]) / chain.paces[rows]
        times = np.cumsum(np.concatenate(([now], wait)))
        births = _births(born, copied[rows], times[:-1] if discrete else times[1:])
        yield times[:-1] - births[:-1, 0], wait, delivers[rows]
        now, born = times[-1], births[-1]
