"""Enclosures of numbers, and of a formula on a range, by Arb's ball arithmetic."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx, fmpq

from symaoi.kernel.derivatives import derivative
from symaoi.kernel.refusals import Refused, check, time_left
from symaoi.kernel.term import Term, is_integer

_NUMERIC = frozenset(["num", "pi", "add", "mul", "pow", "exp", "log", "gamma", "root", "bound"])
_MOST_PIECES = 1500
Values = dict[Term, arb]  # Balls for symbols, and for the parts that are worked out so far.


def is_numeric(node: Term) -> bool:
    """Whether the term holds no name, and nothing that Arb cannot enclose."""
    return not node.free and node.ops <= _NUMERIC


def _ball(node: Term, at: Values) -> arb:
    if node not in at:
        at[node] = _computed(node, at)
    return at[node]


def _computed(node: Term, at: Values) -> arb:
    time_left()
    match node.op:
        case "num":
            return _exactly(node.number)
        case "pi":
            return arb.pi()
        case "add":
            return sum((_ball(each, at) for each in node.terms), arb(0))
        case "mul":
            return math.prod((_ball(each, at) for each in node.factors), start=arb(1))
        case "exp":
            return _finite(node.argument, at).exp()
        case "log":
            return _positive(node.argument, at).log()
        case "gamma":
            return _positive(node.argument, at).gamma()
        case "pow" if node.exponent.op == "num" and is_integer(node.exponent):
            return _finite(node.base, at) ** _ball(node.exponent, at)
        case "pow":
            return _positive(node.base, at) ** _finite(node.exponent, at)
        case "root" if not node.free:
            return _root(node, ctx.prec)
    raise Refused("{} is not a number", node)


def _exactly(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


def _finite(node: Term, at: Values) -> arb:
    ball = _ball(node, at)
    check(ball.is_finite(), "{} has no finite enclosure", node)
    return ball


def _positive(node: Term, at: Values) -> arb:
    ball = _finite(node, at)
    check(ball > 0, "{} may not be positive", node)
    return ball


@lru_cache(maxsize=200)
def _root(node: Term, bits: int) -> arb:
    """The formula must differ in sign at the ends, and its slope must keep away from 0. Newton's method narrows it."""
    x, slope = node.variable, derivative(node.body, node.variable)
    a, b = (_finite(end, {}) for end in node.ends)
    ball, doubt = a.union(b), "intervals do not show that {} is the only root"
    _finite(node.body, {x: ball})
    steep = _finite(slope, {x: ball})
    check(
        a < b and _finite(node.body, {x: a}) * _finite(node.body, {x: b}) < 0 and (steep > 0 or steep < 0), doubt, node
    )
    for _ in range(200):
        middle = ball.mid()
        better = middle - _finite(node.body, {x: middle}) / _finite(slope, {x: ball})
        if not (better.is_finite() and (better := better.intersection(ball)).rad() < ball.rad() * 0.99):
            break
        ball = better
    return ball


def is_positive(f: Term, x: Term, low: Fraction, high: Fraction) -> bool:
    """Whether f is seen to be positive for all x from `low` to `high`, on ever smaller pieces."""
    slope, waiting = derivative(f, x), [(low, high)]
    with ctx.workprec(128):
        for _ in range(_MOST_PIECES):
            if not waiting:
                return True
            a, b = waiting.pop()
            middle = Fraction(2) ** round(math.log2(a * b) / 2) if 0 < 16 * a < b else (a + b) / 2
            ball, centre = _exactly(a).union(_exactly(b)), _exactly(middle)
            value = _positive(f, {x: centre})
            with suppress(Refused):
                at = {x: ball}
                if _finite(f, at) > 0 or value + _finite(slope, at) * (ball - centre) > 0:
                    continue
            waiting += [(a, middle), (middle, b)]
    return False


def enclosure(node: Term, bits: int, at: Mapping[Term, Fraction] | None = None) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound, worked out to `bits` bits, with the numbers `at` for its symbols."""
    with ctx.workprec(bits):
        ball = _finite(node, {x: _exactly(value) for x, value in (at or {}).items()})
        ends = [ball.lower().man_exp(), ball.upper().man_exp()]
    check(all(abs(exponent) < 10**6 for _, exponent in ends), "{} is too large or too small", node)
    low, high = (Fraction(int(m) << max(int(e), 0), 1 << max(-int(e), 0)) for m, e in ends)
    return low, high


def signs_at(at: Mapping[Term, Fraction]) -> Callable[[Term], int]:
    """The signs of terms with the numbers `at` for their symbols, or 0 where 128 bits do not tell."""
    with ctx.workprec(128):
        balls = {x: _exactly(value) for x, value in at.items()}

    def sign_of(node: Term) -> int:
        with ctx.workprec(128):
            ball = _finite(node, balls)
        return (ball > 0) - (ball < 0)

    return sign_of


@lru_cache(maxsize=5000)
def sign(node: Term) -> int | None:
    """1 or -1, if the term is a number whose enclosure leaves out 0."""
    for bits in (100, 1000, 10_000) if is_numeric(node) else ():
        with suppress(Refused), ctx.workprec(bits):
            ball = _finite(node, {})
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
    return None
