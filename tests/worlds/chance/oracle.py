"""The value of a formula by brute force: sums of masses, and Gauss–Legendre rules between the kinks.

It reads symaoi's terms and uses none of its code. Each mean, sum or integral puts a new first axis on NumPy arrays.
Everything is worked out twice, the second time with more nodes and twice as far out.
"""

import itertools
import math
from dataclasses import dataclass, field
from functools import cache, reduce

import mpmath
import numpy as np
import sympy as sp

from symaoi import E, Indicator, RandomSum, RandomVariable
from worlds.oracle import Beyond, NoValue

PANELS = np.array([0, 0.25, 0.5, 1, 2, 4, 7, 11, 16, 24, 34, 48, 70, 100, 140, 200])  # In units of a law's mean.
CLOSE = 1e-7


@dataclass
class Point:
    numbers: dict
    laws: dict = field(default_factory=dict)  # For each arbitrary law, a variable with a known one.
    tied: tuple = ()  # Two variables that depend on each other. All others are independent.


@dataclass
class Spread:
    density: object
    ends: np.ndarray  # Of its panels.


def value(e, point):
    with np.errstate(all="ignore"):
        try:
            rough, fine = (float(_Pass(point, level).of(sp.S(e), point.numbers, 0)) for level in (1, 2))
        except (OverflowError, MemoryError, ValueError):
            raise Beyond from None
    if not math.isfinite(fine) or abs(fine) > 1.3 * abs(rough) + 1e-3:
        raise NoValue
    if not abs(fine - rough) <= CLOSE * (1 + abs(fine)):
        raise Beyond
    return fine


def _gamma(shape, rate):
    def density(x):
        return np.exp(shape * math.log(rate) + (shape - 1) * np.log(x) - rate * x - math.lgamma(shape))

    graded = 5.0 ** np.arange(-30, -1) if shape % 1 else []
    bulk = shape + math.sqrt(shape) * np.arange(-2, 8) if shape > 4 else []
    return density, np.sort([*graded, *bulk, *PANELS * max(1, shape / 4)]) / rate


def _tie(a, b):
    return np.abs(a - b) <= 1e-13 * (np.abs(a) + np.abs(b))


def _each(function):
    return lambda *args: np.vectorize(lambda *xs: float(function(*map(float, xs))), otypes=[float])(*args)


def _power(base, exponent):
    if np.ndim(base) == np.ndim(exponent) == 0 and exponent < 0 and abs(base) < 1e-13:
        raise NoValue
    return np.power(np.asarray(base, float), exponent)


_FUNCTIONS = {
    "Add": lambda *xs: sum(xs), "Mul": lambda *xs: math.prod(xs), "Pow": _power, "exp": np.exp, "log": np.log,
    "Min": lambda *xs: reduce(np.minimum, xs), "Max": lambda *xs: reduce(np.maximum, xs), "Abs": np.abs,
    "floor": np.floor, "ceiling": np.ceil, "frac": lambda x: x % 1, "Mod": np.mod, "Indicator": lambda x: x * 1.0,
    "And": lambda *xs: reduce(np.logical_and, xs), "Or": lambda *xs: reduce(np.logical_or, xs), "Not": np.logical_not,
    "Equality": _tie, "Unequality": lambda a, b: ~_tie(a, b),
    "LessThan": lambda a, b: (a < b) | _tie(a, b), "StrictLessThan": lambda a, b: (a < b) & ~_tie(a, b),
    "GreaterThan": lambda a, b: (a > b) | _tie(a, b), "StrictGreaterThan": lambda a, b: (a > b) & ~_tie(a, b),
    "factorial": _each(mpmath.factorial), "gamma": _each(mpmath.gamma), "binomial": _each(mpmath.binomial),
    "uppergamma": _each(mpmath.gammainc), "lowergamma": _each(lambda a, x: mpmath.gammainc(a, 0, x)),
    "RisingFactorial": _each(mpmath.rf), "FallingFactorial": _each(mpmath.ff), "harmonic": _each(mpmath.harmonic),
}  # fmt: skip


@cache
def _rule(order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _plain(e):
    """Every expression that `e` equals somewhere, with no minimum or maximum in it."""
    inner = next(iter(e.atoms(sp.Min, sp.Max, sp.Abs)), None)
    if inner is None:
        return {e}
    choices = (inner.args[0], -inner.args[0]) if isinstance(inner, sp.Abs) else inner.args
    return {each for choice in choices for each in _plain(e.xreplace({inner: choice}))}


@cache
def _gaps(e, steps):
    """The expressions at whose zeros `e` has a kink."""
    found = set()
    for part in sp.preorder_traversal(e):
        if isinstance(part, sp.Min | sp.Max) or getattr(part, "is_Relational", False):
            found |= {a - b for a, b in itertools.combinations(part.args, 2)}
        elif isinstance(part, sp.Abs):
            found.add(part.args[0])
        elif isinstance(part, sp.floor | sp.ceiling | sp.frac):
            found |= {part.args[0] - k for k in range(steps)}
    return frozenset(each for gap in found for each in _plain(gap))


@cache
def _roots(gaps, variable):
    slopes = {gap: gap.diff(variable) for gap in gaps if gap.has(variable)}
    if any(slope.has(variable) for slope in slopes.values()):
        raise Beyond
    return frozenset(-gap.xreplace({variable: 0}) / slope for gap, slope in slopes.items())


def _variables(e):
    """The random variables and sums of copies that a mean of `e` is taken over."""
    kind = type(e).__name__
    if isinstance(e, RandomVariable):
        return {e}
    if kind == "RandomSum":
        return {e} | _variables(e.args[1])
    if kind in ("ConditionalE", "ConditionalP", "Var", "Cov"):
        return {each for each in e.args[-1] if isinstance(each, RandomVariable)}
    return set() if kind in ("E", "P", "pgf", "laplace", "Stieltjes") else set().union(*map(_variables, e.args))


class _Pass:
    def __init__(self, point, level):
        self.point, self.level, self.sums, self.centres = point, level, {}, {}

    def of(self, e, at, depth):
        if e in at:
            return at[e]
        if e in (sp.true, sp.false):
            return bool(e)
        if e.is_Number or e.is_NumberSymbol:
            return float(e)
        if method := getattr(self, f"_{type(e).__name__}", None):
            return method(e, at, depth)
        if type(e).__name__ not in _FUNCTIONS:
            raise Beyond
        return _FUNCTIONS[type(e).__name__](*(self.of(arg, at, depth) for arg in e.args))

    def _Piecewise(self, e, at, depth):
        for branch, test in (pair.args for pair in e.args):
            if np.ndim(truth := self.of(test, at, depth)):
                rest = sp.Piecewise(*e.args[e.args.index((branch, test)) + 1 :])
                return np.where(truth, self.of(branch, at, depth), self.of(rest, at, depth))
            if truth:
                return self.of(branch, at, depth)
        raise NoValue

    # Calculus

    def _Subs(self, e, at, depth):
        return self.of(e.expr, at | {x: self.of(to, at, depth) for x, to in zip(e.variables, e.point)}, depth)

    def _from_the_right(self, f):
        """f(0+), from the polynomial through six values close by."""
        return sum((-1) ** (j + 1) * math.comb(6, j) * f(j / (256 * self.level)) for j in range(1, 7))

    def _Limit(self, e, at, depth):
        body, x, target, side = e.args
        if target.is_infinite or side.name != "+":
            raise Beyond
        return self._from_the_right(lambda h: self.of(body, at | {x: self.of(target, at, depth) + h}, depth))

    def _Derivative(self, e, at, depth):
        x, *others = e.variables
        body = sp.Derivative(e.expr, *others) if others else e.expr
        here = self.of(body, at, depth)
        return self._from_the_right(lambda h: (self.of(body, at | {x: at[x] + h}, depth) - here) / h)

    def _ranged(self, e, at, depth):
        *inner, (x, start, end) = e.limits
        return e.func(e.function, *inner) if inner else e.function, x, *(self.of(b, at, depth) for b in (start, end))

    def _Sum(self, e, at, depth):
        body, k, first, last = self._ranged(e, at, depth)
        index = np.arange(np.min(first), min(np.max(last), 80 * self.level) + 1).reshape(-1, *[1] * depth)
        return np.where((index >= first) & (index <= last), self.of(body, at | {k: index}, depth + 1), 0).sum(axis=0)

    def _Integral(self, e, at, depth):
        body, x, start, end = self._ranged(e, at, depth)
        if np.all(end == math.inf):
            ends = [start + each for each in self._near(PANELS * 2)]
        else:
            graded = 5.0 ** np.arange(-20, -1) if body.has(sp.log) else []
            ends = [start + (end - start) * each for each in (0, *graded, 0.25, 0.5, 0.75, 1)]
        nodes, weights = self._nodes(body, x, ends, at, depth)
        return np.sign(end - start) * self._total(self.of(body, at | {x: nodes}, depth + 1), weights)

    def _near(self, ends):
        return ends if self.level == 2 else ends[:-2]

    def _nodes(self, body, x, ends, at, depth):
        """Nodes and weights for x, on the panels between `ends`, each cut where the body has a kink."""
        gaps = _gaps(body, 50 * self.level)
        others = {each for gap in gaps for each in gap.atoms(RandomVariable)} - {x} - at.keys()
        laws = {each: self.law(each, at) for each in sorted(others, key=lambda each: each.name)}
        for other in (each for each in laws if isinstance(laws[each], Spread)):
            edges = {*_roots(gaps, other), *map(sp.Float, laws[other].ends[[0, -1]])}
            gaps = frozenset(gap for gap in gaps if not gap.has(other))
            gaps |= {a - b for a, b in itertools.combinations(edges, 2)}
        listed = {each: law[0] for each, law in laws.items() if not isinstance(law, Spread)}
        cuts = [
            self.of(root, at | dict(zip(used, values)), depth)
            for root in _roots(gaps, x)
            for used in [[each for each in listed if root.has(each)]]
            for values in itertools.product(*(listed[each] for each in used))
        ]
        low, high = np.minimum(ends[0], ends[-1]), np.maximum(ends[0], ends[-1])
        marks = np.broadcast_arrays(np.zeros([1] * depth), *ends, *(np.clip(cut, low, high) for cut in cuts))[1:]
        marks, (nodes, weights) = np.sort(marks, axis=0), _rule(6 + 6 * self.level)
        if marks.size * len(nodes) > 3e6:
            raise Beyond
        lengths, shape = np.diff(marks, axis=0), (-1, *marks.shape[1:])
        nodes = np.multiply.outer(nodes, lengths) + marks[:-1]
        return nodes.reshape(shape), np.multiply.outer(weights, lengths).reshape(shape)

    @staticmethod
    def _total(values, weights):
        if np.broadcast(values, weights).size > 2e7:
            raise Beyond
        return np.where(weights > 0, values * weights, 0).sum(axis=0)

    # Laws

    def law(self, variable, at):
        """A `Spread`, or the values and their masses."""
        variable = self.point.laws.get(variable, variable)
        kind, count = type(variable).__name__, 80 * self.level
        if kind in ("Density", "MassFunction"):
            return self._own(variable.args[0], at, count)
        parameters = [float(self.of(each, at, 0)) for each in variable.args]
        match kind, *parameters:
            case "Exponential", rate if rate > 0:
                return self._spread(1, rate)
            case (("Erlang" | "Gamma"), shape, rate) if shape > 0 and rate > 0:
                return self._spread(shape, rate)
            case "Uniform", a, b if a < b:
                return Spread(lambda x: 1 / (b - a), np.linspace(a, b, 4))
            case "Bernoulli", p:
                masses = {0: 1 - p, 1: p}.items()
            case "Binomial", n, p if n >= 0:
                masses = [(k, math.comb(int(n), k) * p**k * (1 - p) ** (int(n) - k)) for k in range(int(n) + 1)]
            case "Poisson", mean if mean > 0:
                masses = [(k, math.exp(k * math.log(mean) - mean - math.lgamma(k + 1))) for k in range(count // 2)]
            case "Geometric", p if 0 < p <= 1:
                masses = [(k + 1, p * (1 - p) ** k) for k in range(count)]
            case "DiscreteUniform", first, last if first <= last:
                masses = [(k, 1 / (last - first + 1)) for k in range(int(first), int(last) + 1)]
            case "Finite", *_:
                masses = list(zip(parameters[::2], parameters[1::2]))
            case _:
                raise NoValue if parameters else Beyond
        if any(mass < 0 for _, mass in masses):
            raise NoValue
        if sum(mass for _, mass in masses) < 1 - 1e-9:
            raise Beyond
        return tuple(np.array([pair for pair in masses if pair[1] > 0], float).T)

    def _spread(self, shape, rate):
        density, ends = _gamma(shape, rate)
        return Spread(density, self._near(ends))

    def _own(self, total, at, count):
        ((x, start, end),) = total.limits
        start, end = self.of(start, at, 0), self.of(end, at, 0)

        def weight(values):
            return self.of(total.function, at | {x: values}, 0) + 0 * values

        if isinstance(total, sp.Sum):
            values = np.arange(start, min(end, start + count) + 1)
            return values, weight(values)
        if end < math.inf:
            return Spread(weight, np.linspace(start, end, 5))
        is_light = total.function.has(sp.exp)
        return Spread(weight, start + (self._near(PANELS * 2) if is_light else 3.0 ** np.arange(24 * self.level) - 1))

    def _score(self, variable, x, at):
        """It has mean 0 and lies within ±1, so that a joint law may be tilted by 1 + the product of two scores."""
        outside = {name: number for name, number in at.items() if not _variables(name)}
        key = variable, *(outside[each] for each in variable.free_symbols if each in outside)
        if key not in self.centres:
            free = _Pass(Point(at, self.point.laws), self.level)
            self.centres[key] = free.of(E(sp.exp(-sp.Max(variable, 0))), outside, 0)
        return np.exp(-np.maximum(x, 0)) - self.centres[key]

    def _law_of_sum(self, e, at):
        """If the summand is tied to the count, the second copy is the one that depends on it."""
        summand, count = e.args
        copies, law = int(self.of(count, at, 0)), self.law(summand, at)
        if copies == 0:
            return np.zeros(1), np.ones(1)
        if isinstance(law, Spread):
            if type(summand).__name__ not in ("Exponential", "Erlang", "Gamma"):
                raise Beyond
            *shape, rate = (self.of(each, at, 0) for each in summand.args)
            return self._spread(copies * math.prod(shape), rate)
        found = self.sums.setdefault((law[0].tobytes(), law[1].tobytes()), [(np.zeros(1), np.ones(1))])
        while len(found) <= copies:
            found.append(_convolved(found[-1], law))
        if copies < 2 or set(self.point.tied) != {summand, count}:
            return found[copies]
        tilt = 1 + self._score(summand, law[0], at) * self._score(count, copies, at)
        return _convolved(found[copies - 1], (law[0], law[1] * tilt))

    # Means

    def mean(self, body, at, depth, held=()):
        wanted = _variables(body) - set(held)
        at = {name: x for name, x in at.items() if name in held or not _variables(name)}
        counts = {each for x in wanted if isinstance(x, RandomSum) for each in _variables(x.args[1])}

        def turn(x):
            is_sum = isinstance(x, RandomSum)
            return x not in counts, is_sum or isinstance(self.law(x, at), Spread), x.args[0].name if is_sum else x.name

        def over(left, at, depth):
            if not left:
                tied = [self._score(x, at[x], at) for x in self.point.tied if x in at]
                return self.of(body, at, depth) * (1 + math.prod(tied) if len(tied) == 2 else 1)
            x, *left = left
            law = self._law_of_sum(x, at) if isinstance(x, RandomSum) else self.law(x, at)
            if x in counts:
                if isinstance(law, Spread) or np.any(law[0] % 1) or np.any(law[0] < 0):
                    bare = any(isinstance(each, RandomSum) and each.args[1] == x for each in wanted)
                    raise NoValue if bare else Beyond  # A formula in it may still be a count.
                return sum(mass * over(left, at | {x: each}, depth) for each, mass in zip(*law))
            if isinstance(law, Spread):
                stand_in = sp.Dummy(real=True) if isinstance(x, RandomSum) else x
                nodes, weights = self._nodes(body.xreplace({x: stand_in}), stand_in, law.ends, at, depth)
                weights = weights * law.density(nodes)
            else:
                nodes, weights = (each.reshape(-1, *[1] * depth) for each in law)
            return self._total(over(left, at | {x: nodes}, depth + 1), weights)

        return over(sorted(wanted, key=turn), at, depth)

    def _E(self, e, at, depth):
        return self.mean(e.args[0], at, depth)

    _P = _E

    def _laplace(self, e, at, depth):
        x, s, order = e.args
        return self.mean((-x) ** order * sp.exp(-s * x), at, depth)

    def _pgf(self, e, at, depth):
        x, z, order = e.args
        return self.mean(math.prod(x - i for i in range(order)) * sp.Pow(z, x - order, evaluate=False), at, depth)

    def _Stieltjes(self, e, at, depth):
        body, x, variable, start, end = e.args
        tests = [sp.Rel(variable, start, ">=" if start == 0 else ">", evaluate=False)] * (start != -sp.oo)
        tests += [sp.Le(variable, end, evaluate=False)] * (end != sp.oo)
        return self.mean(sp.Mul(body.xreplace({x: variable}), *map(Indicator, tests)), at, depth)

    def _given(self, e, at, depth):
        """The conditional mean, as a function of what it is taken of."""
        held, event = [], sp.S.One
        for each in e.args[-1]:
            if isinstance(each, sp.Eq) and isinstance(each.lhs, RandomVariable) and not _variables(each.rhs):
                at = at | {each.lhs: self._possible(each.lhs, self.of(each.rhs, at, depth), at)}
                held.append(each.lhs)
            elif isinstance(each, RandomVariable) and each in at:
                held.append(each)
            elif isinstance(each, sp.Expr):
                raise Beyond
            else:
                event *= Indicator(each)
        if np.any((chance := self.mean(event, at, depth, held)) == 0):
            raise NoValue
        return lambda body: self.mean(body * event, at, depth, held) / chance

    def _possible(self, variable, x, at):
        if not variable.args:
            if (variable.is_integer and np.any(x % 1)) or (variable.start is not None and np.any(x < variable.start)):
                raise NoValue
        elif isinstance(law := self.law(variable, at), Spread):
            is_endless = type(variable).__name__ != "Uniform" and law.ends[-1] > 50
            if np.any(x < law.ends[0]) or (np.any(x > law.ends[-1]) and not is_endless):
                raise NoValue if np.ndim(x) == 0 else Beyond
        elif not np.all(np.isin(x, law[0])):
            raise NoValue if np.ndim(x) == 0 else Beyond
        return x

    def _ConditionalE(self, e, at, depth):
        return self._given(e, at, depth)(e.args[0])

    def _ConditionalP(self, e, at, depth):
        return self._given(e, at, depth)(Indicator(e.args[0]))

    def _Cov(self, e, at, depth):
        mean, first, second = self._given(e, at, depth), e.args[0], e.args[-2]
        return mean(first * second) - mean(first) * mean(second)

    _Var = _Cov


def _convolved(first, second):
    values, places = np.unique(np.round(np.add.outer(first[0], second[0]), 12), return_inverse=True)
    return values, np.bincount(places.ravel(), np.multiply.outer(first[1], second[1]).ravel())
