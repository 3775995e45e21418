"""Products and fractions: factorising, the signs of brackets, cancelling and common denominators."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy as sp

from symaoi.explanation import shapes
from symaoi.explanation.bench import Bench
from symaoi.kernel import door
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import Refused
from symaoi.search.written import multiplied_out
from symaoi.terms import Claim

Powers = Counter[sp.Expr]  # The factors of a product, each with its exponent.


@lru_cache(maxsize=2000)
def _factor(e: sp.Expr) -> sp.Expr:
    """By polynomial algebra, which is kept away from sums, means and powers."""
    names = {leaf: sp.Symbol(f"\0{i:03}") for i, leaf in enumerate(sorted(shapes.leaves(e), key=sp.default_sort_key))}
    return shapes.with_leaves(_factorised(shapes.with_leaves(e, names)), {name: leaf for leaf, name in names.items()})


@lru_cache(maxsize=2000)
def _factorised(e: sp.Expr) -> sp.Expr:
    """A rational function of symbols. FLINT is far quicker than SymPy, but has to multiply it out first."""
    try:
        scale, factors = multiplied_out(door.value(e)).factors()
    except Refused:
        return sp.factor(e)
    return shapes.product([sp.Rational(scale), *(_polynomial(factor) ** n for factor, n in factors)])


def _polynomial(p: Ratio) -> sp.Expr:
    return sp.Add(*(sp.Mul(sp.Rational(k), *(x.symbol**n for x, n in key)) for k, key in p.monomials()))


def looks_negative(bracket: sp.Expr, bench: Bench | None = None) -> bool:
    """Whether a person would write the bracket with the other sign: it is negative, or it looks like z - 1."""
    signs = [-1 if each.could_extract_minus_sign() else 1 for each in bracket.args]
    if bench and len(set(signs)) > 1 and shapes.size(bracket) <= 12:
        for relation in ("<=", ">="):
            if bench.proof(Claim(bracket, relation, sp.S.Zero), cited=False):
                return relation == "<="
    return sum(signs) < 0 or (sum(signs) == 0 and bracket.as_coeff_Add()[0] < 0)


def upright(e: sp.Expr, negative: Callable[[sp.Expr], bool] = looks_negative, *, absorb: bool = True) -> sp.Expr:
    """A product with its `negative` brackets turned. With `absorb`, a minus sign that is left goes into a bracket."""
    number = sp.S.One
    factors: list[sp.Expr] = []
    for factor in sp.Mul.make_args(e):
        base, power = factor.as_base_exp()
        if factor.is_Rational:
            number *= factor
        elif base.is_Add and power.is_Integer and negative(base):
            number, factors = number * (-1) ** power, [*factors, (-base) ** power]
        else:
            factors.append(factor)
    mixed = [x for x in factors if x.is_Add and any(each.could_extract_minus_sign() for each in x.args)]
    if number < 0 and mixed and absorb:
        longest = max(mixed, key=shapes.size)
        number, factors = -number, [-each if each is longest else each for each in factors]
    return shapes.product([number, *factors])


def factored(e: sp.Expr, bench: Bench | None = None, *, absorb: bool = True) -> sp.Expr:
    """The expression as a product in lowest terms. With `bench`, a bracket whose sign is known is made positive."""
    return upright(_factor(e), lambda bracket: looks_negative(bracket, bench), absorb=absorb)


def powers(term: sp.Expr) -> tuple[Powers, Powers]:
    """The factors above and below the bar, of which none has been cancelled."""
    above, below = _powers(term)
    return above.copy(), below.copy()


@lru_cache(maxsize=5000)
def _powers(term: sp.Expr) -> tuple[Powers, Powers]:
    above: Powers = Counter()
    below: Powers = Counter()
    if term.is_Rational:
        return Counter({sp.Integer(term.p): 1}), Counter({sp.Integer(term.q): 1})
    if term.is_Mul:
        for top, bottom in map(_powers, term.args):
            above += top
            below += bottom
        return above, below
    if term.is_Pow and term.exp.is_Integer:
        above, below = (Counter({x: n * abs(int(term.exp)) for x, n in side.items()}) for side in _powers(term.base))
        return (above, below) if term.exp > 0 else (below, above)
    return Counter({term: 1}), below


def _product(factors: Powers) -> sp.Expr:
    return shapes.product(base**n for base, n in factors.items())


def quotient(above: Powers, below: Powers) -> sp.Expr:
    """The fraction, with a factor that stands on both sides of the bar left there."""
    if any(not base.is_Rational for base in above & below):
        return shapes.over([_product(above)], [_product(below)])
    return shapes.product([*(base**n for base, n in above.items()), *(base**-n for base, n in below.items())])


def brackets(term: sp.Expr) -> list[sp.Expr]:
    """The sums among the factors of a term, above the bar or below it."""
    return [base for side in _powers(term) for base in side if base.is_Add]


def with_brackets(term: sp.Expr, new: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The term with some brackets rewritten, and nothing cancelled."""
    sides: list[Powers] = [Counter(), Counter()]
    for i, side in enumerate(powers(term)):
        for base in side.elements():
            top, bottom = powers(new.get(base, base))
            sides[i] += top
            sides[1 - i] += bottom
    return quotient(*sides)


def with_plain_denominator(term: sp.Expr) -> sp.Expr:
    """The term with the brackets below its bar factorised, so that like terms look alike."""
    return shapes.product(factored(x) if x.is_Pow and x.exp.is_negative else x for x in sp.Mul.make_args(term))


def cancelled(term: sp.Expr, bench: Bench) -> tuple[sp.Expr, list[sp.Expr | Claim]]:
    """The term less what stands both above and below its bar, and what that is.

    Two brackets that differ by a number cancel too. Where that takes a definition, they are told as an equation.
    """
    above, below = powers(term)
    number, plain, told = sp.S.One, sp.S.One, []
    for a, b in [(a, b) for a in above for b in below if not a.is_Rational]:
        ratio = 1 if a == b else bench.ratio(a, b) if a.is_Add and b.is_Add else None
        if ratio and (n := min(above[a], below[b])):
            above[a], below[b], number = above[a] - n, below[b] - n, number * ratio**n
            if a == b or shapes.literally_same(a, ratio * b):
                plain *= b**n
            else:
                told.append(Claim(a, "==", ratio * b))
    if plain == 1 and not told:
        return term, []
    return shapes.product([number, quotient(+above, +below)]), [*[plain] * (plain != 1), *told]


def common_denominator(terms: Sequence[sp.Expr], bench: Bench) -> tuple[list[sp.Expr], sp.Expr]:
    """The terms above the bar, and what stands below it."""
    parts = [(_product(above), factored(_product(below), bench)) for above, below in map(powers, terms)]
    seen: list[sp.Expr] = []

    def met_turned(bracket: sp.Expr) -> bool:
        seen.extend([bracket] * (-bracket not in seen))
        return -bracket in seen

    number, whole, scaled = 1, Counter[sp.Expr](), []
    for above, below in parts:
        own = Counter[sp.Expr]()
        for base, n in powers(below)[0].items():
            if not base.is_Rational:
                own[-base if base.is_Add and met_turned(base) else base] += n
        scale = _factor(below / _product(own))
        scaled.append((shapes.product([above, 1 / scale]), own))
        number, whole = sp.ilcm(number, scale.p if scale.is_Rational else 1), whole | own
    tops = [shapes.product([sp.Integer(number), above, _product(whole - own)]) for above, own in scaled]
    tops = [upright(top, lambda x: all(y.could_extract_minus_sign() for y in x.args), absorb=False) for top in tops]
    return tops, shapes.product([sp.Integer(number), _product(whole)])
