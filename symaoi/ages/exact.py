"""The peak and average age of a queue, and the law of its age."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx

from symaoi.ages import first_delivery, roots
from symaoi.ages.means import evaluate
from symaoi.ages.theorems import age_formulas, bound_to, transform_step
from symaoi.ages.transforms import written_out
from symaoi.derivation.definitions import expanded
from symaoi.inversion import Distribution, Value
from symaoi.inversion.balls import computed, decimal, sharp
from symaoi.prover import closed_form
from symaoi.queues import Law, Queue
from symaoi.queues.queue import offsets
from symaoi.terms import E, Indicator, P, RandomVariable, Root, hypotheses

_LONGEST = 40  # A closed form in numbers with more operations than this is given as digits.


@dataclass(frozen=True)
class Ages:
    """Exact values, closed forms that hold under `given`, or decimals that lie within `error` of the true values."""

    peak: sp.Expr
    average: sp.Expr
    convention: str
    given: tuple[Any, ...] = ()
    error: float = 0.0


def ages(queue: Queue, convention: str = "slot-start") -> Ages:
    """The ages from the bundled theorems.

    >>> ages(Queue("fcfs", "geometric:3/10", "geometric:3/4")).average
    169/45
    >>> ages(Queue("fcfs", "exponential:1/2", "deterministic:1")).average
    3/2 + exp(1/2)
    """
    extra, given = offsets(convention, queue.continuous), _ranges(queue)
    peak, average = (
        value_for(queue, formula + sp.Rational(extra[name]), given) for name, formula in age_formulas(queue).items()
    )
    values = [each.value for each in (peak, average)]
    if queue.symbols:
        values = [_neat(each, given, or_shorter=queue.continuous) for each in values]
    return Ages(values[0], values[1], convention, given, max(peak.error, average.error))


def distribution(queue: Queue, convention: str = "slot-start") -> Distribution:
    """The law of the age, from the bundled transforms.

    >>> distribution(Queue("lcfs", "geometric:3/10", "geometric:1/2")).tail(5).value
    54137/200000
    """
    step = transform_step(queue)
    least = 0 if queue.service.symbols else queue.service.support[0]  # No packet is delivered younger.
    return distribution_for(queue, expanded(step.derivation, step.rhs), step.lhs.args[1], convention, least)


def distribution_for(
    queue: Queue, transform: sp.Expr, point: sp.Symbol, convention: str, least: Any = 0
) -> Distribution:
    """The law that a formula for the transform at `point` gives to a queue's age."""
    offsets(convention, queue.continuous)
    own = sp.Dummy(point.name)
    transform = written_out(*bound_to(queue, transform.xreplace({point: own})), _ranges(queue))
    return Distribution(transform, own, slotted=not queue.continuous, convention=convention, least=least)


def _ranges(queue: Queue) -> tuple[Any, ...]:
    """Where symbolic parameters make sense."""
    found = []
    for law in queue.laws:
        chances = {"geometric": law.parameters, "pmf": law.parameters[1::2]}.get(law.kind, ())
        if law.kind == "pmf" and len(chances) == 2:  # The range of one gives that of the other.
            chances = (min(chances, key=sp.count_ops),)
        found += [each for p in chances if p.free_symbols for each in (p > 0, p < 1)]
        found += [law.parameters[0] <= law.parameters[1]] if law.kind == "uniform" else []
        found += [law.parameters[0] < law.parameters[1]] if law.kind == "continuous-uniform" else []
        found += _signs(law)
    if queue.at_will or queue.continuous and queue.discipline != "fcfs":
        return hypotheses(found)
    if queue.discipline == "fcfs":
        found.append(queue.service.mean / queue.arrivals.mean < 1)
    elif queue.discipline == "lcfs" and queue.symbols and "geometric" not in (queue.arrivals.kind, queue.service.kind):
        found.append(sp.Or(*(s <= x for s in _values(queue.service) for x in _values(queue.arrivals))))
    return hypotheses(found)


def _signs(law: Law) -> list[Any]:
    """Names are positive, but a rate or a value such as 1 - p need not be."""
    if law.kind == "geometric":
        return []
    may_be_zero = law.kind in ("continuous-uniform", "at-will", "pmf")
    signs = [
        each >= 0 if may_be_zero and not each.is_integer else each > 0 for each in _values(law) if each.free_symbols
    ]
    return [each for each in signs if each is not sp.true]


def _values(law: Law) -> tuple[sp.Expr, ...]:
    return law.parameters[::2] if law.kind == "pmf" else law.parameters


def _neat(value: sp.Expr, given: tuple[Any, ...], or_shorter: bool) -> sp.Expr:
    """The engine's form of it, unless `or_shorter` and the formula as it stands is shorter."""
    verdict = closed_form(value, given=given)
    neat = verdict.claim.rhs if verdict else value
    return min(neat, value, key=sp.count_ops) if or_shorter else neat


def value_for(queue: Queue, formula: sp.Expr, given: tuple[Any, ...] = ()) -> Value:
    """A formula at a queue."""
    if formula.has(Root):
        return _with_roots(queue, formula, given)
    formula, laws = bound_to(queue, formula)
    if queue.continuous:
        return _shortened(written_out(formula, laws, given))
    x, s, d = (RandomVariable(name) for name in "XSD")
    holders = {each: sp.Dummy() for each in (E(d), P(s < x + d), E(s * Indicator(s < x + d)))}
    value = evaluate(formula.xreplace(holders), laws, given)
    if not value.has(*holders.values()):
        return Value(value)
    means = dict(zip(holders.values(), _first_delivery(queue.arrivals, queue.service)))
    if not any(isinstance(each, arb) for each in means.values()):
        return Value(value.xreplace(means))
    with ctx.workprec(160):
        return decimal(computed(value, means, arb))


def _with_roots(queue: Queue, formula: sp.Expr, given: tuple[Any, ...]) -> Value:
    def at_queue(part: sp.Expr) -> sp.Expr:
        return written_out(*bound_to(queue, part), given)

    names = {each: sp.Dummy() for each in formula.atoms(Root)}
    value, found = at_queue(formula.xreplace(names)), {}
    for root, name in names.items():
        body, x, start, end = root.args
        own = sp.Symbol(x.name + "_" * sum(each.name.startswith(x.name) for each in queue.symbols))
        root = Root(at_queue(body.xreplace({x: name})).xreplace({name: own}), own, start, end)
        found[name] = roots.exact(root) or root
    if value.free_symbols - set(found) or queue.symbols or not any(isinstance(each, Root) for each in found.values()):
        return _shortened(value.xreplace(found), surds=True)

    def enclosed() -> Any:
        balls = {
            name: roots.enclosure(each) if isinstance(each, Root) else computed(each, {}, arb)
            for name, each in found.items()
        }
        return computed(value, balls, arb)

    return decimal(sharp(enclosed))


def _shortened(value: sp.Expr, surds: bool = False) -> Value:
    """A closed form in numbers is tidied if it is short, and else gives way to its digits."""
    if value.free_symbols or value.is_Rational:
        return Value(value)
    if sp.count_ops(value) <= 3 * _LONGEST and not value.has(sp.UnevaluatedExpr):
        forms = [value, sp.expand(sp.radsimp(value) if surds else value)]
        if value.has(sp.exp) and all(each.exp.is_Rational and abs(each.exp.p) < 20 for each in value.atoms(sp.exp)):
            forms.append(sp.cancel(value))  # To `cancel`, exp(p/q) is a polynomial of degree p.
        tidy = min(forms, key=sp.count_ops)
        if sp.count_ops(tidy) <= _LONGEST and all(abs(each.p) * each.q < 10**20 for each in tidy.atoms(sp.Rational)):
            return Value(tidy)
    return decimal(sharp(lambda: computed(value, {}, arb)))


@lru_cache(maxsize=8)
def _first_delivery(arrivals: Law, service: Law) -> first_delivery.Means:
    if service.kind == "geometric" and service.support[1] != 1:
        return first_delivery.enclosed(arrivals, service)
    return first_delivery.exact(arrivals, service if service.kind != "geometric" else Law.of("deterministic:1"))
