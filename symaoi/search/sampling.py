"""A look at a formula at a few points that meet the hypotheses, to choose which proof to try.

A sum, a mean or a term of a family counts as one more unknown, of which only its axioms are known.
"""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from symaoi.kernel.axioms import about
from symaoi.kernel.context import Context
from symaoi.kernel.intervals import enclosure, is_numeric, signs_at
from symaoi.kernel.operators import RELATIONS
from symaoi.kernel.refusals import Refused, check
from symaoi.kernel.term import Term, is_integer, ordered
from symaoi.search.tactics import attempt

Point = dict[Term, Fraction]
_SHARES = [Fraction(each) for each in ["1/2", "1/5", "4/5", "1/20", "19/20", "1/3", "2/3", "1/300", "299/300"]]
_STEPS = [Fraction(each) for each in ["1", "1/2", "2", "1/5", "5", "1/20", "20", "3", "1/300", "80"]]
_ARITHMETIC = RELATIONS | {"and", "or", "add", "mul", "pow", "exp", "log", "gamma"}
_WITH_CHOICES = _ARITHMETIC | {"if"}
_WANTED, _TRIES = 10, 50


def estimate(node: Term, point: Mapping[Term, Fraction]) -> tuple[Fraction, Fraction]:
    if node.op == "num":
        return node.number, node.number
    return enclosure(node, 128, {x: point[x] for x in _unknowns(node) if x in point})


def sign_at(node: Term, point: Mapping[Term, Fraction]) -> int:
    """0 where the value is too close to 0 to tell."""
    return signs_at(point)(node)


def signs(c: Context, node: Term) -> set[int]:
    """The signs that a formula takes at the sample points. It is empty if no point can be built."""
    value = attempt(c.normal, node)
    found = (attempt(sign_at, value.term, at) for at in _points(c, _unknowns(value.term))) if value is not None else ()
    return {each for each in found if each is not None}


def fails(c: Context, relation: Term) -> bool:
    """Whether a sample breaks the relation, so that no reasoning on its atoms alone can prove it."""
    wrong = {"le": {-1}, "lt": {-1}, "eq": {-1, 1}}.get(relation.op)
    return bool(wrong and wrong & signs(c, relation.right - relation.left))


class Screen:
    """Like `fails`, for many inequalities between products of a few formulas, which may hold choices."""

    def __init__(self, c: Context, formulas: Iterable[Term]) -> None:
        self._c, self._unknowns = c, set[Term]()
        read = {each: found for each in formulas if (found := attempt(self._read, each))}
        points = _points(c, frozenset(self._unknowns))
        self._samples = [{each: _roughly(node, at) for each, node in read.items()} for at in points]

    def _read(self, node: Term) -> Term:
        """With its parts outside the choices in normal form."""
        if (value := attempt(self._c.normal, node)) is not None:
            self._unknowns |= _unknowns(value.term)
            return value.term
        check(node.op in _WITH_CHOICES, "{} has no normal form", node)
        return node.with_args(map(self._read, node.args))

    def may_hold(self, smaller: Sequence[Term], larger: Sequence[Term]) -> bool:
        """Whether no sample has the product of the `smaller` clearly above that of the `larger`."""
        for sample in self._samples:
            low, high = (math.prod(sample.get(each, math.nan) for each in side) for side in (smaller, larger))
            if low > high + 1e-9 * (1 + abs(high)):
                return False
        return True


def _roughly(node: Term, point: Point) -> float:
    """The value, or NaN where that is not clear."""

    def chosen(part: Term) -> Term:
        if "if" not in part.ops or part.op not in _WITH_CHOICES:
            return part
        if part.op == "if":
            return chosen(part.yes if _meets(chosen(part.test), signs_at(point)) else part.no)
        return part.with_args(map(chosen, part.args))

    with suppress(Refused, OverflowError):
        low, high = estimate(chosen(node), point)
        if math.isclose(low, high, rel_tol=1e-12):
            return float(low)
    return math.nan


def is_false(c: Context, relation: Term) -> bool:
    """Whether a sample breaks it, where nothing but symbols is unknown."""
    plain = all(x.op == "sym" for each in (relation, *c.hypotheses) for x in _unknowns(each))
    return plain and fails(c, relation)


@lru_cache(maxsize=5000)
def _unknowns(node: Term) -> frozenset[Term]:
    if is_numeric(node) or node.op == "exists":
        return frozenset()
    return frozenset().union(*map(_unknowns, node.args)) if node.op in _ARITHMETIC else frozenset([node])


def _normal(c: Context, condition: Term) -> Term:
    if condition.op in ("and", "or"):
        return condition.with_args(_normal(c, each) for each in condition.conditions)
    check(condition.op in RELATIONS, "{} is no relation", condition)
    return condition.with_args(c.normal(side).term for side in condition.sides)


@lru_cache(maxsize=500)
def _points(c: Context, wanted: frozenset[Term]) -> list[Point]:
    waiting = [*filter(None, (attempt(_normal, c, each) for each in c.hypotheses))]
    stated: list[Term] = []
    names: set[Term] = set()
    while new := ordered(wanted.union(*map(_unknowns, stated)) - names):
        names.update(new)
        axioms = (each for x in new for each in attempt(lambda atom: [*about(c, atom)], x) or ())
        stated += [each for each in waiting if each not in stated and _unknowns(each) & names]
        stated += filter(None, (attempt(_normal, c, each) for each in axioms))
    order = [*dict.fromkeys([*(x for each in waiting for x in ordered(_unknowns(each) & names)), *ordered(names)])]
    return _meeting(tuple(stated), tuple(order))


@lru_cache(maxsize=500)
def _meeting(stated: tuple[Term, ...], order: tuple[Term, ...]) -> list[Point]:
    """Points that meet the conditions, with their unknowns drawn in this order."""
    hints = [each.conditions[-1] if each.op == "or" else each for each in stated]
    bounds = {x: [each for each in hints if each.op in ("le", "lt") and x in each.sides] for x in order}
    rng, found = random.Random(0), []
    for _ in range(_TRIES if order else 1):
        point: Point = {}
        for x in order:
            point[x] = _drawn(x, bounds[x], point, rng)
        sign_of = signs_at(point)
        if point not in found and all(attempt(_meets, each, sign_of) for each in stated):
            found.append(point)
        if len(found) == _WANTED:
            break
    return found


def _drawn(x: Term, hints: list[Term], point: Point, rng: random.Random) -> Fraction:
    def bounds(side: int) -> Iterator[Fraction]:
        for each in (each for each in hints if each.sides[1 - side] is x):
            if _unknowns(other := each.sides[side]) <= point.keys() and (found := attempt(estimate, other, point)):
                yield found[0]

    low, high = max(bounds(0), default=None), min(bounds(1), default=None)
    if low is not None and high is not None:
        value = low + (high - low) * rng.choice(_SHARES)
    elif low is not None or high is not None:
        value = low + rng.choice(_STEPS) if low is not None else (high or 0) - rng.choice(_STEPS)
    else:
        value = rng.choice(_STEPS) * rng.choice((1, 1, -1))
    return Fraction(round(value)) if is_integer(x) else value.limit_denominator(10**12)


def _meets(condition: Term, sign_of: Callable[[Term], int]) -> bool:
    if condition.op in ("and", "or"):
        return (all if condition.op == "and" else any)(_meets(each, sign_of) for each in condition.conditions)
    sign = sign_of(_gap(condition))
    return {"le": sign >= 0, "lt": sign > 0, "eq": sign == 0, "ne": sign != 0}[condition.op]


@lru_cache(maxsize=1000)
def _gap(relation: Term) -> Term:
    return relation.right - relation.left


@lru_cache(maxsize=100)
def grid(low: Fraction | None, high: Fraction | None) -> list[Fraction]:
    """Points inside a range, closer together near its ends. None stands for no end."""
    steps = sorted({Fraction(m, 4) * Fraction(2) ** e for e in range(-12, 11) for m in (4, 5, 6, 7)})
    if low is None or high is None:
        if low is None and high is None:
            return [*(-each for each in reversed(steps)), Fraction(0), *steps]
        return [low + each for each in steps] if low is not None else [(high or 0) - each for each in reversed(steps)]
    near = [each for each in steps[::2] if each < Fraction(1, 32)]
    shares = sorted({*near, *(Fraction(i, 32) for i in range(1, 32)), *(1 - each for each in near)})
    return [low + (high - low) * share for share in shares]


def crossings(node: Term, x: Term, low: Fraction | None, high: Fraction | None) -> list[tuple[Fraction, Fraction]]:
    """Neighbouring points of the grid between which a formula in x alone changes its sign."""
    seen = [(at, sign) for at in grid(low, high) if (sign := attempt(sign_at, node, {x: at}))]
    return [(a, b) for (a, before), (b, after) in zip(seen, seen[1:]) if before != after]
