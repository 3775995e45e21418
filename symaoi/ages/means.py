"""The value of a formula in E, P and PGFs, once its random variables have laws."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from math import perm, prod
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly

from symaoi.inversion.balls import computed, fraction, rational
from symaoi.prover import closed_form
from symaoi.queues import Law
from symaoi.terms import E, Finite, Geometric, Independent, Indicator, InputError, P, RandomVariable, pgf


def evaluate(formula: sp.Expr, laws: Mapping[RandomVariable, Law], given: Sequence[Any] = ()) -> sp.Expr:
    """The variables are independent. The engine sums over geometric and symbolic laws; lists are summed directly."""
    if lawless := sorted(map(str, formula.atoms(RandomVariable) - set(laws))):
        raise InputError(f"a queue gives laws to X, S and V, and the formula holds {lawless[0]} too")
    laws = {x: law for x, law in laws.items() if formula.has(x)}
    if not any(law.symbols and law.kind != "geometric" for law in laws.values()):
        listed = {x: law for x, law in laws.items() if law.is_listed}
    else:
        listed = {}
    others = {x: law for x, law in laws.items() if x not in listed}
    values = {each: _reduced(each, others, given) for each in formula.atoms(E, P, pgf)}
    direct = {each: _summed(each, listed) for value in values.values() for each in value.atoms(E, P, pgf)}
    return _filled(formula, {each: _filled(value, direct) for each, value in values.items()})


def _filled(formula: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """By FLINT where all is rational, since SymPy is slow on fractions of a million digits."""
    if all(value.is_Rational for value in values.values()):
        with suppress(LookupError, ZeroDivisionError):
            return rational(computed(formula, {each: fraction(value) for each, value in values.items()}))
    return formula.xreplace(values)


def _reduced(mean: sp.Expr, laws: Mapping[RandomVariable, Law], given: Sequence[Any] = ()) -> sp.Expr:
    """One mean, in terms of the moments and PGFs of the variables that have no law here."""
    return _under(mean, tuple((x, law) for x, law in laws.items() if mean.has(x)), tuple(given))


@lru_cache(maxsize=1000)
def _under(mean: sp.Expr, laws: tuple[tuple[RandomVariable, Law], ...], given: tuple[Any, ...]) -> sp.Expr:
    """It gets the laws of the mean's own variables alone, so queues that differ in the others share the result."""
    body = Indicator(mean.args[0]) if isinstance(mean, P) else mean.args[0]
    if isinstance(mean, pgf):
        x, z, order = mean.args
        if x not in dict(laws):
            return mean
        body = sp.expand_func(sp.ff(x, order)) * z ** (x - order)
    for x, law in laws:
        if law.kind == "geometric" or law.is_listed:
            known = (
                Geometric(x.name, law.parameters[0]) if law.kind == "geometric" else Finite(x.name, dict(law.masses))
            )
            body = body.xreplace({x: known})
        elif body.has(x):
            (a, b), k = law.parameters, sp.Dummy(x.name.lower(), integer=True)
            body = sp.Sum(body.xreplace({x: k}), (k, a, b)) / (b - a + 1)
    variables = sorted(body.atoms(RandomVariable), key=str)
    verdict = closed_form(E(body), given=[*given, *([Independent(*variables)] if len(variables) > 1 else [])])
    if not verdict and not laws:
        return mean
    if not verdict:
        raise InputError(f"no closed form was found for {mean} with these laws: {verdict.reason}")
    return verdict.claim.rhs


@lru_cache(maxsize=8)
def _table(law: Law) -> list[tuple[int, Any]]:
    return [(int(value), fraction(mass)) for value, mass in law.masses]


def _summed(mean: sp.Expr, laws: Mapping[RandomVariable, Law]) -> sp.Expr:
    """A PGF, or the mean of a monomial on an event that compares two variables; the engine does the rest."""
    if isinstance(mean, pgf):
        x, z, order = mean.args
        if not z.is_Rational:
            return sp.Add(*(mass * sp.ff(value, order) * z ** (value - order) for value, mass in laws[x].masses))
        masses = dict(_table(laws[x]))
        if len(masses) < 20:
            terms = (p * perm(n, int(order)) * fraction(z) ** (n - int(order)) for n, p in masses.items() if n >= order)
            return rational(sum(terms, fmpq(0)))
        polynomial = fmpq_poly([masses.get(n, 0) for n in range(max(masses) + 1)])
        for _ in range(order):
            polynomial = polynomial.derivative()
        return rational(polynomial(fraction(z)))
    body = Indicator(mean.args[0]) if isinstance(mean, P) else mean.args[0]
    powers = {
        x: int(n)
        for x, n in body.xreplace(dict.fromkeys(body.atoms(Indicator), sp.S.One)).as_powers_dict().items()
        if x in laws
    }
    events = [each.args[0] for each in body.atoms(Indicator)]

    def weighted(x: RandomVariable) -> list[tuple[int, Any]]:
        return [(value, mass * value ** powers.get(x, 0)) for value, mass in _table(laws[x])]

    variables = sorted(body.atoms(RandomVariable), key=str)
    if not events and body == prod(x**n for x, n in powers.items()):
        return rational(prod(sum(weight for _, weight in weighted(x)) for x in variables))
    if len(events) == 1 and isinstance(events[0], sp.LessThan | sp.GreaterThan) and {*events[0].args} == {*variables}:
        small, large = weighted(events[0].lts), weighted(events[0].gts)
        values, tails = (
            [value for value, _ in large],
            [*accumulate((w for _, w in large[::-1]), initial=fmpq(0))][::-1],
        )
        return rational(sum(weight * tails[bisect_left(values, value)] for value, weight in small))
    return _reduced(mean, laws)
