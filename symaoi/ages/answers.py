"""All that is asked of one queue: exact values where there are formulas, and a simulation where one is wanted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symaoi.ages.exact import ages, distribution
from symaoi.ages.theorems import NoFormula
from symaoi.inversion import Value
from symaoi.queues import Estimate, Queue, Simulated, simulate
from symaoi.queues.intervals import TooShort
from symaoi.queues.queue import share_of, threshold_of


@dataclass
class Answer:
    """`exact` and `estimates` go by measure: peak, average, tail and quantile. `remarks` say why any is missing."""

    queue: Queue
    exact: dict[str, Value] = field(default_factory=dict)
    estimates: dict[str, Estimate] = field(default_factory=dict)
    given: tuple[Any, ...] = ()
    run: Simulated | None = None
    remarks: list[str] = field(default_factory=list)


def answer(
    queue: Queue, convention: str, tail: Any = None, quantile: Any = None, simulation: Mapping[str, Any] | None = None
) -> Answer:
    """`simulation` holds the arguments of `simulate`. Without it, a missing formula raises `NoFormula`."""
    tails = [] if tail is None else [threshold_of(tail, queue.symbols)]
    shares = [] if quantile is None else [share_of(quantile)]
    found = Answer(queue)
    try:
        _add_exact(found, convention, tails, shares)
    except NoFormula as missing:
        if simulation is None:
            raise
        found.remarks.append(f"there is no formula for {missing.kind}")
    if simulation is not None:
        try:
            run = found.run = simulate(queue, convention=convention, tails=tails, quantiles=shares, **simulation)
        except TooShort as short:
            if not found.exact:
                raise
            found.remarks.append(f"not simulated: {short}")
        else:
            found.estimates = {"peak": run.peak, "average": run.average}
            found.estimates |= dict(zip(["tail"], run.tails)) | dict(zip(["quantile"], run.quantiles))
    return found


def _add_exact(found: Answer, convention: str, tails: list[sp.Expr], shares: list[sp.Expr]) -> None:
    means = ages(found.queue, convention)
    found.given = means.given
    for name, value in (("peak", means.peak), ("average", means.average)):
        found.exact[name] = Value(value, means.error if value.is_Float else 0.0)
    if tails or shares:
        law = distribution(found.queue, convention)
        for at in tails:
            found.exact["tail"] = law.tail(at)
            found.given += _conditions(found.exact["tail"].value, at) if found.queue.continuous else ()
        for share in shares:
            found.exact["quantile"] = law.quantile(share)


def _conditions(tail: sp.Expr, at: sp.Expr) -> tuple[Any, ...]:
    """A closed form divides by the differences of its exponents."""
    divisors = {each.base for each in tail.atoms(sp.Pow) if each.exp.is_negative}
    found = [at >= 0, *(sp.Ne(each, 0) for each in sorted(divisors, key=str))]
    return tuple(each for each in found if each is not sp.true)
