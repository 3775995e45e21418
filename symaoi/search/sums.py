"""Evaluating sums and products: split the range until the terms are smooth, then find an antidifference."""

from fractions import Fraction
from typing import TYPE_CHECKING

from symaoi.kernel import divergence, probability, sums
from symaoi.kernel import proof as rules
from symaoi.kernel.context import Context
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio, from_monomial, total
from symaoi.kernel.refusals import Need, Refused, check
from symaoi.kernel.term import (
    INFINITY,
    ONE,
    Term,
    add,
    eq,
    factors_of,
    is_integer,
    le,
    lt,
    make,
    ne,
    negation,
    substitute,
    subterms,
)
from symaoi.search import conditioning, gosper, products, series
from symaoi.search.tactics import (
    Diverges,
    after,
    attempt,
    by_cases,
    carried,
    coefficients,
    first,
    joined,
    outer,
    separated,
    within,
)

if TYPE_CHECKING:
    from symaoi.search.evaluator import Evaluator

_FEW = 8


def evaluate(ev: "Evaluator", c: Context, node: Term) -> Proof:
    a, b = node.ends
    k = c.open(node)[0]
    count = None if b is INFINITY else c.normal(b - a + 1).constant
    if b is not INFINITY and (c.holds(lt(b, a)) or not c.which(le(a, b + 1))):
        return sums.empty(c, node)
    if count is not None and count <= _FEW:
        return ev.follow(c, sums.write_out(c, node))
    with ev.deeper(node):
        try:
            found = conditioning.as_mean(ev, c, node) or exchanged_as_written(ev, c, node) if node.op == "sum" else None
            return found or _summed(ev, c, node, count)
        except Need as need:
            if k in need.condition.free:
                raise Refused("no rule settles whether {} in {}", need.condition, node) from None
            raise


def _summed(ev: "Evaluator", c: Context, node: Term, count: Fraction | None) -> Proof:
    k = c.open(node)[0]
    try:
        try:
            with carried(divergence.of_terms, c, node):
                proof = sums.under(c, node, _terms(ev, c, node))
            with after(c, proof):
                found = (_closed if node.op == "sum" else products.closed)(ev, c, proof.target)
                if found is None and (count is None or count >= sums.MAX_WRITTEN_OUT):
                    found = series.unsummed(ev, c, proof.target)
            if found is None:
                raise Refused("no rule gives a closed form for {}", node)
            return joined(c, proof, found)
        except Need as need:
            if k not in need.condition.free:
                raise
            return _divided(ev, c, node, need)
    except (Need, Diverges):
        raise
    except Refused:
        if count is not None and count < sums.MAX_WRITTEN_OUT:
            return ev.follow(c, sums.write_out(c, node))
        if reordered := first(lambda: _reordered(ev, c, node)):
            return reordered
        raise


def _reordered(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    """A double sum the other way round. The inner bounds must not fall as the outer index grows."""
    k, body, _ = c.open(node)
    totals = [each for each in factors_of(body) if each.op == "sum"]
    if len(totals) != 1 or any(each.op == "if" for each in subterms(body, frozenset({"E"}))):
        return None
    low, high = totals[0].ends
    start = substitute(low, {k: node.start})
    end = (
        INFINITY
        if INFINITY in (high, node.end) and (k in high.free or high is INFINITY)
        else substitute(high, {k: node.end})
    )
    return ev.follow(c, sums.exchange(c, node, start, end))


def _terms(ev: "Evaluator", c: Context, node: Term) -> Proof:
    _, body, inner = c.open(node)
    if node.end is INFINITY or c.holds(le(*node.ends)):
        return ev.value(inner, body)
    try:
        return ev.value(inner, body)
    except Refused:  # None of that matters where the range is empty.
        raise Need(le(*node.ends)) from None


def roots(c: Context, inner: Context, condition: Term, x: Term) -> list[Ratio]:
    """Where the factors of a condition that are linear in x change sign."""
    factors = inner.normal(condition.left - condition.right).factors()[1]
    lines = [line for f, _ in factors if (line := coefficients(f, x)) and len(line) == 2]
    return [-line[0] / line[1] for line in lines if c.which(ne(line[1].term, 0))]


def _divided(ev: "Evaluator", c: Context, node: Term, need: Need) -> Proof:
    """Cut the range where a condition on the index changes."""
    k, _, inner = c.open(node)
    condition = need.condition
    if blocked := in_blocks(ev, c, node, condition):
        return blocked

    def is_open(context: Context, test: Term) -> bool:
        return not context.holds(test) and not context.holds(negation(test))

    ends = [
        ev.value(c, end).target
        for root in roots(c, inner, condition, k)
        for end in (make("floor", root.term), -make("floor", -root.term) - 1)
    ] or _first_change(c, node, condition, k)
    cuts = [end for end in ends if is_open(inner, le(k, end))]
    if not cuts and (uniform := attempt(_one_formula, ev, c, node)):
        return ev.follow(c, uniform)
    if not cuts:
        what = "it divides by 0 in {}, unless {}" if need.pole else "no rule finds where in the range of {} {}"
        raise Refused(what, node, condition)
    best = min(cuts, key=lambda end: sum(is_open(side, condition) for side in inner.either(le(k, end))))
    return ev.follow(c, sums.split(c, node, best))


def _one_formula(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    """One formula for all terms, if it is right too in the special cases where an equation on the index holds."""
    k, body, inner = c.open(node)

    def is_special(need: Need) -> bool:
        return need.condition.op in ("eq", "ne") and k in need.condition.free

    usual = by_cases(inner, lambda here: ev.value(here, body), is_special).target
    while usual.op == "if":
        usual = usual.no if usual.test.op == "eq" else usual.yes
    same = ev.prove(inner, eq(body, usual), 0) if inner.defines(usual) and usual is not body else None
    return same and sums.under(c, node, same)


def _first_change(c: Context, node: Term, condition: Term, k: Term) -> list[Term]:
    start = node.start
    if condition.free != {k} or start.free or "call" in condition.ops:
        return []
    truths = (attempt(c.holds, substitute(condition, {k: start + i})) for i in range(500))
    opening = next(truths)
    return next(([c.normal(start + i).term] for i, truth in enumerate(truths) if truth != opening), [])


def in_blocks(ev: "Evaluator", c: Context, node: Term, where: Term) -> Proof | None:
    """Sum in blocks as long as the period of a floor of the index in `where`."""
    k, _, inner = c.open(node)
    for each in outer(where):
        line = each.op == "floor" and k in each.free and coefficients(inner.normal(each.argument), k)
        if line and len(line) == 2 and node.op == "integral" and c.which(ne(line[1].term, 0)):
            size = (Ratio.of(1) / line[1]).term
            return ev.follow(c, sums.blocks(c, node, size if c.which(lt(0, size)) else -size))
        if line and len(line) == 2 and node.op == "sum":
            scale = line[1].factors()[0].denominator
            size = (line[1].denominator * (scale if line[1].is_polynomial else 1)).term
            if is_integer(size) and size is not ONE:
                if _is_one_block(c, node, size):
                    check(not size.free, "no rule gives a closed form for {}", node)
                    return ev.follow(c, sums.write_out(c, node))
                return ev.follow(c, sums.blocks(c, node, size if c.which(lt(0, size)) else -size))
    return None


def _is_one_block(c: Context, node: Term, size: Term) -> bool:
    """Then blocks would give the very same sum again."""
    return node.end is not INFINITY and not c.normal(node.start) and not c.normal(node.end + 1 - size)


def _closed(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    k, body, inner = c.open(node)
    value = inner.normal(body)
    kinds = {atom.op for atom in value.atoms if k in atom.free}
    if any(each.op == "floor" and k in each.free for each in outer(body)):
        return first(lambda: in_blocks(ev, c, node, body)) or in_parts(ev, c, node, powers=True)
    if "E" in kinds:
        return exchanged(ev, c, node) or in_parts(ev, c, node, powers=True)
    if node.end is INFINITY and (proof := attempt(sums.diverges, c, node)):
        raise Diverges(proof)
    return first(
        lambda: series.named(ev, c, node) if "factorial" in kinds else None,
        lambda: telescoped(ev, c, node),
        lambda: in_parts(ev, c, node, powers=False),
        lambda: series.by_residue(ev, c, node),
        lambda: series.from_fact(ev, c, node),
    )


def in_parts(ev: "Evaluator", c: Context, node: Term, *, powers: bool) -> Proof | None:
    """Split by linearity into one sum for each kind of term, and with `powers` for each power of the index."""
    k, body, inner = c.open(node)
    value = inner.normal(body)
    fixed, below = separated(value.denominator, lambda atom: k in atom.free)
    groups = value.numerator.collect({a for a in value.atoms if k in a.free and (powers or a is not k)})
    parts = []
    for monomial, rest in groups.items():
        scale, moving = separated(rest, lambda atom: atom is k)
        parts.append(((scale / fixed).term, (moving * from_monomial(monomial) / below).term))
    if len(parts) < 2 and (not parts or parts[0][0] is ONE or not powers):
        return None
    return ev.follow(c, sums.linear(c, node, parts))


def telescoped(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    k, body, inner = c.open(node)
    value = inner.normal(body)
    fixed, below = separated(value.denominator, lambda atom: k in atom.free)
    pieces = []
    for monomial, polynomial in value.numerator.collect({a for a in value.atoms if k in a.free} - {k}).items():
        kernel = from_monomial(monomial) / below
        if any(atom.op == "call" for atom in kernel.atoms):
            return None
        ratio = inner.normal(substitute(kernel.term, {k: k + 1})) / kernel
        if any(k in atom.free for atom in ratio.atoms if atom is not k):
            return None
        found = gosper.multiplier(polynomial, ratio, k)
        if found is None:
            return None
        for factor, _ in found.denominator.factors()[1]:
            if k not in factor.atoms:
                c.require(ne(factor.term, 0))
        pieces.append(found * kernel / fixed)
    return ev.follow(c, sums.telescope(c, node, total(pieces).term))


def exchanged_as_written(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    """For arbitrary laws, before P[S > k] becomes 1 - P[S ≤ k], whose parts have no sum."""
    k, body, inner = c.open(node)
    means = [each for each in outer(body) if each.op == "E" and k in each.free]
    if not means or any(x.op == "rv" and x.law.family != "any" for each in means for x in each.free):
        return None
    return attempt(exchanged, ev, c, node) if not any(ev.matches(each) for each in means) else None


def exchanged(ev: "Evaluator", c: Context, node: Term) -> Proof | None:
    """Take a sum or integral inside its expectations: those of one product, or of terms such as 1 - P[S ≤ k]."""
    k, body, inner = c.open(node)
    value = inner.normal(body)
    means = [atom for atom in value.atoms if atom.op == "E" and k in atom.free]
    weight = value / from_monomial(tuple((atom, 1) for atom in means))
    if set(weight.atoms).isdisjoint(means):
        proof = sums.under(c, node, rules.algebra(inner, body, Term("mul", (weight.term, *means))))
    elif gathered := attempt(_under_one_mean, inner, body, means):
        proof = sums.under(c, node, gathered)
    else:
        return None
    return first(lambda: ev.follow(c, joined(c, proof, probability.swap(c, proof.target))))


def _under_one_mean(c: Context, body: Term, means: list[Term]) -> Proof:
    """a + b·E[f] + … = E[a + b·f + …]."""
    groups = c.normal(body).collect(set(means))
    check(all(sum(n for _, n in key) <= 1 for key in groups), "{} is not linear in its means", body)
    whole = probability.mean(
        add(make("mul", scale.term, key[0][0].body if key else ONE) for key, scale in groups.items())
    )
    spread, one = probability.linear(c, whole), probability.mean(ONE)
    spread = joined(c, spread, within(c, spread.target, {one: probability.constant(c, one)}))
    equation = eq(body, whole)
    reduction = rules.inside(c, equation, {equation.place("right"): spread})
    return rules.conclude(c, reduction, rules.decide(c, reduction.target))
