"""A link's sides in floating point, at one ordinary point. That tells at once which tries are in vain.

It only chooses what to try and how to word a conflict: no proof or refutation rests on it.
"""

import math
import operator
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from symaoi.terms import E, Indicator, P, RandomVariable, Var
from symaoi.tex.context import shapes
from symaoi.tex.context.known import Equation

Point = Mapping[str, float]
Moments = dict[tuple[str, ...], float]  # A polynomial in random variables: each product, with its coefficient.

_STEPS = 8000
_DEEPEST = 20
_TERMS = 120
_OUTCOMES = (1, 2, 4)  # Of every arbitrary law. Variables are independent, which is the most that a proof can assume.
_TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_FUNCTIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: math.fsum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    sp.floor: math.floor,
    sp.ceiling: math.ceil,
    sp.factorial: lambda n: math.gamma(n + 1),
    sp.binomial: lambda n, k: math.prod((n - i) / (i + 1) for i in range(round(k))) * (k >= 0),
    sp.And: lambda *parts: all(parts),
    sp.Or: lambda *parts: any(parts),
    Indicator: float,
}


class Sides(NamedTuple):
    """The values of a link's two sides, and the free quantities that each met."""

    values: tuple[float, float]
    free: tuple[set[str], set[str]]


class Unknown(Exception):
    """It has no value here, or none that is cheap to find."""


def scatter(*key: Any) -> float:
    """A number in (0, 1) that depends on the key alone."""
    return (zlib.crc32(repr(key).encode()) * 2654435761 % 2**32 + 1) / (2**32 + 2)


class Estimate:
    """`point` gives the free symbols values. A quantity with no equation takes an arbitrary one, by its name.

    `lawful` are the variables with a named law. `moved` is a quantity to take at another value.
    """

    def __init__(self, equations: Iterable[Equation], lawful: Iterable[str], point: Point, moved: str = "") -> None:
        self.formulas = {each.gives: each for each in equations if each.gives}
        self.lawful, self.point, self.moved = set(lawful), point, moved
        heads = [each.lhs for each in self.formulas.values() if isinstance(each.lhs, shapes.MEANS)]
        self.moments = {key: shapes.label(each) for each in heads if (key := _product(each))}
        self.described = shapes.random_names(*heads)
        self.tangled = shapes.random_names(*(each for each in heads if not _product(each)))
        self.steps, self.sums, self.open = 0, 0, set[tuple[Any, ...]]()
        self.seen = set[str]()  # The free quantities that it has met.

    def of(self, value: sp.Basic) -> float:
        try:
            return float(self._value(value, {}))
        except (ArithmeticError, AttributeError, ValueError, TypeError, RecursionError):
            raise Unknown from None

    def _free(self, name: str, value: float) -> float:
        self.seen.add(name)
        return value + (name == self.moved) * (1 if value >= 1 and value == int(value) else value / 50 or 0.01)

    def _value(self, e: Any, bound: Point) -> Any:
        self.steps += 1
        if self.steps > _STEPS:
            raise Unknown
        if e.is_Symbol and not isinstance(e, sp.Indexed) and e.name in bound:
            return bound[e.name]
        if e.is_Number or e.is_NumberSymbol:
            return float(e)
        if type(e) in _FUNCTIONS:
            return _FUNCTIONS[type(e)](*(self._value(arg, bound) for arg in e.args))
        if isinstance(e, Relational):
            return _TESTS[e.rel_op](self._value(e.lhs, bound), self._value(e.rhs, bound))
        if isinstance(e, sp.Piecewise):
            rows = (value for value, test in e.args if test is sp.true or self._value(test, bound))
            return self._value(next(rows, sp.Tuple()), bound)
        if isinstance(e, sp.Sum | sp.Product):
            return self._run(e, bound)
        if isinstance(e, shapes.MEANS):
            return self._mean(e, bound)
        if shapes.is_quantity(e) and not isinstance(e, RandomVariable):
            return self._named(e, bound)
        raise Unknown

    def _formula(self, equation: Equation, bound: Point) -> float:
        key = (equation.gives, *sorted(bound.items()))
        if key in self.open or len(self.open) > _DEEPEST:
            raise Unknown
        self.open.add(key)
        try:
            ranges = (each for each in equation.conditions if shapes.names(each) & equation.general)
            if not all(self._value(each, bound) for each in ranges):
                raise Unknown
            return self._value(equation.rhs, bound)
        finally:
            self.open.discard(key)

    def _named(self, e: Any, bound: Point) -> float:
        term, family = shapes.as_term(e), shapes.family(e)
        if e.is_Symbol and not isinstance(e, sp.Indexed) and family not in self.formulas:
            name = e.name
            if name in self.formulas:
                return self._formula(self.formulas[name], bound)
            return self._free(name, self.point.get(name, scatter(name)))
        points = term.indices if isinstance(term, sp.Indexed) else term.args
        at = [self._value(each, bound) for each in points]
        for each in (each for each in self.formulas.values() if shapes.family(each.lhs) == family and not each.general):
            head = shapes.as_term(each.lhs)
            if [self._value(x, {}) for x in (head.indices if isinstance(head, sp.Indexed) else head.args)] == at:
                return self._formula(each, {})
        if general := self.formulas.get(family):
            head = shapes.as_term(general.lhs)
            variables = head.indices if isinstance(head, sp.Indexed) else head.args
            return self._formula(general, {x.name: value for x, value in zip(variables, at)})
        name = shapes.label(term.base[tuple(map(round, at))]) if isinstance(term, sp.Indexed) else ""
        if name in self.point:  # It also stands as a name of its own.
            return self._free(name, self.point[name])
        place = [round(x, 9) + 0.0 for x in at]
        summed = self.sums and not shapes.names(term).isdisjoint(bound)  # Such terms count as one quantity.
        value = (1 + scatter(family, place)) * 0.4 ** sum(map(abs, at)) / 2
        return self._free(family if summed else f"{family} at {place}", value)

    def _run(self, e: Any, bound: Point) -> float:
        body, (x, start, end) = e.args
        first, last = self._value(start, bound), self._value(end, bound)
        if first != int(first) or (last != math.inf and (last != int(last) or last < first - 1)):
            raise Unknown
        terms: list[float] = []
        self.sums += 1
        for index in range(int(first), int(min(last, first + _TERMS)) + 1):
            terms.append(self._value(body, {**bound, x.name: index}))
            if last == math.inf and len(terms) > 12 and max(map(abs, terms[-4:])) <= 1e-13 * max(map(abs, terms)):
                break
        else:
            if last > first + _TERMS:
                raise Unknown
        self.sums -= 1
        return math.fsum(terms) if isinstance(e, sp.Sum) else math.prod(terms)

    def _mean(self, e: Any, bound: Point) -> float:
        random = sorted(shapes.random_names(e))
        if not _product(e) and (own := self.formulas.get(shapes.label(e))):
            return self._formula(own, bound)
        if not self.tangled.isdisjoint(random) or not self.lawful.isdisjoint(random):
            raise Unknown
        if isinstance(e, Var) and not e.given:
            return self._mean(E(sp.Pow(e.args[0], 2, evaluate=False)), bound) - self._mean(E(e.args[0]), bound) ** 2
        if type(e) is E and (polynomial := self._polynomial(e.args[0], bound)) is not None:
            return math.fsum(weight * self._moment(key) for key, weight in polynomial.items())
        if type(e) not in (E, P) or len(random) > 3 or any(x in self.described or x in self.formulas for x in random):
            raise Unknown
        value = math.fsum(
            math.prod(map(self._mass, random, outcome))
            * self._value(e.args[0], {**bound, **dict(zip(random, outcome))})
            for outcome in product(_OUTCOMES, repeat=len(random))
        )
        return self._free(shapes.label(e), value)

    def _mass(self, name: str, outcome: int) -> float:
        weights = {each: 0.2 + scatter(name, each) for each in _OUTCOMES}
        return weights[outcome] / sum(weights.values())

    def _moment(self, key: tuple[str, ...]) -> float:
        if key in self.moments:
            return self._formula(self.formulas[self.moments[key]], {})
        if len(set(key)) > 1:
            return math.prod(self._moment((name,) * key.count(name)) for name in set(key))
        if not key:
            return 1
        return self._free(str(key), math.fsum(self._mass(key[0], each) * each ** len(key) for each in _OUTCOMES))

    def _polynomial(self, e: Any, bound: Point) -> Moments | None:
        if isinstance(e, RandomVariable) and e.name not in bound:
            if e.name in self.formulas:
                raise Unknown
            return {(e.name,): 1}
        if isinstance(e, shapes.MEANS) or not shapes.random_names(e) - bound.keys():
            return {(): self._value(e, bound)}
        repeated = e.is_Pow and e.exp.is_Integer and 0 < e.exp < 6
        if not (repeated or e.is_Add or e.is_Mul):
            return None
        total: Moments = {} if e.is_Add else {(): 1}
        for arg in [e.base] * int(e.exp) if repeated else e.args:
            if (part := self._polynomial(arg, bound)) is None:
                return None
            pairs = (
                [*total.items(), *part.items()]
                if e.is_Add
                else [(a + b, total[a] * part[b]) for a in total for b in part]
            )
            total = defaultdict(float)
            for key, weight in pairs:
                total[tuple(sorted(key))] += weight
        return total


def _product(mean: sp.Basic) -> tuple[str, ...]:
    """The factors of a mean such as E[X²S]. Empty for any other."""
    found: list[str] = []
    for factor in sp.Mul.make_args(mean.args[0]) if type(mean) is E else ():
        base, times = factor.args if factor.is_Pow else (factor, sp.S.One)
        if not (isinstance(base, RandomVariable) and times.is_Integer and 0 < times < 9):
            return ()
        found += [base.name] * int(times)
    return tuple(sorted(found))


def meets(relation: str, left: float, right: float) -> bool:
    """Up to rounding."""
    return math.isclose(left, right, rel_tol=1e-7, abs_tol=1e-11) or _TESTS[relation](left, right)
