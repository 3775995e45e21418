"""A quick look at a term at a point, to choose which points the kernel should examine. Not trusted."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from math import prod
from typing import Any

from flint import arb, fmpq, fmpz

from symaoi.kernel.atoms import transform_body
from symaoi.kernel.intervals import enclosure
from symaoi.kernel.operators import COUNTED
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import time_left
from symaoi.kernel.term import INFINITY, Term, falling, ordered, substitute
from symaoi.refutation.functions import applied
from symaoi.search.tactics import attempt

_ZERO = fmpq(0)


class Unknown(Exception):
    """A quick look does not tell."""


@dataclass
class Point:
    """Numbers for symbols, laws or expressions for random variables, and polynomials for functions.

    `meanings` gives the symbols that follow from the others, and `outcome` one value of each variable.
    """

    numbers: dict[Term, Term] = field(default_factory=dict)
    laws: dict[Term, Term] = field(default_factory=dict)
    functions: dict[Any, Ratio] = field(default_factory=dict)
    meanings: dict[Term, Term] = field(default_factory=dict)
    outcome: dict[Term, Term] = field(default_factory=dict)
    arities: dict[Any, int] = field(default_factory=dict)

    @property
    def key(self) -> tuple[Term, ...]:
        polynomials = (each.term for each in self.functions.values())
        return (*self.numbers.values(), *self.laws.values(), *self.outcome.values(), *polynomials)


class Probe:
    """Values are exact fractions or FLINT's balls."""

    def __init__(
        self, point: Point, local: dict[Term, Any] | None = None, budget: list[int] | None = None, rough: bool = False
    ) -> None:
        self.rough = rough
        self.point, self.local, self.budget = point, local or {}, budget or [30_000]
        self.done: dict[Term, Any] = dict(self.local)

    def __call__(self, node: Term) -> Any:
        if node not in self.done:
            self.budget[0] -= 1
            if self.budget[0] < 0:
                raise Unknown
            try:
                self.done[node] = self._value(node)
            except (ZeroDivisionError, OverflowError, ValueError, RecursionError):
                raise Unknown from None
        return self.done[node]

    def truth(self, condition: Term) -> bool | None:
        time_left()
        try:
            return bool(self(condition))
        except Unknown:
            return None

    def at(self, values: dict[Term, Any]) -> "Probe":
        return Probe(self.point, self.local | values, self.budget, self.rough)

    def integer(self, node: Term) -> int:
        value = self(node)
        if not isinstance(value, fmpq) or value.q != 1:
            raise Unknown
        return int(value.p)

    def _value(self, node: Term) -> Any:
        point, op = self.point, node.op
        if op == "num":
            return _number(node)
        if op in ("sym", "rv"):
            for table in (point.numbers, point.meanings, point.laws, point.outcome):
                if table.get(node, node) is not node:
                    return self(table[node])
        elif op in ("add", "mul"):
            return sum(map(self, node.args), _ZERO) if op == "add" else prod(map(self, node.args))
        elif op in ("and", "or"):
            return (all if op == "and" else any)(map(self, node.conditions))
        elif op in ("le", "lt", "eq", "ne"):
            return _compared(op, self(node.left) - self(node.right))
        elif op == "if":
            return self(node.yes if self(node.test) else node.no)
        elif op == "pow":
            return _power(self(node.base), self(node.exponent))
        elif op in ("exp", "log", "gamma", "pi"):
            return arb.pi() if op == "pi" else getattr(arb(self(node.argument)), op)()
        elif op == "floor" and isinstance(x := self(node.argument), fmpq):
            return fmpq(x.floor())
        elif op == "factorial" and 0 <= (n := self.integer(node.argument)) <= 20_000:
            return fmpq(fmpz.fac_ui(n))
        elif op == "binomial" and (k := self.integer(node.lower)) <= 2000:
            return prod(((self(node.upper) - j) / (j + 1) for j in range(k)), start=fmpq(k >= 0))
        elif op == "call" and node.function.head in point.functions and "quantity" not in node.ops:
            return self(applied(point.functions[node.function.head], node))
        elif op == "let":
            return self.at({node.variable: self(node.point)})(node.body)
        elif op == "root" and not node.free and (ends := attempt(enclosure, node, 64)):
            low, high = (arb(fmpq(each.numerator, each.denominator)) for each in ends)
            return low.union(high)
        elif op in COUNTED and node.end is not INFINITY:
            indices = range(self.integer(node.start), self.integer(node.end) + 1)
            self.budget[0] -= max(0, indices.stop - indices.start) ** 2 // 200  # Long sums make long fractions.
            values = (self.at({node.variable: fmpq(k)})(node.body) for k in indices)
            return sum(values, fmpq(0)) if op == "sum" else prod(values, start=fmpq(1))
        elif op == "E":
            return self._mean(node.body)
        elif op == "pgf":
            return self._mean(falling(node.of, node.order) * node.point ** (node.of - node.order))
        elif op == "laplace":
            return self._mean(transform_body(node))
        raise Unknown

    def _mean(self, body: Term) -> Any:
        random = tuple(pair for pair in self.point.meanings.items() if pair[0].op == "rv")
        body, variables = _with_laws(body, random, tuple(self.point.laws.items()))
        self.budget[0] -= 10
        result = _ZERO
        for outcome in product(*map(self._masses, variables)):
            at = self.at({x: value for x, (value, _) in zip(variables, outcome)})
            result += at(body) * prod(mass for _, mass in outcome)
        return result if all(x.law.family == "finite" for x in variables) else arb(result) + arb(0, 1e-4)

    def _masses(self, x: Term) -> list[tuple[Any, Any]]:
        """With `rough`, a geometric law is cut off where little of it is left."""
        if x.law.family == "finite":
            return [(self(value), self(mass)) for value, mass in x.masses]
        if self.rough and x.law.family == "geometric" and (p := self(*x.parameters)) >= fmpq(1, 2):
            return [(fmpq(k + 1), p * (1 - p) ** k) for k in range(32)]
        raise Unknown


@lru_cache(maxsize=2000)
def _number(node: Term) -> fmpq:
    return fmpq(node.number.numerator, node.number.denominator)


@lru_cache(maxsize=5000)
def _with_laws(body: Term, *rounds: tuple[tuple[Term, Term], ...]) -> tuple[Term, list[Term]]:
    """The body after each round of substitutions, and its random variables then."""
    for pairs in rounds:
        body = substitute(body, dict(pairs), laws=True)
    return body, ordered(body.random)


def _compared(op: str, difference: Any) -> bool:
    if difference < _ZERO:
        return op != "eq"
    if difference > _ZERO:
        return op == "ne"
    if difference == _ZERO:
        return op in ("le", "eq")
    raise Unknown


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        exact = isinstance(base, fmpq) and (abs(exponent) * base.height_bits() < 20_000 or abs(base) in (0, 1))
        return (base if exact else arb(base)) ** int(exponent.p)
    if not base > 0:
        raise Unknown
    return arb(base) ** arb(exponent)
