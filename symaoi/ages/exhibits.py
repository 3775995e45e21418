"""Simulations and figures that a derivation can show beside a step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from symaoi.ages import figures
from symaoi.ages.exact import value_for
from symaoi.derivation import Block, Picture, Result
from symaoi.derivation.definitions import expanded
from symaoi.derivation.exhibits import LEVEL, comparison
from symaoi.queues import Estimate, Queue, Simulated, simulate
from symaoi.terms import InputError, expression


@lru_cache(maxsize=200)
def _run(queue: Queue, slots: int, convention: str) -> Simulated:
    return simulate(queue, slots=slots, level=LEVEL, convention=convention)


@dataclass(frozen=True)
class Simulation:
    """Holds a step's right side against simulated ages. It never changes the step's verdict.

    `measure` is "peak", "average" or "gap" (peak less average). In the formula X, S and V take the queue's laws,
    and λ or γ its arrival rate; `values` gives any other symbols from the queue. `formula` replaces the right side.
    """

    measure: str
    queues: Sequence[Queue]
    convention: str = "slot-start"
    values: Callable[[Queue], Mapping[sp.Symbol, Any]] | None = None
    formula: sp.Expr | None = None
    slots: int = 2_000_000

    def __post_init__(self) -> None:
        if self.measure not in ("peak", "average", "gap"):
            raise InputError(f"the measure is peak, average or gap, not {self.measure!r}")

    def blocks(self, result: Result) -> list[Block]:
        formula = expanded(result.step.derivation, result.claim.rhs if self.formula is None else self.formula)
        rows = []
        for queue in self.queues:
            values = {
                symbol: expression(value) for symbol, value in (self.values(queue) if self.values else {}).items()
            }
            value, _ = value_for(queue, formula.subs(values))
            if not value.is_number:
                raise result.step.error(f"to simulate it, give values= for what is left in {value}")
            rows.append(
                (
                    ", ".join(map("{} {}".format, "XSV", queue.laws)),
                    value,
                    self._estimate(_run(queue, self.slots, self.convention)),
                )
            )
        what = "peak less average age" if self.measure == "gap" else f"{self.measure} age"
        return [comparison(f"The {what} ({self.convention}) over {self.slots:,} slots", "Laws", rows)]

    def _estimate(self, run: Simulated) -> Estimate:
        peak, average = run.peak, run.average
        gap = Estimate(peak.value - average.value, peak.low - average.high, peak.high - average.low)
        return gap if self.measure == "gap" else getattr(run, self.measure)


@dataclass(frozen=True)
class SamplePath:
    """A picture of the age over the first slots of one run."""

    queue: Queue
    slots: int = 40
    seed: int = 0

    def blocks(self, result: Result) -> list[Block]:
        draw = partial(figures.sample_path, self.queue, self.slots, self.seed)
        return [Picture(f"{result.id}-path", f"The age at the start of each slot: {self.queue}.", draw)]


@dataclass(frozen=True)
class VacationCurves:
    """A picture of the average age against the mean vacation, for three laws of vacations."""

    service: str
    rates: Sequence[str]
    convention: str = "slot-start"

    def blocks(self, result: Result) -> list[Block]:
        caption = (
            f"The average age ({self.convention}) with service {self.service}. Curves join exact values; marks are "
            "simulated. A uniform vacation with mean m takes the values 1 to 2m - 1."
        )
        draw = partial(figures.vacation_curves, self.service, self.rates, self.convention)
        return [Picture(f"{result.id}-vacations", caption, draw)]
