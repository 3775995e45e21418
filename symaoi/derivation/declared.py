"""A definition may not assume anything: its value must be what its name is declared to be."""

from dataclasses import replace
from itertools import product
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.derivation.definitions import expanded
from symaoi.derivation.steps import Step
from symaoi.kernel import door
from symaoi.kernel.term import is_integer
from symaoi.prover import Problem
from symaoi.terms import Claim, InputError, RandomVariable, hypotheses

_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}


def check_declared(step: Step, problem: Problem) -> None:
    """Raise `InputError` unless the range that the defined name carries is proved of its value."""
    d, name, value = step.derivation, step.lhs, step.rhs
    if name in d.model and value.has(AppliedUndef, sp.Indexed):
        return  # The range of a sample path is part of the model.
    for what, claims in _requirements(name, value, expanded(d, value, every=True)):
        if not any(_holds(step, problem, claim) for claim in claims):
            zero = isinstance(name, RandomVariable) and name.start and what != "an integer"
            hint = "; if it can be 0, declare it to start at 0" if zero else ""
            raise InputError(f"{name} is declared {what}, and {value} is not known to be so{hint}")


def _requirements(name: sp.Expr, *values: sp.Expr) -> list[tuple[str, list[Claim]]]:
    """Each property of the name, with claims about its value of which any one is enough."""
    found = []
    for what, declared, parts in (
        ("an integer", name.is_integer, values),
        ("even", name.is_even, [v / 2 for v in values]),
        ("odd", name.is_odd, [(v - 1) / 2 for v in values]),
    ):
        if declared and not any(map(_is_whole, parts)):
            found.append((what, [Claim(sp.floor(part), "==", part) for part in parts]))
    if isinstance(name, RandomVariable):
        return [*found, (f"at least {name.start}", [Claim(v, ">=", sp.Integer(name.start)) for v in values])]
    if sign := next((sign for sign in _SIGNS if getattr(name, f"is_{sign}")), None):
        return [*found, (sign, [Claim(v, _SIGNS[sign], sp.S.Zero) for v in values])]
    return found + [("nonzero", [Claim(v**2, ">", sp.S.Zero) for v in values])] * bool(name.is_nonzero)


def _is_whole(value: sp.Expr) -> bool:
    """A polynomial in integers is an integer everywhere if it is one on a grid as wide as its degrees."""
    if isinstance(value, sp.Sum):
        return _is_whole(value.function)
    if isinstance(value, sp.Piecewise):
        return all(_is_whole(branch) for branch, _ in value.args)
    if is_integer(door.value(value)) or (isinstance(value, sp.Add | sp.Mul) and all(map(_is_whole, value.args))):
        return True
    try:
        poly = sp.Poly(value, domain=sp.QQ)
    except sp.polys.polyerrors.BasePolynomialError:
        return False
    grid = [range(degree + 1) for degree in poly.degree_list()]
    if prod(map(len, grid)) > 10_000 or not all(is_integer(door.value(each)) for each in poly.gens):
        return False
    return all(poly(*point).is_Integer for point in product(*grid))


def _holds(step: Step, problem: Problem, claim: Claim) -> bool:
    """With the definitions written out of the hypotheses, so that the name's own declaration is not among them."""
    given = [
        expanded(step.derivation, each, every=True)
        for each in problem.given
        if isinstance(each, sp.logic.boolalg.BooleanFunction | sp.core.relational.Relational)
    ]
    return bool(replace(problem, given=hypotheses(given), witnesses=False).prove(claim))
