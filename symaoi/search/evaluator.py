"""Reducing a term, innermost part first, to one that has a normal form.

An open side condition leaves as `Need`, and is met by the nearest sum, integral, limit or expectation
whose variable it mentions, or else by a split into cases at the top.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache

from symaoi.kernel import calculus, divergence
from symaoi.kernel import proof as rules
from symaoi.kernel.context import Context
from symaoi.kernel.intervals import enclosure
from symaoi.kernel.operators import CLOSED, MEANS, RELATIONS, TRANSFORMS
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio, from_monomial, total
from symaoi.kernel.refusals import Refused, time_left
from symaoi.kernel.term import INFINITY, Term, body_at, every, is_integer, le, lt, make
from symaoi.search import (
    conditioning,
    expectations,
    integrals,
    isolating,
    limits,
    optima,
    products,
    roots,
    sums,
    transforms,
)
from symaoi.search.tactics import Diverges, after, attempt, carried, first, joined, match

_PLAIN = frozenset(["num", "sym", "pi", "add", "mul", "pow", "exp", "log", "factorial", "gamma", "binomial"])
_PLAIN |= RELATIONS | {"and", "or"}
_KEPT = 20_000  # Proofs of each kind. An explanation asks again for much that the check has reduced.


class Evaluator:
    """`rewrites` are hypotheses `forall(a = b, …)`, used from left to right and never in their own result."""

    def __init__(self, rewrites: tuple[Term, ...] = (), unfolding: frozenset[tuple] = frozenset()) -> None:
        self.rewrites, self.unfolding = rewrites, unfolding
        self._plain = _PLAIN | ({"rv", "quantity", "call"} - {fact.statement.left.op for fact in rewrites})
        self.subjects = isolating.subjects(rewrites)
        self._plain -= {"quantity"} if self.subjects else set()
        self._done: dict[tuple[Context, Term], Proof] = {}
        self._values: dict[tuple[Context, Term], Proof] = {}
        self.restated: dict[tuple[Context, Term], list[Proof]] = {}  # For `Knowledge`: the lemmas that a fact gave.
        self._patterns = [(each.statement.left, each) for each in rewrites if each not in self.subjects]
        self._depth = 0
        self._others: dict[object, Evaluator] = {}

    def without(self, fact: Term) -> "Evaluator":
        if fact in self.rewrites and fact not in self._others:
            self._others[fact] = Evaluator(tuple(each for each in self.rewrites if each is not fact), self.unfolding)
        return self._others.get(fact, self)

    def while_unfolding(self, derivative: tuple) -> "Evaluator":
        """For use while a transform's derivative is found from a fact, which may mention that derivative again.

        With `()`, for use on a mean that is already in its own normal form.
        """
        if derivative not in self._others:
            self._others[derivative] = Evaluator(self.rewrites, self.unfolding | {derivative})
        return self._others[derivative]

    @contextmanager
    def deeper(self, node: Term) -> Iterator[None]:
        """Around the work on a sum, which may lead to another like it, and so on without end."""
        if self._depth > 24:
            raise Refused("no rule gives a closed form for {}", node)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def reduce(self, c: Context, node: Term) -> Proof:
        """A proof of `node` → something simpler. A `Diverges` from here proves that `node` itself has no value."""
        if node.ops <= self._plain:
            return rules.same(c, node)
        if (c, node) not in self._done:
            time_left()
            if len(self._done) > _KEPT:
                self._done.clear()
            try:
                self._done[c, node] = self.rewritten(c, node) or self._shared(c, node) or self._reduce(c, node)
            except Diverges as error:
                if error.proof.source is node and c.includes(error.proof.context):
                    raise
                raise error.of_a_part_only() from None
        return self._done[c, node]

    def value(self, c: Context, node: Term) -> Proof:
        """Reduce to the normal form."""
        if (proof := self._values.get((c, node))) is None:
            proof = self.reduce(c, node)
            if (normal := c.normal(proof.target).term) is not proof.target:
                proof = joined(c, proof, rules.algebra(c, proof.target, normal))
            if len(self._values) > _KEPT:
                self._values.clear()
                self.restated.clear()
            self._values[c, node] = proof
        return proof

    def ratio(self, c: Context, node: Term) -> Ratio:
        return c.normal(self.reduce(c, node).target)

    def follow(self, c: Context, proof: Proof) -> Proof:
        """Go on from where `proof` ends."""
        with after(c, proof):
            return joined(c, proof, self.reduce(c, proof.target))

    def prove(self, c: Context, goal: Term, effort: int, *, anew: bool = False) -> Proof | None:
        """A proof of a relation on the way. With `anew`, the plain hypotheses are first brought into normal form."""
        from symaoi.search.goals import Search  # A minimum is evaluated by a proof, and a proof evaluates its sides.

        return Search.under(self, c, anew=anew).side_goal(c, goal, effort)

    def matches(self, node: Term) -> list[tuple[Term, dict[Term, Term]]]:
        found = []
        for pattern, fact in self._patterns:
            if pattern.op == node.op or pattern in fact.general:
                values: dict[Term, Term] = {}
                if match(pattern, node, fact.general, values) and len(values) == len(fact.general):
                    found.append((fact, values))
        return found

    def rewritten(self, c: Context, node: Term) -> Proof | None:
        for fact, values in self.matches(node):
            if (instance := first(lambda: rules.hypothesis(c, fact, values))) and instance.source is node:  # noqa: B023
                return self.without(fact).follow(c, instance)
        return None

    def is_fixed(self, c: Context, variables: frozenset[Term]) -> bool:
        """Whether no equation says what one of these random variables is."""
        return not any(each in c.rules or self.matches(each) for each in variables)

    def _shared(self, c: Context, node: Term) -> Proof | None:
        """A mean under just the hypotheses on its own symbols, so that other steps and cases find it done."""
        if node.op != "E" or () in self.unfolding or "call" in node.ops or not self.is_fixed(c, node.free):
            return None
        own = (each for each in c.sure.hypotheses if each.op == "independent" or each.free <= node.free)
        near = tuple(each for each in own if each.op != "forall" and each.ops.isdisjoint(MEANS))
        if not any(
            fact.statement.left.op not in ("rv", *TRANSFORMS) and fact.free & node.free for fact in self.rewrites
        ) and (proof := _mean_under(near, node)):
            described = any(fact.statement.left.free & node.free for fact in self.rewrites)
            return self.while_unfolding(()).follow(c, proof) if described else proof
        return None

    def _reduce(self, c: Context, node: Term) -> Proof:
        if node.op == "E":
            return expectations.evaluate(self, c, node)
        if node.op in ("rv", "quantity"):
            return first(lambda: isolating.isolate(self, c, node)) or rules.same(c, node)
        if node.op == "jump":
            raise Diverges(calculus.jumps(c, node))
        if node.op in ("other", "opaque", "oo", "group", "independent"):
            raise Refused("no rule gives a value to {}", node)
        if node.op == "root":  # A lemma says that it has a value, and knows it just as it is written.
            return roots.evaluate(self, c, node)
        parts = {node.place("test"): node.test} if node.op == "if" else node.open_parts  # A branch waits for its test.
        with carried(divergence.of_operand, c, node):
            if node.op in CLOSED or node.op == "call":  # Rules compare ends, points and arguments by their form.
                reduced = {i: self.value(c, part) for i, part in parts.items() if part is not INFINITY}
            else:
                reduced = {i: self.reduce(c, part) for i, part in parts.items() if not part.ops <= self._plain}
        changed = any(each.rule != "same" for each in reduced.values())
        proof = rules.inside(c, node, reduced) if changed else rules.same(c, node)
        inner = proof.target
        with after(c, proof):
            rest = (inner is not node and self.rewritten(c, inner)) or _RULES.get(node.op, _done)(self, c, inner)
        return joined(c, proof, rest)


@lru_cache(maxsize=128)
def evaluator(rewrites: tuple[Term, ...] = ()) -> Evaluator:
    """One for each set of rewrites, so that later proofs find what earlier ones reduced."""
    return Evaluator(rewrites)


@lru_cache(maxsize=2000)
def _mean_under(hypotheses: tuple[Term, ...], node: Term) -> Proof | None:
    return attempt(expectations.evaluate, evaluator(()), Context.of(hypotheses), node)


def _done(ev: Evaluator, c: Context, node: Term) -> Proof:
    return rules.same(c, node)


def _floor(ev: Evaluator, c: Context, node: Term) -> Proof:
    """Take the whole part out; if the rest is known to be small, settle which integer it rounds to."""
    x = c.normal(node.argument)
    quotient = Ratio(x.atoms, x.num // x.den)
    parts = ((math.floor(k), from_monomial(key)) for k, key in quotient.monomials())
    whole = total(part * k for k, part in parts if is_integer(part.term))
    rest = (x - whole).term
    if x.constant is None and not any(atom.free for atom in x.atoms):
        whole += math.floor(enclosure(rest, 100)[0])
    elif x.constant is None:
        bounds = [each for known in c.hypotheses if known.free == rest.free for each in known.args]
        for n in dict.fromkeys([0, *(math.floor(each.number) for each in bounds if each.op == "num")]):
            if c.holds(every([le(n - 1, rest), lt(rest, n + 2)])):
                whole += n - 1 if c.which(lt(rest, n)) else n if c.which(lt(rest, n + 1)) else n + 1
                break
        else:
            whole += _beside_floor(ev, c, x - whole)
    proof = rules.floor(c, node, whole.term) if whole else rules.same(c, node)
    settled = c.normal(proof.target)
    return proof if "floor" in settled.term.ops else joined(c, proof, rules.algebra(c, proof.target, settled.term))


def _beside_floor(ev: Evaluator, c: Context, x: Ratio) -> Ratio:
    """For ⌊(n + k)/v⌋ with k below v: ⌊n/v⌋, or one more or less."""
    for atom in x.numerator.atoms if len(x.num) > 1 else ():
        base = x.replace({atom: Ratio.of(0)}) if atom not in x.denominator.atoms else Ratio.of(0)
        if base.atoms and c.holds(every([le(0, (x - base).term), le((x - base).term, 1)])):
            whole = ev.ratio(c, make("floor", base.term))
            return whole + int(not c.which(lt((x - whole).term, 1)))
    return Ratio.of(0)


def _let(ev: Evaluator, c: Context, node: Term) -> Proof:
    if node.point.random and attempt(body_at, node, node.point) is None:
        return conditioning.at_random_point(ev, c, node)
    return ev.follow(c, rules.let(c, node))


_RULES: dict[str, Callable[[Evaluator, Context, Term], Proof]] = {
    "if": lambda ev, c, node: ev.follow(c, rules.branch(c, node)),
    "let": _let,
    "floor": _floor,
    "pgf": transforms.evaluate,
    "laplace": transforms.evaluate,
    "given": conditioning.evaluate,
    "log": products.logarithm,
    "sum": sums.evaluate,
    "product": sums.evaluate,
    "min": optima.evaluate,
    "argmin": optima.evaluate,
    "integral": integrals.evaluate,
    "limit": limits.limit,
    "slope": limits.slope,
}
