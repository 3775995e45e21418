"""Taking SymPy expressions apart, and building ones that SymPy would simplify."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cmp_to_key, lru_cache
from math import prod
from typing import Any

import sympy as sp

from symaoi.explanation.chains import Reason
from symaoi.kernel import door
from symaoi.kernel.refusals import Refused
from symaoi.notation import plain
from symaoi.notation.shape import MEANS as MEANS
from symaoi.notation.shape import is_greek
from symaoi.search.written import form
from symaoi.terms import Claim, E, Indicator, P, RandomSum, RandomVariable, Stieltjes, Transform

CHOICES = (sp.Piecewise, sp.Min, sp.Max, sp.Abs)
KINKS = (*CHOICES, Indicator)
BINDERS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, sp.Subs)
_GUARD = sp.Symbol("\0")  # A further factor, so that no bracket stands alone.


def leaves(e: sp.Expr) -> list[sp.Expr]:
    """What the expression is a rational function of, each once."""
    return list(_leaves(e))


@lru_cache(maxsize=20_000)
def _leaves(e: sp.Expr) -> tuple[sp.Expr, ...]:
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
        return tuple(dict.fromkeys(leaf for arg in e.args for leaf in _leaves(arg)))
    return () if e.is_Rational else (e,)


def with_leaves(e: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The expression with other leaves. What stands inside the leaves that it keeps is left alone."""
    if e in values:
        return values[e]
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
        args = [with_leaves(arg, values) for arg in e.args]
        return e if all(a is b for a, b in zip(args, e.args)) else product(args) if e.is_Mul else e.func(*args)
    return e


@lru_cache(maxsize=2000)
def evaluated(e: sp.Basic) -> Any:
    """With its sums, products and powers as SymPy builds them. What is read from LaTeX has them as they are written."""
    args = [] if e.is_Symbol else list(map(evaluated, e.args))
    if e.is_Add or e.is_Mul or e.is_Pow:
        return product(args) if e.is_Mul else e.func(*args)
    return e if args in ([], list(e.args)) else rebuilt(e, args)


def rebuilt(e: sp.Basic, args: Sequence[Any]) -> Any:
    """With other arguments. A Piecewise stays where it is put, and a relation is not decided."""
    if isinstance(e, sp.Sum | sp.Product | sp.Integral) and len(e.limits) == 1:
        return total(args[0], *args[1], kind=type(e))
    return e.func(*args, evaluate=False) if e.is_Relational else e.func(*args)


def product(factors: Iterable[sp.Expr]) -> sp.Expr:
    """SymPy would multiply a number into a lone bracket."""
    return _product(*factors)


@lru_cache(maxsize=10_000, typed=True)
def _product(*factors: sp.Expr) -> sp.Expr:
    flat = [each for factor in factors for each in sp.Mul.make_args(factor)]
    kept = [each for each in flat if not (each.is_Rational and each)]
    if len(bases := set(map(_base, kept))) == len(kept) and None not in bases:  # Only sorting is left to do.
        number = prod((each for each in flat if each.is_Rational), start=sp.S.One)
        kept.sort(key=cmp_to_key(sp.Basic.compare))
    else:
        number, rest = sp.Mul(_GUARD, *factors).as_coeff_Mul()
        kept = [each for each in sp.Mul.make_args(rest) if each != _GUARD]
    if len(kept) > 1 and number.is_Rational:
        return sp.Mul(*[number] * (number != 1), *kept, evaluate=False)
    rest = sp.Mul(*kept)
    return sp.Mul(number, rest, evaluate=False) if rest.is_Add and number not in (0, 1, -1) else number * rest


@lru_cache(maxsize=5000)
def _base(factor: sp.Expr) -> sp.Expr | None:
    """The base of a whole power that SymPy leaves as it is in a product, unless another factor has that base."""
    base, exponent = factor.as_base_exp()
    plain = exponent.is_Integer and not (base.is_number or base.is_Mul or base.as_base_exp()[1] != 1)
    return base if plain and base**exponent == factor else None


def parts(e: sp.Basic) -> Iterator[sp.Expr]:
    """All that stands in the expression, outer parts first."""
    return (each for each in sp.preorder_traversal(e) if isinstance(each, sp.Expr))


def outcomes(e: sp.Basic) -> set[sp.Symbol]:
    """The random variables on whose outcome the expression depends."""
    if isinstance(e, RandomVariable):
        return {e}
    if isinstance(e, Transform):
        inner = e.args[1:2]
    elif isinstance(e, MEANS):  # Given a variable, and not an event, a mean is random.
        inner = [each for each in getattr(e, "given", ()) if isinstance(each, sp.Expr)]
    else:
        inner = (e.args[0], *e.args[3:]) if isinstance(e, Stieltjes) else e.args
    return set().union(*map(outcomes, inner))


def copied(e: sp.Basic) -> set[sp.Symbol]:
    """The random variables of which the expression sums copies."""
    return {x for each in e.atoms(RandomSum) for x in outcomes(each.args[0])}


def is_polynomial(e: sp.Expr, x: sp.Symbol) -> bool:
    """Whether x stands in no leaf but itself, and under no bar."""
    return bool(e.is_polynomial(x)) and not any(each.has(x) for each in leaves(e) if each != x)


def slope(e: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The coefficient of x, if the expression is linear in x and not constant."""
    y = sp.Dummy()
    line = with_leaves(e, {x: y})
    found = line.diff(y) if not line.has(x) else y
    return None if found == 0 or found.has(y) else found


def solved(condition: Any, symbols: Sequence[sp.Symbol]) -> Any:
    """The condition with one of the symbols alone on the left, as y ≤ t for t - y ≥ 0, if that is plain to see."""
    for x in symbols if condition.is_Relational else ():
        gap = condition.lhs - condition.rhs
        if (step := slope(gap, x)) is not None and step.is_Rational:
            return (condition if step > 0 else condition.reversed).func(x, sp.expand(x - gap / step))
    return condition


def gathered(e: sp.Expr) -> sp.Expr:
    """Multiplied out, and then with the terms that share a symbol in one bracket, as in -x(λ + s) - s t."""
    rest, found = terms(sp.Add(*multiplied_out(e))), []
    while rest:
        counts = Counter(x for term in rest for x in sp.Mul.make_args(term) if x.is_Symbol)
        x = max(counts, key=lambda x: (counts[x], not is_greek(x), x.name), default=None)
        sharing, rest = sp.sift(rest, lambda term, x=x: x is None or x in sp.Mul.make_args(term), binary=True)
        found.append(sp.factor_terms(sp.Add(*sharing)))
    return sp.Add(*found)


def merged(term: sp.Expr) -> sp.Expr:
    """A product with the powers of each base as one, and the common factors of their exponent taken out."""
    exponents: dict[sp.Expr, list[sp.Expr]] = {}
    for factor in sp.Mul.make_args(term):
        base, exponent = (factor, sp.S.One) if factor.is_Rational or factor.has(*KINKS) else factor.as_base_exp()
        exponents.setdefault(base, []).append(exponent)
    if all(len(each) == 1 for each in exponents.values()):
        return term
    return product(base ** (each[0] if len(each) == 1 else gathered(sp.Add(*each))) for base, each in exponents.items())


def total(body: sp.Expr, *limits: Any, kind: type = sp.Sum) -> sp.Expr:
    """A sum or an integral, with its body as it stands."""
    made = sp.Expr.__new__(kind, body, sp.Tuple(*limits))
    made.is_commutative = True
    return made


def outermost(e: sp.Sum | sp.Integral) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, the variable and the ends of the outermost of several sums or integrals."""
    body = e.function
    for limits in e.limits[:-1]:
        body = total(body, *limits, kind=type(e))
    return body, *e.limits[-1]


def over(above: Sequence[sp.Expr], below: Sequence[sp.Expr]) -> sp.Expr:
    """A fraction in which nothing cancels."""
    top, bottom = (sp.Mul(*[each for each in side if each != 1], evaluate=False) for side in (above, below))
    return top if bottom == 1 else sp.Mul(top, sp.Pow(bottom, -1, evaluate=False), evaluate=False)


def multiplied_out(e: sp.Expr, moving: Any = lambda factor: True) -> list[sp.Expr]:
    """The terms of the expression, with like ones not collected. A bracket stays unless it is `moving`."""
    if e.is_Add and moving(e):
        return [term for arg in e.args for term in multiplied_out(arg, moving)]
    if e.is_Pow and e.exp.is_Integer and 1 < e.exp <= 4 and e.base.is_Add and moving(e.base):
        found = [sp.S.One]
        for _ in range(e.exp):
            found = list(sp.Add.make_args(sp.Add(*(a * b for a in found for b in multiplied_out(e.base, moving)))))
        return found
    if e.is_Mul:
        found = [sp.S.One]
        for terms in (multiplied_out(factor, moving) for factor in e.args):
            found = [product([a, b]) for a in found for b in terms][:400]
        return found
    return [e]


def generic(e: sp.Expr) -> sp.Expr:
    """The formula with each indicator as 1 and each choice as its longest case. It is often right in all cases."""
    values = {each: sp.S.One for each in leaves(e) if isinstance(each, Indicator)}
    for choice in (each for each in leaves(e) if isinstance(each, sp.Piecewise)):
        values[choice] = generic(max((case.expr for case in choice.args[::-1]), key=size))
    return with_leaves(e, values)


@lru_cache(maxsize=20_000)
def size(e: sp.Basic) -> int:
    """Roughly how much room the expression takes."""
    if isinstance(e, E | P | Transform):
        return 1 + size(e.args[0])
    return sum(map(size, e.args)) if e.args and not e.is_Symbol else int(e not in (1, -1)) or 1


def look_alike(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether the two print the same, but for the order of terms and factors and the way round of a relation."""
    if a is b:
        return True
    if _mentions(a) != _mentions(b) and not (a.has(sp.Derivative) or b.has(sp.Derivative)):  # Printing takes longer.
        return False
    return _characters(a) == _characters(b) and (plain(a) == plain(b) or literally_same(a, b))


@lru_cache(maxsize=20_000)
def _mentions(e: sp.Basic) -> tuple[int, int]:
    """How many symbols stand in it, and how many signs between terms. All are printed, but for a derivative's."""
    if e.is_Symbol:
        return 1, 0
    inner = list(map(_mentions, e.args))
    return sum(n for n, _ in inner), sum(n for _, n in inner) + (len(inner) - 1) * e.is_Add


@lru_cache(maxsize=2000)
def _characters(e: sp.Expr) -> str:
    return "".join(sorted(plain(e).translate(str.maketrans(">≥", "<≤", " "))))


def literally_same(a: sp.Expr, b: sp.Expr) -> bool:
    """Whether the two differ by rational algebra alone, with no definition written out."""
    with suppress(Refused):
        return form(door.value(a), {}) == form(door.value(b), {})
    return False


def terms(e: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum; 0 has none."""
    return [each for arg in e.args for each in terms(arg)] if e.is_Add else [e] * (e != 0)


def added(summands: Sequence[sp.Expr]) -> sp.Expr:
    """A sum in which nothing is collected."""
    return sp.Add(*(each for summand in summands for each in terms(summand)), evaluate=False)


def equation(left: sp.Expr, right: sp.Expr) -> Claim:
    """An equation to stand in a reason."""
    return Claim(left, "==", right)


def varied(e: sp.Expr) -> list[sp.Symbol]:
    """The variables of the sums, integrals, limits and derivatives in an expression."""
    binders = e.atoms(*BINDERS)
    return [x for each in binders for x in (each.args[1:2] if isinstance(each, sp.Limit) else each.variables)]


def new_symbol(letters: str, *beside: sp.Basic, integer: bool = False) -> sp.Symbol:
    """Named by the first of these letters that does not stand beside it."""
    taken = {x.name for each in beside for x in each.atoms(sp.Symbol)}
    name = next(name for primes in range(9) for letter in letters if (name := letter + "'" * primes) not in taken)
    return sp.Symbol(name, integer=True) if integer else sp.Symbol(name)


def listed(items: Sequence[Any], last: str = " and ") -> Reason:
    """Items, each a part or a tuple of parts, with commas between them and a word before the last."""
    found: list[Any] = []
    for i, item in enumerate(items):
        found += [last if i == len(items) - 1 else ", "] * bool(i)
        found += item if isinstance(item, tuple) else [item]
    return tuple(found)
