"""What algebra and signs alone do not settle: lemmas about means and sums, residues, slopes and induction."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, combinations, permutations, product
from typing import TYPE_CHECKING

from symaoi.kernel import comparing, probability, signs, transforms
from symaoi.kernel import proof as rules
from symaoi.kernel.context import Context
from symaoi.kernel.operators import TRANSFORMS
from symaoi.kernel.probability import mean
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio, from_monomial
from symaoi.kernel.refusals import Need
from symaoi.kernel.term import (
    ONE,
    ZERO,
    Term,
    add,
    body_at,
    eq,
    is_integer,
    le,
    lifted,
    lt,
    make,
    mul,
    negation,
    ordered,
)
from symaoi.search import averages, induction, roots, sampling, univariate
from symaoi.search.evaluator import Evaluator
from symaoi.search.tactics import Lemmas, attempt, first, joined, outer, within

if TYPE_CHECKING:
    from symaoi.search.goals import Search


def prove(search: "Search", c: Context, goal: Term, reduced: Term, effort: int) -> Proof | None:
    """A proof of `reduced`, the normal form of `goal`."""
    ev, means = search.evaluator, means_in(reduced)
    if sampling.is_false(c, reduced):
        return None
    direct = not sampling.fails(c, reduced)
    found = attempt(_termwise, search, c, goal, reduced) or _with_lemmas(c, reduced, averages.about_ranges(c, reduced))
    if not found and means and not reduced.random:
        found = first(*(partial(_pointwise, search, c, each, reduced, effort) for each in (reduced, goal)))
    if not found:
        _split_residues(c, reduced)
    if not found and "root" in reduced.ops:
        found = _with_lemmas(c, reduced, roots.compared(ev, c, reduced))
    if not found and direct:
        found = univariate.prove(ev, c, reduced) or attempt(_by_tangents, ev, c, goal, reduced)
        found = found or attempt(rules.decide, c, reduced, signs.BRIEF) or _with_lemmas(c, reduced, _undone(c, reduced))
        found = found or attempt(_by_contradiction, ev, c, reduced)
    stated = [each for each in c.hypotheses if each.op != "forall" and means_in(each)]
    for about in (
        ([goal, reduced], [goal, reduced, *stated])[not means : 2 if stated else 1] if not reduced.random else ()
    ):
        if not found:
            found = _with_lemmas(c, reduced, about_means(search, c, about))
    if not found and effort > 1 and not reduced.random:
        found = _with_lemmas(c, reduced, averages.about_means(ev, c, goal)) if means else None
        found = found or attempt(averages.about_sums, ev, c, goal, reduced)
        found = found or attempt(_by_logarithms, ev, c, goal, reduced)
    return found or induction.backward(search, c, reduced, effort)


def _with_lemmas(c: Context, goal: Term, proofs: Iterable[Proof | None]) -> Proof | None:
    """With one lemma if that is enough, else with all."""
    together = Lemmas(c)
    for lemma in filter(None, proofs):
        alone = Lemmas(c)
        alone.add(lemma)
        if attempt(alone.context.holds, goal):
            return alone.close(rules.decide(alone.context, goal))
        together.add(lemma)
    hopeful = together.context is not c and (means_in(goal) or not sampling.fails(together.context, goal))
    proof = attempt(rules.decide, together.context, goal, signs.SEARCH) if hopeful else None
    return proof and together.close(proof)


def _by_logarithms(ev: Evaluator, c: Context, goal: Term, reduced: Term) -> Proof | None:
    """Positive sides with a product in them, as in the inequality of the arithmetic and geometric means."""
    if "product" not in reduced.ops or "log" in goal.ops or not all(c.holds(lt(0, side)) for side in reduced.sides):
        return None
    logarithms = reduced.with_args(make("log", side) for side in reduced.sides)
    evaluated = rules.inside(c, logarithms, {i: ev.value(c, side) for i, side in enumerate(logarithms.sides)})
    found = ev.prove(c, evaluated.target, 2)
    return found and comparing.exponentiate(c, rules.conclude(c, evaluated, found))


def _by_contradiction(ev: Evaluator, c: Context, goal: Term) -> Proof | None:
    """For a goal on the root of an equation among the hypotheses: where it fails, the equation's sides differ."""
    equations = [each for each in c.hypotheses if each.op == "eq" and each.ops & {"exp", "log", "pow"} and each.free]
    if goal.op not in ("le", "lt") or goal.random or c.local:
        return None
    apart = Context.of([*(each for each in c.hypotheses if each not in equations), negation(goal)])
    for a, b in (sides for each in equations[:2] if each.free & goal.free for sides in permutations(each.sides)):
        if differ := univariate.prove(ev, apart, lt(a, b)):
            holds, fails = c.either(goal)
            lemmas = Lemmas(fails)
            lemmas.add(differ)
            return rules.cases(c, goal, rules.decide(holds, goal), lemmas.close(rules.absurd(lemmas.context, goal)))
    return None


def _undone(c: Context, goal: Term) -> Iterator[Proof | None]:
    """The equations among the hypotheses, with the goal's log or exp applied to both their sides."""
    for op in ("log", "exp"):
        for each in (each for each in c.hypotheses if each.op == "eq" and op in goal.ops and not each.random):
            applied = eq(*(make(op, side) for side in each.sides))
            if each.ops & {"exp", "log", "pow"} and c.defines(applied):
                left = rules.inside(c, applied.left, {0: rules.hypothesis(c, each)})
                both = rules.inside(c, applied, {applied.place("left"): left})
                yield rules.conclude(c, both, rules.decide(c, both.target))


def _without_floors(total: Term) -> list[Term]:
    """The sum with each ⌊x⌋ in its terms as x, and as x - 1."""

    def put(node: Term, less: int) -> Term:
        if node.op == "floor":
            return node.argument - less
        return node.with_args(put(arg, less) for arg in node.args) if node.op in ("add", "mul") else node

    return [total.with_parts(body=put(total.body, less)) for less in (0, 1)]


def _termwise(search: "Search", c: Context, goal: Term, reduced: Term) -> Proof | None:
    """Compare sums over one range on the two sides term by term."""
    lemmas, ev = Lemmas(c), search.evaluator
    left, right = ([each for each in outer(side) if each.op == "sum"] for side in goal.sides)
    pairs = [*product(left, right)]
    pairs += [(a, loose) for a in left for loose in _without_floors(a)]
    pairs += [(loose, b) for b in right for loose in _without_floors(b)]
    for a, b in pairs if goal.op != "eq" else ():
        if a is not b and a.ends == b.ends:
            k, body, inner = c.open(a)
            if terms := search.side_goal(inner, le(body, body_at(b, k)), 1):
                lemmas.add(comparing.monotone(c, terms, ev.value(c, a), ev.value(c, b)))
    return lemmas.close(rules.decide(lemmas.context, reduced)) if lemmas.context is not c else None


def means_in(node: Term) -> list[Term]:
    return [each for each in outer(node) if each.op in ("E", *TRANSFORMS) and not each.random]


def _body(c: Context, atom: Term) -> Term:
    return (atom if atom.op == "E" else transforms.to_mean(c, atom).target).body


def _pointwise(search: "Search", c: Context, written: Term, reduced: Term, effort: int) -> Proof | None:
    """Gather the whole relation under one expectation, and prove it for every outcome."""
    difference = attempt(c.normal, written.left - written.right)
    if difference is None or written.op == "ne":
        return None
    if written.op != "eq" and not c.holds(lt(0, difference.denominator.term)):
        if not c.holds(lt(difference.denominator.term, 0)):
            return None
        difference = -difference.numerator
    parts, ev, atoms = [], search.evaluator, means_in(reduced)
    for key, scale in difference.numerator.collect(set(means_in(difference.term))).items():
        bodies = [_body(c, atom) for atom, n in key for _ in range(n)]
        if c.independent(*(body.random for body in bodies)):
            parts.append((scale.term, bodies))
            continue
        whole = scale * from_monomial(key)  # A product of dependent means goes in as its tangent plane.
        parts += [((whole * n / Ratio.of(atom)).term, [_body(c, atom)]) for atom, n in key]
        parts.append(((whole * (1 - len(bodies))).term, []))
    gathered = add(make("mul", scale, mul(bodies)) for scale, bodies in parts)
    relation = search.side_goal(c.sure, written.with_parts(left=gathered, right=ZERO), effort)
    if relation is None:
        return None
    proof = probability.linear(c, mean(gathered))
    products = {mean(mul(bodies)): probability.factor(c, mean(mul(bodies))) for _, bodies in parts if len(bodies) > 1}
    proof = joined(c, proof, within(c, proof.target, products))
    singles = {each: ev.reduce(c, each) for each in means_in(proof.target) if each not in atoms}
    proof = joined(c, proof, within(c, proof.target, singles))
    lemmas = Lemmas(c)
    lemmas.add(probability.monotone(c, relation, proof, ev.reduce(c, mean(ZERO))))
    return lemmas.close(rules.decide(lemmas.context, reduced))


def about_means(search: "Search", c: Context, goals: list[Term]) -> Iterator[Proof]:
    """Monotonicity, Cauchy–Schwarz, and Bernoulli's and Jensen's inequalities, for the means that occur."""
    ev, atoms = search.evaluator, list(dict.fromkeys(atom for each in goals for atom in means_in(each)))[:7]
    bodies = list(dict.fromkeys(body for atom in atoms if (body := attempt(_body, c, atom))))
    variables = [x for x in ordered(mul(bodies).random) if x not in bodies]
    bodies += variables[: max(0, 7 - len(bodies))]
    screen = sampling.Screen(c.sure, [ONE, *bodies])

    def relations() -> Iterator[Proof | None]:
        for f in bodies:
            x = f.exponent if f.op == "pow" else f.argument if f.op == "log" else ONE
            if f.op == "pow" and x.op == "rv" and not f.base.random:
                line = attempt(comparing.bernoulli, c.sure, f.base, x)
                yield line or search.side_goal(c.sure, le((f.base - 1) * x + 1, f), 1)
                yield attempt(rules.tangent, c.sure, (x - mean(x)) * make("log", f.base))
                yield search.side_goal(c.sure, le((x - mean(x)) * (f - f.base ** mean(x)), 0), 1)
            elif f.op == "exp":
                yield attempt(rules.tangent, c.sure, f.argument - mean(f.argument))
                yield attempt(rules.tangent, c.sure, f.argument)
            elif f.op == "log":
                yield attempt(rules.tangent, c.sure, f - make("log", mean(x)))
        for f, g in permutations(bodies, 2):
            if screen.may_hold([f], [g]) and attempt(c.sure.holds, lifted(le(f, g))):
                yield search.side_goal(c.sure, le(f, g), 0)

    yield from filter(None, (relation and attempt(averages.mean_of, ev, c, relation) for relation in relations()))
    for u, v in combinations([ONE, *bodies], 2):
        for m in [ONE, *bodies]:
            if m not in (u, v) and screen.may_hold([m, m], [u, v]) and attempt(c.sure.holds, lifted(le(m * m, u * v))):
                values = attempt(lambda *parts: [ev.value(c, mean(each)) for each in parts], u, v, m)
                if values and (lemma := attempt(probability.cauchy_schwarz, c, u, v, m, values)):
                    yield lemma
    for f, g in combinations([each for each in bodies if each.op == "rv"], 2):
        if all(any(attempt(c.sure.holds, eq(each, wanted)) for each in bodies) for wanted in (f * f, g * g, f * g)):
            x, y = f - mean(f), g - mean(g)  # The covariance against the variances.
            values = attempt(lambda *parts: [ev.value(c, mean(each)) for each in parts], x * x, y * y, x * y)
            if values and (lemma := attempt(probability.cauchy_schwarz, c, x * x, y * y, x * y, values)):
                yield lemma


def _split_residues(c: Context, reduced: Term) -> None:
    """Ask for cases on the remainder of a floor with a small denominator."""
    for each in outer(reduced):
        x = c.normal(each.argument) if each.op == "floor" else None
        size = x.factors()[0].denominator if x is not None and x.is_polynomial else 0
        if x is not None and 1 < size <= 6 and is_integer((x * size).term):
            for remainder in range(size - 1):
                test = le((each.argument - each) * size, remainder)
                if not c.holds(test) and not c.holds(negation(test)):
                    raise Need(test)


def _by_tangents(ev: Evaluator, c: Context, goal: Term, reduced: Term) -> Proof | None:
    """With 1 + x ≤ exp(x) for the exponentials as written, which the normal form has taken apart."""
    exponents = [each.argument for each in outer(goal) if each.op == "exp"]
    exponents += [each for each in outer(goal) if each.op == "log"]
    powers = [each for each in outer(goal) if each.op == "pow" and each.exponent.op != "num"]
    exponents += [each.exponent * make("log", each.base) for each in powers]
    if goal.ops.isdisjoint(("log", "exp", "call")) and all(is_integer(each.exponent) for each in powers):
        return None
    exponents = [found.target for each in exponents if (found := attempt(ev.reduce, c, each))]
    exponents += [a - b for a, b in combinations(exponents[:3], 2)]
    tangents = (attempt(rules.tangent, c, x * sign) for x in exponents for sign in (1, -1))
    bases = [(a.base, a.exponent) for a in powers]
    bases += [(a.base / b.base, a.exponent) for a, b in permutations(powers[:3], 2) if a.exponent is b.exponent]
    lines = (attempt(lambda x, r: comparing.bernoulli(c, ev.reduce(c, x).target, r), *each) for each in bases)
    return _with_lemmas(c, reduced, chain(tangents, lines))
