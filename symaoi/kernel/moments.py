"""The moments of arbitrary laws that a proof takes to be finite, so that a verdict can name them.

The normal form gives a value to every mean whose body a polynomial bounds, and to every derivative of a transform on
-1 ≤ z ≤ 1 or s ≥ 0. For an arbitrary law that is an assumption, unless the body is bounded, |z| < 1 or s > 0.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from symaoi.kernel.atoms import room
from symaoi.kernel.context import Context
from symaoi.kernel.operators import BINDERS, MEANS, TRANSFORMS
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Monomial, Ratio, from_monomial
from symaoi.kernel.refusals import Need, Refused
from symaoi.kernel.term import ONE, ZERO, Term, exponent_of, le, lt, make, mul, ordered, with_exponent

_MOST_CASES = 12  # Nested in one mean. Beyond that the mean is named as it stands.


def moments_used(proof: Proof) -> set[Term]:
    """Means whose being finite is enough for every statement of the proof. There may be more than it needs.

    Each is the mean of a product, such as E[S²] or E[S·T]. A k-th derivative of a transform counts as E[S^k].
    """
    seen, waiting = {proof}, [proof]
    stated: set[tuple[Context, Term]] = set()
    while waiting:
        step = waiting.pop()
        stated.update((step.context, each) for each in (step.statement, *step.certificate))
        waiting += [each for each in step.premises if each not in seen]
        seen.update(step.premises)
    parts = {part for c, node in stated for part in _means(c, node)}
    return {make("E", body) for c, part in parts for body in _granted(c, part)}


def _is_arbitrary(variables: frozenset[Term]) -> bool:
    return any(x.op == "rv" and x.law.family == "any" for x in variables)


@lru_cache(maxsize=20_000)
def _holding_means(node: Term) -> frozenset[Term]:
    """The means in `node` that stand under no binder, and the outermost binders that hold one."""
    if node.ops.isdisjoint(MEANS) or node.op in ("rv", "quantity"):
        return frozenset()
    if node.op in BINDERS:
        return frozenset([node])
    return frozenset([node] * (node.op in MEANS)).union(*map(_holding_means, node.args))


def _means(c: Context, node: Term) -> Iterator[tuple[Context, Term]]:
    """The means and PGFs of arbitrary laws in `node`, each with the hypotheses under which it stands."""
    for part in _holding_means(node) if _is_arbitrary(node.free) else ():
        if part.op in MEANS:
            yield c, part
        else:
            for each in part.open_parts.values():
                yield from _means(c, each)
            with suppress(Refused):
                _, body, inner = c.open(part)
                yield from _means(inner, body)


@lru_cache(maxsize=5000)
def _granted(c: Context, part: Term) -> list[Term]:
    """The bodies of the means that the normal form of `part` takes to be finite."""
    if part.op not in TRANSFORMS:
        body, open_to_doubt = part.body, c.defines(part)
    else:
        body = part.of**part.order
        open_to_doubt = part.order > 0 and c.defines(part) and not c.holds(lt(0, room(part, part.point)))
    if not open_to_doubt or not _is_arbitrary(body.random):
        return []
    return _products(c.sure, body)


@lru_cache(maxsize=5000)
def _products(c: Context, body: Term) -> list[Term]:
    try:
        return list(_unbounded(c, body, _MOST_CASES))
    except Refused:
        return [body]


def _unbounded(c: Context, body: Term, cases: int) -> Iterator[Term]:
    """Products of random atoms such that, if each has a finite mean, so does `body`."""
    try:
        value = c.normal(body)
    except Need as need:
        if not cases or need.pole:
            raise
        for inner in c.either(need.condition):
            yield from () if inner.is_contradictory else _unbounded(inner, body, cases - 1)
        return
    for monomial in value.numerator.collect({atom for atom in value.atoms if atom.random}):
        if not (value.denominator.term.random or any(_is_doubtful(atom) for atom, _ in monomial)):
            continue
        for product in _growing(c, from_monomial(monomial) / value.denominator):
            base, n = (product.base, product.exponent) if product.op == "pow" else (product, ONE)
            if base.op == "given" and n.op == "num":  # By Jensen's inequality.
                yield from _unbounded(c, base.body**n, cases)
            elif _is_arbitrary(product.random):
                yield product


def _is_doubtful(atom: Term) -> bool:
    return _is_arbitrary(atom.random) or "given" in atom.ops


def _growing(c: Context, part: Ratio) -> list[Term]:
    """The same for one monomial over its denominator."""
    below = [(factor, n) for factor, n in part.denominator.factors()[1] if factor.term.random]
    falling = tuple((f.term, -n) for f, n in below if f.term.op in ("exp", "pow"))
    loose = [(f, n) for f, n in below if f.term.op != "exp" or not _is_confined(c, f.term)]
    if loose and not c.holds(le(1, _random_part(loose) ** 2)):
        raise Refused("{} is not bounded by its numerator", part.term)
    (monomial,) = part.numerator.collect({atom for atom in part.atoms if atom.random})
    growing = tuple((atom, n) for atom, n in monomial if not _is_held_down(c, atom, monomial + falling))
    apart = c.independent(*(atom.random for atom, _ in growing))
    return [from_monomial(each).term for each in ([(factor,) for factor in growing] if apart else [growing])]


def _random_part(factors: list[tuple[Ratio, int]]) -> Term:
    return mul(factor.term**n for factor, n in factors if factor.term.random)


def _is_held_down(c: Context, atom: Term, monomial: Monomial) -> bool:
    """Whether the monomial has a mean if it has one without this atom, which is bounded or meets a falling z^atom."""
    if atom.op in ("pow", "exp", *TRANSFORMS) and c.holds(le(atom**2, 1)):
        return True
    powers = [(each, n) for each, n in monomial if each.op in ("pow", "exp") and atom in exponent_of(each).random]
    if powers and atom.law.least is not None:
        rate = mul(with_exponent(each, exponent_of(each) * n / atom) for each, n in powers)
        positive = c.assume(lt(0, atom))
        if positive.defines(rate) and not (z := positive.normal(rate).term).random and c.holds(lt(z**2, 1)):
            return True
    return atom.op in ("rv", "exp") and _is_confined(c, atom)


def _is_confined(c: Context, node: Term) -> bool:
    """Whether the term is a variable, or the exponential of a polynomial in some, that the hypotheses bound."""
    inside = c.normal(node.argument) if node.op == "exp" else Ratio.of(node)
    if not all(atom.op == "rv" for atom in inside.atoms if atom.random) or inside.denominator.term.random:
        return False
    if _is_arbitrary(node.random.difference(*(each.random for each in c.hypotheses if each.op != "independent"))):
        return False  # No hypothesis speaks of its values.
    stated = {side for each in c.hypotheses if each.op in ("le", "lt") for side in each.sides}
    bounds = ordered(each for each in stated if not each.random and "bound" not in each.ops and c.defines(each))
    return all(
        any(c.holds(le(x, bound)) for bound in bounds) and any(c.holds(le(bound, x)) for bound in (ZERO, *bounds))
        for x in node.random
    )
