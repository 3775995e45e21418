"""How an expression is arranged on the page: the order of terms and factors, and what goes under the bar."""

from collections.abc import Iterator
from functools import lru_cache
from math import gcd, lcm, prod
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation.names import ALIASES, LETTERS
from symaoi.terms import (
    ConditionalE,
    ConditionalP,
    Cov,
    Described,
    E,
    Indicator,
    Optimum,
    OrderStatistic,
    P,
    RandomSum,
    RandomVariable,
    RealVariable,
    Stieltjes,
    Transform,
    Var,
    exact,
)

BIG = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, Stieltjes, RandomSum, Optimum)
MEANS = (E, P, ConditionalE, ConditionalP, Var, Cov, Transform)  # They average over the random variables in them.


class Product(NamedTuple):
    """number · above / below, the factors in reading order."""

    number: sp.Rational
    above: list[sp.Expr]
    below: list[sp.Expr]


def _flat(value: sp.Expr, kind: Any) -> list[sp.Expr]:
    return [part for arg in value.args for part in _flat(arg, kind)] if isinstance(value, kind) else [value]


def is_vast(value: sp.Basic) -> bool:
    """Whether it is a decimal with too many digits to write as a fraction."""
    return bool(value.is_Float and value and not sp.Float("1e-300") < abs(value) < sp.Float("1e300"))


@lru_cache(maxsize=5000)
def product(value: sp.Expr, *, in_sum: bool = False) -> Product:
    """A number common to the terms of a bracket comes out of it: 2(1 - ρ), never 2 - 2ρ.

    In a product that SymPy has not evaluated, nothing cancels, not even numbers, and no bracket turns round.
    """
    numbers: tuple[list[int], list[int]] = ([], [])  # Above the bar, and below it.
    factors: tuple[list[sp.Expr], list[sp.Expr]] = ([], [])
    contents = [1, 1]
    for base, power in _powers(value):
        side, size = int(power.p < 0), abs(power.p)
        once = size == power.q == 1
        if base.is_Rational and once and (base.p or not side):
            numbers[side].append(int(base.p))
            numbers[1 - side].append(int(base.q))
            continue
        if base.is_Add and power.is_Integer and size <= 4:
            content, base = _primitive(base, alone=base is value)
            contents[side] *= int(content.p) ** size
            contents[1 - side] *= int(content.q) ** size
        factors[side].append(base if once else sp.Pow(base, abs(power), evaluate=False))
    top, bottom = (prod(each) * content for each, content in zip(numbers, contents))
    number, as_it_stands = sp.Rational(top, bottom), _is_unevaluated(value)
    shown = [[abs(n) for n in each if abs(n) != 1] for each in numbers]
    if as_it_stands and (gcd(top, bottom) > 1 or max(map(len, shown)) > 1):
        number = sp.S.NegativeOne if number < 0 else sp.S.One
        for listed, each, content in zip(factors, shown, contents):
            listed += map(sp.Integer, each + [content] * (content != 1))
    if number.p < 0 and not as_it_stands and not (in_sum and len(factors[0]) + len(factors[1]) == -number == 1):
        number *= _turn_one(factors, in_sum)
    return Product(number, _in_order(factors[0]), _in_order(factors[1]))


def _powers(value: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Rational]]:
    """Its factors, each as a base and a rational power. A product under the bar is taken apart too."""
    for factor in _flat(value, sp.Mul):
        base, power = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sp.S.One)
        inner = list(_powers(base)) if base.is_Mul and power == -1 else []
        if inner and all(n > 0 and each != 0 for each, n in inner):
            yield from ((each, -n) for each, n in inner)
        else:
            yield exact(base) if base.is_Float and not is_vast(base) else base, power


def _is_unevaluated(value: sp.Expr) -> bool:
    """Whether it has a form that SymPy would not leave: a product in a product, two numbers, or a base twice."""
    parts = sp.Mul.make_args(value)
    bases = [each.base if each.is_Pow and each.exp.is_Integer else each for each in parts]
    return any(each.is_Mul for each in bases) or len({1 if each.is_Rational else each for each in bases}) < len(bases)


def _turn_one(factors: tuple[list[sp.Expr], list[sp.Expr]], in_sum: bool) -> int:
    """Turn one bracket round, as z - 1 into 1 - z, if that reads no worse. Gives the sign that this takes up."""
    for side in factors:
        for at, factor in enumerate(side):
            base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
            parts = [each.as_coeff_Mul() for each in _flat(base, sp.Add)]
            if len(parts) < 2 or not (power.is_Integer and power.is_odd) or all(k > 0 for k, _ in parts):
                continue
            constant = sum(k for k, rest in parts if rest == 1)
            if (constant < 0 and all(_is_small(rest) for _, rest in parts)) or not (constant or in_sum):
                turned = sp.Add(*(_times(-k, rest) for k, rest in parts), evaluate=False)
                side[at] = turned if power == 1 else sp.Pow(turned, power, evaluate=False)
                return -1
    return 1


def decay(power: sp.exp) -> Product | None:
    """An exponent with a difference as a factor, as this field has it: -x(μ - λ), where SymPy has x(λ - μ)."""
    found = product(power.args[0], in_sum=True)
    mixed = [x for x in found.above if x.is_Add and any(y.could_extract_minus_sign() for y in x.args)]
    if len(mixed) != 1 or len(found.above) < 2:
        return None
    if found.number < 0:
        return found
    return Product(-found.number, [-x if x in mixed else x for x in found.above], found.below)


def _is_small(value: sp.Expr) -> bool:
    """Whether it looks like what this field takes from 1: a probability, a load, the variable of a PGF."""
    if value.is_Symbol:
        return not value.is_integer and (is_greek(value) or value.name[0] in "pqz")
    if value.is_Pow:
        return _is_small(value.base) and not value.exp.could_extract_minus_sign()
    if value.is_Mul or value.is_Add:
        return all(map(_is_small, value.args))
    return bool(value.is_Rational) or isinstance(value, P | ConditionalP | Indicator | Transform)


def is_greek(symbol: sp.Symbol) -> bool:
    letter = symbol.name.split("_")[0].rstrip("0123456789")
    return ALIASES.get(letter, letter) in LETTERS


def _times(number: sp.Expr, rest: sp.Expr) -> sp.Expr:
    if rest == 1 or number == 1:
        return number if rest == 1 else rest
    return sp.Mul(number, *sp.Mul.make_args(rest), evaluate=False)


def _primitive(total: sp.Add, *, alone: bool) -> tuple[sp.Rational, sp.Expr]:
    parts = [each.as_coeff_Mul(rational=True) for each in _flat(total, sp.Add)]
    numbers = [number for number, _ in parts]
    fractions = any(product(rest).below for _, rest in parts)
    denominators = [int(number.q) for number in numbers]
    common = lcm(*denominators) if min(denominators) > 1 and not fractions else 1
    content = sp.Rational(1 if fractions and alone else gcd(*(int(number.p) for number in numbers)) or 1, common)
    if content == 1:
        return content, total
    return content, sp.Add(*(_times(number / content, rest) for number, rest in parts), evaluate=False)


@lru_cache(maxsize=5000)
def terms(total: sp.Add) -> list[Product]:
    """Maxima, plain terms, then fractions from short to long; a sum starts with a positive term if it can.

    A mean stands where its argument would, so that linearity moves no term. Powers fall, but rise in 1 + ρ + ρ².
    """
    parts = [product(each, in_sum=True) for each in _flat(total, sp.Add)]
    others = [each for each in parts if _factors(each)]
    constant = sum(each.number for each in parts if each not in others)
    bases = {_power(factor)[0] for each in others for factor in _factors(each)}
    rising = constant > 0 and all(is_greek(x) if x.is_Symbol else isinstance(x, P) for x in bases)
    leads = rising or all(each.number < 0 for each in others) or any(each.below for each in others)
    curved = any(_power(factor)[1] > 1 for each in others for factor in _factors(each))
    falling = curved and not rising and not (leads and constant > 0)

    def order(each: Product) -> tuple:
        factors = _factors(each)
        if not factors:
            return (0 if leads and each.number > 0 and each.number.q == 1 else 9,)
        negative, spelled = bool(each.number < 0), [_factor_order(factor) for factor in factors]
        size = sum(map(weight, factors))
        if not negative and any(factor.has(sp.Max) for factor in factors):
            return 1, size, spelled
        if each.below or any(factor.has(*BIG) for factor in factors):
            return 3 if size == 1 and not negative else 5, size, spelled
        powers = [_power(factor) for factor in factors]
        if all(base.is_Symbol for base, _ in powers) and not (len(each.above) > 1 and E in map(type, each.above)):
            spread = [_factor_order(base) for base, n in powers for _ in range(min(n, 50))]
            by_degree = curved and (rising or len(bases) == 1)  # λ³ + λ²μ + λμ² + μ³, but λ + μ + λμ
            return 2, negative and not by_degree, 0, -len(spread) * falling, len(spread), spread
        return 4 if any(other.below for other in others) else 2, negative, 1, 0, size, spelled

    parts.sort(key=order)
    first = next((at for at, each in enumerate(parts) if each.number >= 0), 0)
    return [parts.pop(first), *parts]


def _factors(term: Product) -> list[sp.Expr]:
    """With those of a mean's argument in place of the mean."""
    above = [
        part for each in term.above for part in (_in_order(_flat(each.args[0], sp.Mul)) if type(each) is E else [each])
    ]
    return above + term.below


def _power(factor: sp.Expr) -> tuple[sp.Expr, int]:
    return (factor.base, int(factor.exp)) if factor.is_Pow and factor.exp.is_Integer else (factor, 1)


@lru_cache(maxsize=20_000)
def weight(value: sp.Basic) -> int:
    return 1 + sum(map(weight, value.args))


@lru_cache(maxsize=20_000)
def _spelling(value: sp.Basic) -> str:
    """An order that is the same in every run, and quicker than SymPy's printing."""
    if value.is_Rational:
        return f"{value.p:x}/{value.q:x}"
    if value.args:
        return f"{type(value).__name__}({','.join(map(_spelling, value.args))})"
    return getattr(value, "name", "")


def _in_order(factors: list[sp.Expr]) -> list[sp.Expr]:
    """A geometric law's p(1 - p)^k stays together."""
    if len(factors) < 2:
        return factors
    found = sorted(factors, key=_factor_order)
    for power in [each for each in found if each.is_Pow and each.base.is_Add and not each.exp.is_Number]:
        for p in [each for each in found if each.is_Symbol and set(power.base.args) == {sp.S.One, -each}][:1]:
            found.remove(p)
            found.insert(found.index(power), p)
    return found


@lru_cache(maxsize=20_000)
def _factor_order(factor: sp.Expr) -> tuple[int, int, int, str]:
    """Numbers, Greek letters, small and capital ones, short brackets, functions, long brackets, weights, operators."""
    base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
    if isinstance(base, sp.Symbol) and power.is_Number:
        capital = isinstance(base, RandomVariable) or base.name[0].isupper()
        return 3 if capital else 1 if is_greek(base) else 2, 0, 0, _spelling(base)
    if base.is_number and power.is_Number:
        return 0, int(not factor.is_Integer), 0, _spelling(factor)
    if isinstance(base, (*BIG, sp.Subs, sp.Piecewise)) and not prime(base):
        rank = 10
    elif not power.is_Number:
        rank = 6
    elif base.is_Add:
        rank = 8 if base.has(*MEANS, *BIG) and weight(base) > 12 else 4
    else:
        chance = isinstance(base, P | ConditionalP | Indicator)
        rank = 5 if isinstance(base, AppliedUndef | sp.Indexed) else 9 if chance else 7
    return rank, len(base.atoms(sp.Symbol, AppliedUndef)), weight(base), _spelling(factor)


def extremes(value: sp.Expr) -> list[sp.Expr]:
    """The arguments of a minimum or maximum, numbers last."""
    return sorted(value.args, key=lambda each: (bool(each.is_number), _spelling(each)))


def positive_part(value: sp.Expr) -> sp.Expr | None:
    """For max{x, 0}, the x if it is written (x)⁺. That is the habit where time is continuous."""
    rest = [each for each in value.args if each != 0] if isinstance(value, sp.Max) and len(value.args) == 2 else []
    return rest[0] if len(rest) == 1 and not all(x.is_integer for x in rest[0].atoms(RandomVariable)) else None


def comparison(relation: sp.Basic) -> tuple[sp.Expr, str, sp.Expr]:
    """Random variables go left and numbers right. Python turns `S <= X` round for X of a subclass; that is undone."""
    a, b = relation.args
    turned = isinstance(a, Described | RealVariable) and type(b) is RandomVariable
    if (
        turned
        or (b.has(RandomVariable) and not b.has(*MEANS, Stieltjes) and not a.has(RandomVariable))
        or (a.is_number and not b.is_number)
    ):
        return b, relation.reversed.rel_op, a
    return a, relation.rel_op, b


def extreme_copy(value: sp.Expr) -> str | None:
    """For the least or the greatest of some copies, "Minimum" or "Maximum"."""
    if not isinstance(value, OrderStatistic):
        return None
    _, rank, count = value.args
    return "Minimum" if rank == 1 else "Maximum" if rank == count else None


def prime(value: sp.Expr) -> tuple[sp.Expr, int] | None:
    """For a derivative of an arbitrary function of one variable: the call at the point, and the order."""
    inner, point = (value.expr, value.point) if isinstance(value, sp.Subs) else (value, None)
    call = inner.expr if isinstance(inner, sp.Derivative) else None
    single = isinstance(call, AppliedUndef) and call.args == tuple({x for x, _ in inner.variable_count})
    single = single and len(inner.expr.args) == 1 and inner.derivative_count.is_Integer
    if call is not None and single and (point is None or tuple(value.variables) == call.args):
        return call.func(*(point or call.args)), int(inner.derivative_count)
    return None
