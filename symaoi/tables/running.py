"""The simulated ages of a transition table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import sympy as sp

from symaoi.queues.intervals import CELLS, Simulated, ratio
from symaoi.terms import InputError, exact, expression

if TYPE_CHECKING:
    from symaoi.tables.model import AgeModel


def numbers(values: dict[Any, Any]) -> dict[sp.Symbol, sp.Expr]:
    return {symbol: exact(expression(value)) for symbol, value in values.items()}


def admitted(model: "AgeModel", values: dict[Any, Any]) -> dict[sp.Symbol, sp.Expr]:
    values = numbers(values)
    if broken := [each for each in model.given if each.subs(values) is sp.false]:
        raise InputError(f"the values break the hypothesis {broken[0]}")
    return values


def simulate(
    model: "AgeModel",
    values: dict[Any, Any],
    count: int,
    seed: int,
    level: float,
    tails: Sequence[Any],
    quantiles: Sequence[Any],
) -> Simulated:
    import numpy as np

    from symaoi.queues.cells import numbered, summed
    from symaoi.queues.levels import Levels
    from symaoi.tables.walking import walk

    values, rates = admitted(model, values), []
    for row in model.transitions:
        if not ((rate := row.rate.subs(values)).is_number and rate >= 0):
            raise row.error(f"a simulation needs a number of 0 or more for {rate}")
        rates.append(float(rate))
    discrete = model.time == "discrete"
    totals = np.zeros((4, CELLS))
    starts = (np.arange(CELLS + 1) * count + CELLS - 1) // CELLS  # The first transition of each cell.
    levels, done = Levels(tails, quantiles, "slot-start" if discrete else None), 0
    for age, wait, delivers in walk(model, rates, count, seed):
        cuts, done = np.clip(starts - done, 0, len(age)), done + len(age)
        climb = 0 if discrete else wait  # Until the age is last read.
        totals += summed(cuts, (age + climb / 2) * wait, wait, (age + climb) * delivers, delivers)
        if tails or quantiles:
            levels.add(numbered(cuts), age + wait, wait)
    areas, lengths, peaks, counts = totals
    return Simulated(
        ratio(peaks.tolist(), counts.tolist(), level),
        ratio(areas.tolist(), lengths.tolist(), level),
        level,
        int(counts.sum()),
        *levels.estimates(lengths.tolist(), level),
    )
