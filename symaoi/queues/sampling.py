"""Seeded draws from a law."""

from collections.abc import Callable

import numpy as np

from symaoi.errors import InputError
from symaoi.queues.laws import GAMMAS, Law

BLOCK = 1 << 14  # How many are drawn at a time, which bounds the simulator's memory.
Draw = Callable[[int], np.ndarray]


def sampler(law: Law, seed: int, stream: int, continuous: bool = False) -> Draw:
    """Draws that do not depend on how many are asked for at a time: whole slots, or floats in `continuous` time."""
    random = np.random.default_rng([seed, stream])
    uniform, number = random.random, float if continuous else int
    if law.support[0] == law.support[1]:
        return lambda count: np.full(count, number(law.support[0]))
    if law.kind in GAMMAS:
        shape, rate = map(float, law.shape_and_rate)
        return lambda count: random.standard_gamma(shape, count) / rate
    if law.kind == "continuous-uniform":
        low, high = map(float, law.parameters)
        return lambda count: random.uniform(low, high, count)
    if law.kind == "geometric":
        scale = 1 / np.log1p(-float(law.parameters[0]))
        if scale < -1e12:
            raise InputError(f"the mean of {law} is too long to simulate")

        def geometric(count: int) -> np.ndarray:
            draws = uniform(count)
            np.log(np.subtract(1, draws, out=draws), out=draws)
            return np.multiply(draws, scale, out=draws).astype(np.int64) + number(1)

        return geometric
    if law.kind == "uniform":
        least, greatest = map(number, law.parameters)
        return lambda count: (uniform(count) * (greatest - least + 1)).astype(np.int64) + least
    values = np.array([number(value) for value, _ in law.masses])
    edges = np.cumsum([float(mass) for _, mass in law.masses])[:-1]
    return lambda count: values[passed(edges, uniform(count))]


def passed(edges: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """For each draw, how many of the sorted edges are at or below it. To count a few is quicker than to search."""
    if len(edges) > 30:
        return edges.searchsorted(draws, "right")
    return (draws >= edges[:, None]).sum(axis=0, dtype=np.uint8).astype(np.intp)
