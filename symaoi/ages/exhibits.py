"""Simulations and figures that a derivation can show beside a step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

import sympy as sp

from symaoi.ages import figures, quadrature
from symaoi.ages.exact import distribution_for, value_for
from symaoi.ages.theorems import bound_to
from symaoi.derivation import Block, Picture, Result, Step
from symaoi.derivation.chores import Chore
from symaoi.derivation.definitions import expanded
from symaoi.derivation.exhibits import LEVEL, Foreseen, comparison
from symaoi.notation import Math, latex
from symaoi.queues import Estimate, Queue, Simulated, simulate
from symaoi.queues.laws import Law
from symaoi.queues.queue import offsets
from symaoi.report.drawing import Drawing
from symaoi.terms import InputError, Transform, expression

_READ = {
    "slot-start": "read at the start of a slot",
    "slot-end": "read at the end of a slot",
    "sawtooth": "as a continuous sawtooth",
}
_SERVED = {
    "fcfs": "under FCFS",
    "lcfs": "under preemptive LCFS",
    "infinite": "with infinitely many servers",
    "blocking": "with blocking",
    "replace": "with replacement",
}
_NAMED = {
    "geometric": "Geo",
    "exponential": "Exp",
    "erlang": "Erlang",
    "gamma": "Gamma",
    "continuous-uniform": "Uniform",
}


def _law(name: str, law: Law) -> str:
    """Text for a `Math`."""
    shown = [str(each) if each.is_Rational else latex(each) for each in law.parameters]
    if law.kind == "at-will":
        return f"threshold ${shown[0]}$"
    if law.kind in _NAMED:
        return rf"${name} \sim \mathrm{{{_NAMED[law.kind]}}}({', '.join(shown)})$"
    if law.kind == "uniform":
        return rf"${name} \sim \mathrm{{Uniform}}\{{{shown[0]}, \ldots, {shown[1]}\}}$"
    if len(shown) <= 2:
        return rf"${name} \equiv {shown[0]}$"
    return f"${name} = {', '.join(shown[::2])}$ with probabilities ${', '.join(shown[1::2])}$"


def _laws(queue: Queue) -> Math:
    return Math("; ".join(map(_law, "XSV", queue.laws)))


def _runs(queues: Sequence[Queue], convention: str, slots: int) -> str:
    kinds = {
        f"in continuous time, over about {slots:,} packets"
        if queue.continuous
        else f"{_READ[convention]}, over {slots:,} slots"
        for queue in queues
    }
    return " or ".join(sorted(kinds))


@lru_cache(maxsize=200)
def _run(queue: Queue, slots: int) -> Chore[Simulated]:
    """One run serves every convention, since those only add to the ages at the start of a slot."""
    return Chore(partial(simulate, queue, slots=slots, level=LEVEL))


@dataclass(frozen=True)
class Simulation(Foreseen):
    """Holds a step's right side against simulated ages. It never changes the step's verdict.

    `measure` is "peak", "average" or "gap" (peak less average). In the formula X, S and V take the queue's laws,
    and λ or γ its arrival rate; `values` gives any other symbols from the queue. `formula` replaces the right side.
    In continuous time the formula's means are found by quadrature, and `slots` counts packets.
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
        offsets(self.convention, any(queue.continuous for queue in self.queues))

    def chores(self, step: Step) -> list[Chore]:
        return [_run(queue, self.slots) for queue in self.queues]

    def blocks(self, result: Result) -> list[Block]:
        formula = expanded(result.step.derivation, result.claim.rhs if self.formula is None else self.formula)
        rows = []
        for queue in self.queues:
            values = {
                symbol: expression(value) for symbol, value in (self.values(queue) if self.values else {}).items()
            }
            filled = formula.subs(values)
            value = quadrature.evaluate(*bound_to(queue, filled)) if queue.continuous else value_for(queue, filled)[0]
            if not value.is_number:
                raise result.step.error(f"to simulate it, give values= for what is left in {value}")
            rows.append((_laws(queue), value, self._estimate(queue)))
        what = "peak less average age" if self.measure == "gap" else f"{self.measure} age"
        return [comparison(f"The {what}, {_runs(self.queues, self.convention, self.slots)}", "Laws", rows)]

    def _estimate(self, queue: Queue) -> Estimate:
        run, extra = _run(queue, self.slots).value, offsets(self.convention, queue.continuous)
        peak, average = run.peak.shifted(float(extra["peak"])), run.average.shifted(float(extra["average"]))
        gap = Estimate(peak.value - average.value, peak.low - average.high, peak.high - average.low)
        return {"peak": peak, "average": average, "gap": gap}[self.measure]


@dataclass(frozen=True)
class Tails:
    """Inverts a step's right side, and holds P[age > x] against a simulation for each x in `at`.

    The step's left side is `pgf(A, z)` or `laplace(A, s)`. Its symbols are read as for `Simulation`.
    """

    queues: Sequence[Queue]
    at: Sequence[Any]
    convention: str = "slot-start"
    slots: int = 300_000

    def blocks(self, result: Result) -> list[Block]:
        if not isinstance(result.claim.lhs, Transform) or not (point := result.claim.lhs.args[1]).is_Symbol:
            raise result.step.error(
                "to show tails, its left side must be a transform, as pgf(A, z) or laplace(A, s) is"
            )
        formula, rows = expanded(result.step.derivation, result.claim.rhs), []
        for queue in self.queues:
            law = distribution_for(queue, formula, point, self.convention)
            if law.symbols:
                raise result.step.error(f"to simulate it, a queue must give {sorted(law.symbols, key=str)[0]}")
            run = simulate(queue, slots=self.slots, level=LEVEL, convention=self.convention, tails=self.at)
            rows += [(_laws(queue) + Math(f"; $x = {x}$"), law.tail(x).value, e) for x, e in zip(self.at, run.tails)]
        caption = f"The share of time with an age above x, {_runs(self.queues, self.convention, self.slots)}"
        return [comparison(caption, "Laws", rows)]


@dataclass(frozen=True)
class SamplePath(Foreseen):
    """A picture of the age over the first slots of one run, or its first packets in continuous time."""

    queue: Queue
    slots: int = 40
    seed: int = 0

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(figures.sample_path, self.queue, self.slots, self.seed)

    def chores(self, step: Step) -> list[Chore]:
        return [self._drawing]

    def blocks(self, result: Result) -> list[Block]:
        read = "over time" if self.queue.continuous else "at the start of each slot"
        served = "with an at-will source" if self.queue.at_will else _SERVED[self.queue.discipline]
        caption = f"The age {read}, {served}: " + _laws(self.queue) + "."
        return [Picture(f"{result.id}-path", caption, self._drawing)]


@dataclass(frozen=True)
class VacationCurves(Foreseen):
    """A picture of the average age against the mean vacation, for three laws of vacations."""

    service: str
    rates: Sequence[str]
    convention: str = "slot-start"

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(figures.vacation_curves, self.service, self.rates, self.convention)

    def chores(self, step: Step) -> list[Chore]:
        return [self._drawing]

    def blocks(self, result: Result) -> list[Block]:
        offsets(self.convention)
        caption = Math(
            f"The average age, {_READ[self.convention]}, with {_law('S', Law.of(self.service))}. Curves join exact "
            "values; marks are simulated. A uniform vacation with mean $m$ takes the values $1$ to $2m - 1$."
        )
        return [Picture(f"{result.id}-vacations", caption, self._drawing)]
