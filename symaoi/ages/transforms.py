"""Writing out the transforms and the means that a formula holds, once its random variables have laws."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symaoi.ages import means
from symaoi.ages.theorems import NoFormula
from symaoi.prover import closed_form
from symaoi.queues import Law
from symaoi.queues.laws import GAMMAS
from symaoi.terms import E, Exponential, Gamma, Geometric, RandomVariable, Transform, Uniform, pgf

Laws = Mapping[RandomVariable, Law]


def written_out(formula: sp.Expr, laws: Laws, given: Sequence[Any] = ()) -> sp.Expr:
    """In continuous time each mean may hold one variable only."""
    formula = formula.xreplace({each: _transform(each, laws[each.args[0]]) for each in formula.atoms(Transform)})
    if all(x.is_integer for x in laws):
        return means.evaluate(formula, laws, given)
    return formula.xreplace({each: _mean(each, laws, given) for each in formula.atoms(E)})


def _transform(transform: Transform, law: Law) -> sp.Expr:
    _, point, order = transform.args
    if point.is_zero and not isinstance(transform, pgf):
        return (-1) ** order * _moment(law, int(order))
    x = sp.Dummy()
    function = _generating(law, x) if isinstance(transform, pgf) else _laplace(law, x)
    return (function.diff(x, order) if order else function).xreplace({x: point})


def _generating(law: Law, z: sp.Expr) -> sp.Expr:
    if law.kind == "geometric":
        return law.parameters[0] * z / (1 - (1 - law.parameters[0]) * z)
    if law.kind == "uniform" and (law.symbols or law.parameters[1] - law.parameters[0] > 8):
        least, greatest = law.parameters
        return (z**least - z ** (greatest + 1)) / ((greatest - least + 1) * (1 - z))
    return sp.Add(*(mass * z**value for value, mass in law.masses))


def _laplace(law: Law, s: sp.Expr) -> sp.Expr:
    if law.kind in GAMMAS:
        shape, rate = law.shape_and_rate
        if not shape.is_Rational:
            return (rate / (s + rate)) ** shape
        if shape.q > 4 or shape > (20 if shape.q > 1 else 10_000):  # SymPy would multiply these powers out.
            shape = sp.UnevaluatedExpr(shape)
        return rate**shape * (s + rate) ** -shape
    if law.kind == "continuous-uniform":
        least, greatest = law.parameters
        return (sp.exp(-least * s) - sp.exp(-greatest * s)) / ((greatest - least) * s)
    if law.kind in ("deterministic", "pmf"):
        return sp.Add(*(mass * sp.exp(-value * s) for value, mass in law.masses))
    return _generating(law, sp.exp(-s))


def _moment(law: Law, order: int) -> sp.Expr:
    if law.kind in GAMMAS:
        shape, rate = law.shape_and_rate
        return sp.Mul(*(shape + k for k in range(order))) / rate**order
    if law.kind == "continuous-uniform":
        least, greatest = law.parameters
        return sp.Add(*(least**k * greatest ** (order - k) for k in range(order + 1))) / (order + 1)
    if law.kind in ("deterministic", "pmf"):
        return sp.Add(*(mass * value**order for value, mass in law.masses))
    whole = RandomVariable("S")
    return means.evaluate(E(whole**order), {whole: law}) if order else sp.S.One


def _mean(mean: E, laws: Laws, given: Sequence[Any]) -> sp.Expr:
    """A moment, a sum over listed values, or else what the engine finds."""
    (body,), (x,) = mean.args, mean.atoms(RandomVariable)
    law, (base, order) = laws[x], body.as_base_exp()
    if base == x and order.is_Integer:
        return _moment(law, int(order))
    if law.is_listed:
        return sp.Add(*(mass * body.xreplace({x: value}) for value, mass in law.masses))
    named = {"exponential": Exponential, "continuous-uniform": Uniform, "geometric": Geometric}
    if law.kind != "uniform":
        known = named.get(law.kind, Gamma)(x.name, *law.parameters)
        if verdict := closed_form(mean.xreplace({x: known}), given=given):
            return verdict.claim.rhs
    raise NoFormula(f"{mean} with the law {law}")
